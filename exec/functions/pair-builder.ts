import { DataError } from '../../planner/errors.js';
import { type Field, LIVE } from '../../planner/types/data-type.js';
import { type Batch, makeColumn } from '../columns/column.js';
import { type Builder, builderFor } from '../values/builder.js';
import { snapshot } from '../values/copy.js';
import { describeValue } from '../values/describe.js';
import { roughBytes } from '../values/weigh.js';

const NO_KEY = Symbol('no key');

/** Builds batches of pairs whose values stay live. Keys may keep a column type. */
export class PairBuilder {
  /** Once this is set, what is appended is a value for this key, and no longer a whole pair. */
  key: unknown = NO_KEY;
  private readonly typedKeys: Builder | undefined;
  private keys: unknown[] = [];
  private values: unknown[] = [];

  constructor(key: Field) {
    this.typedKeys = key.type.kind === 'live' ? undefined : builderFor(key);
  }

  get bytes(): number {
    const { keys, values, typedKeys } = this;
    const keyBytes = typedKeys?.bytes ?? roughBytes(keys.at(-1)) * keys.length;
    return keyBytes + roughBytes(values.at(-1)) * values.length;
  }

  append(item: unknown): void {
    if (this.key !== NO_KEY) this.push(this.key, item);
    else if (Array.isArray(item) && item.length === 2) this.push(item[0], item[1]);
    else throw notAPair(item);
  }

  finish(): Batch {
    const { keys, values } = this;
    const { length } = values;
    [this.keys, this.values] = [[], []];
    const keyColumn = this.typedKeys?.finish() ?? makeColumn(LIVE, length, { objects: keys });
    return { length, columns: [keyColumn, makeColumn(LIVE, length, { objects: values })] };
  }

  private push(key: unknown, value: unknown): void {
    if (this.typedKeys) this.typedKeys.append(key);
    else this.keys.push(snapshot(key));
    this.values.push(snapshot(value));
  }
}

function notAPair(value: unknown): DataError {
  const problem =
    `This operation needs [key, value] pairs, but an element is ${describeValue(value)}. ` +
    'Make pairs with keyBy or map.';
  return new DataError('NOT_A_PAIR', problem, { value });
}
