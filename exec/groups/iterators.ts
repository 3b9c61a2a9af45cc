/** The iterators that users' functions read. Each serves one group, and refuses to outlive it. */
import { inspect } from 'node:util';
import { CallbackError } from '../../planner/errors.js';
import type { RowBinding } from '../../planner/logical/plan.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { type DataType, isNumeric } from '../../planner/types/data-type.js';
import { rowIteratorClass } from '../codegen.js';
import { HEAP } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { sliceRows } from '../columns/slice.js';
import { nullColumn } from '../columns/validity.js';
import { type Binder, binderFor } from '../operators/binding.js';
import { type RowReader, rowReader } from '../values/reader.js';
import type { GroupCursor } from './cursor.js';

/** Opens the cursor's current group, or an empty one. */
export type Opener = (cursor: GroupCursor | undefined) => GroupIterator;

/**
 * Fields are declared and then assigned. Once V8 has seen a subclass for each of many schemas,
 * defining a class field takes ten times as long, and these are made for every group.
 */
export abstract class GroupIterator {
  declare private cursor: GroupCursor | undefined;
  declare private state: 'new' | 'reading' | 'expired';

  constructor(cursor: GroupCursor | undefined) {
    this.cursor = cursor;
    this.state = 'new';
  }

  abstract next(): IteratorResult<unknown>;

  [Symbol.iterator](): this {
    return this;
  }

  /** `console.log` would otherwise print the engine. */
  [inspect.custom](): string {
    return '[Iterator over a group]';
  }

  expire(): void {
    this.state = 'expired';
  }

  /** The cursor, at the group's next stretch, or nothing at the group's end. */
  protected advance(): GroupCursor | undefined {
    if (this.state === 'expired') {
      const message =
        'An iterator was used after its group was over. Read it before the function finishes, ' +
        'or copy it with [...rows].';
      throw new CallbackError('ITERATOR_EXPIRED', message);
    }
    if (this.state === 'reading' && !this.cursor?.nextStretch()) this.cursor = undefined;
    this.state = 'reading';
    return this.cursor;
  }
}

// Where Node has iterator helpers such as `map` and `toArray`, this makes them work.
const IteratorPrototype: object = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
Object.setPrototypeOf(GroupIterator.prototype, IteratorPrototype);

/** Its `next` is generated for each schema. */
abstract class RowIterator extends GroupIterator {
  declare protected index: number;
  declare protected end: number;
  declare protected reader: RowReader;
  declare private readonly bind: Binder;
  declare private readonly blank: RowReader;

  constructor(cursor: GroupCursor | undefined, bind: Binder, blank: RowReader) {
    super(cursor);
    this.index = this.end = 0;
    this.bind = bind;
    this.blank = this.reader = blank;
  }

  override expire(): void {
    super.expire();
    this.end = 0;
  }

  protected refill(): boolean {
    const cursor = this.advance();
    this.reader = cursor ? this.bind(cursor.batch) : this.blank;
    this.index = cursor?.first ?? 0;
    this.end = cursor?.end ?? 0;
    return cursor !== undefined;
  }
}

type RowIteratorClass = new (
  cursor: GroupCursor | undefined,
  bind: Binder,
  blank: RowReader,
) => GroupIterator;

export function rowsOf(input: PhysicalPlan, row: RowBinding): Opener {
  const Rows = rowIteratorClass<RowIteratorClass>(row.fields, {
    Base: RowIterator,
    IteratorPrototype,
  });
  const bind = binderFor(input, row);
  const blank = rowReader(row).bind(row.fields.map(({ type }) => blankColumn(type)));
  return (cursor) => new Rows(cursor, bind, blank);
}

/** One row that is safe to read. A number is 0, since one null would slow down every later row. */
function blankColumn(type: DataType): Column {
  const column = nullColumn(type, 1, HEAP);
  return isNumeric(type) ? { ...column, validity: null } : column;
}

class BatchIterator extends GroupIterator {
  readonly #convert: (batch: Batch) => unknown;

  constructor(cursor: GroupCursor | undefined, convert: (batch: Batch) => unknown) {
    super(cursor);
    this.#convert = convert;
  }

  next(): IteratorResult<unknown> {
    const cursor = this.advance();
    if (cursor === undefined) return { done: true, value: undefined };
    return { done: false, value: this.#convert(sliceRows(cursor.batch, cursor.first, cursor.end)) };
  }
}

export function batchesOf(convert: (batch: Batch) => unknown): Opener {
  return (cursor) => new BatchIterator(cursor, convert);
}
