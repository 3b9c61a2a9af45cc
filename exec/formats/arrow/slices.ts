/**
 * Cuts Arrow's batches, which may have any size, into ours. Dictionaries, views and runs hide what
 * rows will take, so rows are imported on trial, and half as many are tried if they take too much.
 */
import { type Field, typicalBytes } from '../../../planner/types/data-type.js';
import type { Allocator, Arena } from '../../columns/allocator.js';
import type { Column, Values, ValuesConstructor } from '../../columns/column.js';
import { Fault } from '../fault.js';
import type { FormatSettings } from '../format.js';

/** Our offsets are 32-bit. */
export const MAX_BYTES = 2 ** 31 - 8;
/** Importing takes more than its result, such as the indices that gather it. */
const ALLOWANCE = 4;

/** Asks for fewer rows. */
export class TooLarge extends Error {}

class Meter implements Allocator {
  used: number = 0;

  constructor(
    private readonly allocator: Allocator,
    private readonly limit: number,
  ) {}

  array<V extends Values>(kind: ValuesConstructor<V>, length: number): V {
    this.used += length * kind.BYTES_PER_ELEMENT;
    if (this.used > this.limit) throw new TooLarge();
    return this.allocator.array(kind, length);
  }
}

/** Imports what cannot be cut. `what` names it in the error. */
export function importWhole<T>(
  what: string,
  allocator: Allocator,
  action: (allocator: Allocator) => T,
): T {
  try {
    return action(new Meter(allocator, MAX_BYTES));
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    throw new Fault('VALUE_OUT_OF_RANGE', `${what} holds more than 2 GB.`);
  }
}

type Importer = (start: number, length: number, allocator: Allocator) => Column[];
type Slice = Readonly<{ start: number; length: number; columns: Column[] }>;

export class Slicer {
  private rows: number;

  constructor(
    fields: readonly Field[],
    private readonly settings: FormatSettings,
    private readonly arena: Arena,
  ) {
    const rowBytes = fields.reduce((sum, { type }) => sum + typicalBytes(type), 0);
    this.rows = Math.min(settings.batchRows, Math.ceil(settings.batchBytes / rowBytes));
  }

  /** Each slice lasts until the next is pulled. */
  *slices(first: number, end: number, importRows: Importer): Iterable<Slice> {
    for (let start = first; start < end;) {
      const length = Math.min(this.rows, end - start);
      this.arena.reset();
      const columns = this.attempt(length, (allocator) => importRows(start, length, allocator));
      if (columns === undefined) continue;
      yield { start, length, columns };
      start += length;
    }
  }

  private attempt(
    length: number,
    action: (allocator: Allocator) => Column[],
  ): Column[] | undefined {
    const { batchRows, batchBytes } = this.settings;
    const meter = new Meter(this.arena, length === 1 ? Infinity : ALLOWANCE * batchBytes);
    try {
      const columns = length === 1 ? importWhole('A row', meter, action) : action(meter);
      if (meter.used < batchBytes) this.rows = Math.min(Math.max(this.rows, length * 2), batchRows);
      return columns;
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      this.rows = Math.ceil(length / 2);
      return undefined;
    }
  }
}
