/** Spark's names for types, as `cast` takes them. */
import { AnalysisError } from '../errors.js';
import * as types from './data-type.js';
import type { DataType, Field } from './data-type.js';

const NAMED: ReadonlyMap<string, DataType> = new Map(
  Object.entries({
    boolean: types.BOOLEAN,
    tinyint: types.INT8,
    byte: types.INT8,
    smallint: types.INT16,
    short: types.INT16,
    int: types.INT32,
    integer: types.INT32,
    bigint: types.INT64,
    long: types.INT64,
    float: types.FLOAT32,
    real: types.FLOAT32,
    double: types.FLOAT64,
    string: types.STRING,
    binary: types.BINARY,
    date: types.DATE,
    timestamp: types.TIMESTAMP,
    timestamp_ltz: types.TIMESTAMP,
  }),
);

export function parseType(text: string): DataType {
  const parser = new TypeParser(text);
  const type = parser.type();
  parser.expect(undefined);
  return type;
}

export function checkedDecimal(precision: number, scale: number): types.DecimalType {
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  if (
    whole &&
    precision >= 1 &&
    precision <= types.MAX_PRECISION &&
    scale >= 0 &&
    scale <= precision
  ) {
    return types.decimal(precision, scale);
  }
  const message = `decimal(${precision},${scale}) needs 1 to 38 digits, and no more after the point.`;
  throw new AnalysisError('UNKNOWN_TYPE', message);
}

class TypeParser {
  private readonly tokens: string[];

  constructor(private readonly text: string) {
    this.tokens = text.match(/`(?:[^`]|``)*`|\w+|\S/g) ?? [];
  }

  type(): DataType {
    const name = this.tokens.shift()?.toLowerCase() ?? '';
    if (['decimal', 'dec', 'numeric'].includes(name)) {
      if (this.tokens[0] !== '(') return types.decimal(10, 0);
      const [precision, scale = 0, extra] = this.list('(', ')', () => Number(this.tokens.shift()));
      return extra === undefined ? checkedDecimal(precision, scale) : this.fail();
    }
    if (name === 'varchar' || name === 'char') {
      // As in Spark, a cast ignores the length.
      if (this.tokens[0] === '(') this.list('(', ')', () => this.tokens.shift());
      return types.STRING;
    }
    if (name === 'struct') return types.structOf(this.list('<', '>', () => this.field()));
    if (name !== 'array' && name !== 'map') return NAMED.get(name) ?? this.fail();
    const inner = this.list('<', '>', () => this.type());
    if (inner.length !== (name === 'map' ? 2 : 1)) this.fail();
    return name === 'map' ? types.mapOf(inner[0], inner[1]) : types.listOf(inner[0]);
  }

  expect(token: string | undefined): void {
    if (this.tokens.shift() !== token) this.fail();
  }

  private field(): Field {
    const token = this.tokens.shift() ?? this.fail();
    const name = token.startsWith('`') ? token.slice(1, -1).replaceAll('``', '`') : token;
    if (this.tokens[0] === ':') this.tokens.shift();
    return types.field(name, this.type());
  }

  private list<T>(open: string, close: string, item: () => T): T[] {
    this.expect(open);
    const items = [item()];
    while (this.tokens[0] === ',' && this.tokens.shift()) items.push(item());
    this.expect(close);
    return items;
  }

  private fail(): never {
    const known = `${[...NAMED.keys()].join(', ')}, decimal(p,s), array<t>, map<k,v>, struct<a:t>`;
    const message = `Unknown type ${JSON.stringify(this.text)}. The types are ${known}.`;
    throw new AnalysisError('UNKNOWN_TYPE', message);
  }
}
