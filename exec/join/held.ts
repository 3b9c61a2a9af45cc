/** The rows of a join's build side, as the probe side meets them. */
import type { Allocator } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { orderByBin } from '../columns/indices.js';
import { rowsThatFit } from '../columns/slice.js';
import { validityOf } from '../expressions/kernel.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { KeyTable } from '../keys/table.js';
import type { Settings } from '../settings.js';

/** Some rows of the build side, and 1 for each that has found a match. */
export type Build = Readonly<{ batch: Batch; matched: Uint8Array }>;

/** Pairs of rows whose keys are equal. If all are wanted, they come in the order of the probe rows. */
export interface Pairs {
  readonly build: Build;
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
  /** Whether the probe batch is known to have no more. */
  readonly isLast: boolean;
}

export interface Probe {
  readonly batch: Batch;
  readonly keys: readonly KeyColumn[];
  /** The key columns in which a null matches nothing. */
  readonly strict: readonly Column[];
  /** 1 for each row that has found a match. */
  readonly matched: Uint8Array;
  /** Whether one match for a row is all that matters, and whether equal keys make one. */
  readonly wants: 'all' | 'a match' | 'an equal key';
}

export interface Held {
  /** Each result is good until the next. */
  pairs(probe: Probe, work: Allocator): Iterable<Pairs>;
  builds(): Iterable<Build>;
}

/** How many candidates a row tries at first, when one match is enough. */
const FIRST_ROUND = 8;

/** Rows in memory, grouped by the ids that a hash table gives their keys. */
export class HashedRows implements Held {
  private readonly build: Build;
  private readonly table: KeyTable;
  /** The rows by id, and where each id's begin and end. */
  private readonly rows: Int32Array;
  private readonly offsets: Int32Array;
  private readonly maxPairs: number;

  constructor(
    batch: Batch,
    keys: readonly KeyColumn[],
    allocator: Allocator,
    private readonly settings: Settings,
  ) {
    const { length } = batch;
    this.build = { batch, matched: allocator.array(Uint8Array, length).fill(0) };
    this.table = new KeyTable(allocator);
    this.table.reserve(length + 1);
    const { ids } = this.table.insert(keyOf(batch, keys, allocator), length, allocator);
    this.offsets = allocator.array(Int32Array, this.table.size + 1).fill(0);
    this.rows = orderByBin(ids, this.offsets.subarray(1), allocator.array(Int32Array, length));
    this.maxPairs = rowsThatFit(batch.columns, settings);
  }

  *pairs({ batch, keys, strict, matched, wants }: Probe, work: Allocator): Iterable<Pairs> {
    const ids = this.table.find(keyOf(batch, keys, work), batch.length, work);
    const validity = validityOf(strict, batch.length, false, work);
    if (validity) forgetNulls(ids, validity);
    const repeats = this.table.size < this.rows.length && wants !== 'an equal key';
    const most = Math.min(
      this.maxPairs,
      repeats ? rowsThatFit(batch.columns, this.settings) : batch.length,
    );
    const [probeRows, buildRows] = [work.array(Int32Array, most), work.array(Int32Array, most)];
    const round = (first: number, end: number): Iterable<Pairs> =>
      this.pairsOf(ids, repeats, { row: 0, next: first, first, end, probeRows, buildRows });
    if (!repeats || wants === 'all') return yield* round(0, this.rows.length);

    // A row drops out at its first match, so that a hot key is not paired with all of itself.
    for (let tried = 0; this.keepUnsettled(ids, matched, tried); tried = 2 * tried + FIRST_ROUND) {
      yield* round(tried, 2 * tried + FIRST_ROUND);
    }
  }

  builds(): Iterable<Build> {
    return [this.build];
  }

  private *pairsOf(ids: Int32Array, repeats: boolean, cursor: PairCursor): Iterable<Pairs> {
    while (cursor.row < ids.length) {
      const count = repeats ? this.fillAll(ids, cursor) : this.fillFirst(ids, cursor);
      const [probeRows, buildRows] = [
        cursor.probeRows.subarray(0, count),
        cursor.buildRows.subarray(0, count),
      ];
      yield { build: this.build, probeRows, buildRows, isLast: cursor.row === ids.length };
    }
  }

  /** Forgets the rows that have a match, or no more than `tried` candidates. Are any left? */
  private keepUnsettled(ids: Int32Array, matched: Uint8Array, tried: number): boolean {
    const { offsets } = this;
    let isAnyLeft = false;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (id >= 0 && matched[row] === 0 && offsets[id + 1] - offsets[id] > tried) isAnyLeft = true;
      else ids[row] = -1;
    }
    return isAnyLeft;
  }

  private fillFirst(ids: Int32Array, cursor: PairCursor): number {
    const { rows, offsets } = this;
    const { probeRows, buildRows } = cursor;
    let count = 0;
    let { row } = cursor;
    for (; row < ids.length && count < probeRows.length; row++) {
      if (ids[row] < 0) continue;
      probeRows[count] = row;
      buildRows[count++] = rows[offsets[ids[row]]];
    }
    cursor.row = row;
    return count;
  }

  private fillAll(ids: Int32Array, cursor: PairCursor): number {
    const { rows, offsets } = this;
    const { first, end, probeRows, buildRows } = cursor;
    let count = 0;
    for (; cursor.row < ids.length; cursor.row++, cursor.next = first) {
      const id = ids[cursor.row];
      if (id < 0) continue;
      const stop = Math.min(offsets[id] + end, offsets[id + 1]);
      for (let at = offsets[id] + cursor.next; at < stop; at++) {
        cursor.next = at - offsets[id];
        if (count === probeRows.length) return count;
        probeRows[count] = cursor.row;
        buildRows[count++] = rows[at];
      }
    }
    return count;
  }
}

interface PairCursor {
  /** The next probe row, and its next candidate. A row tries those from `first` up to `end`. */
  row: number;
  next: number;
  readonly first: number;
  readonly end: number;
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
}

function forgetNulls(ids: Int32Array, validity: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) if (validity[row] === 0) ids[row] = -1;
}
