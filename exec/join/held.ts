/** The rows of a join's build side, as the probe side meets them. */
import type { Allocator } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { orderByBin, sequence } from '../columns/indices.js';
import { rowsThatFit } from '../columns/slice.js';
import { isNull } from '../columns/validity.js';
import { validityOf } from '../expressions/kernel.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { KeyTable } from '../keys/table.js';
import type { Block } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import type { Settings } from '../settings.js';

/** Some rows of the build side, and 1 for each that has found a match. */
export type Build = Readonly<{ batch: Batch; matched: Uint8Array }>;

/** Pairs of rows whose keys are equal, in the order of the probe rows. */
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

  *pairs({ batch, keys, strict, wants }: Probe, work: Allocator): Iterable<Pairs> {
    const ids = this.table.find(keyOf(batch, keys, work), batch.length, work);
    const validity = validityOf(strict, batch.length, false, work);
    if (validity) forgetNulls(ids, validity);
    const repeats = this.table.size < this.rows.length && wants !== 'an equal key';
    const most = Math.min(
      this.maxPairs,
      repeats ? rowsThatFit(batch.columns, this.settings) : batch.length,
    );
    const cursor = {
      row: 0,
      taken: 0,
      probeRows: work.array(Int32Array, most),
      buildRows: work.array(Int32Array, most),
    };
    while (cursor.row < ids.length) {
      const count = repeats ? this.fillAll(ids, cursor) : this.fillFirst(ids, cursor);
      const [probeRows, buildRows] = [
        cursor.probeRows.subarray(0, count),
        cursor.buildRows.subarray(0, count),
      ];
      yield { build: this.build, probeRows, buildRows, isLast: cursor.row === ids.length };
    }
  }

  builds(): Iterable<Build> {
    return [this.build];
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
    const { probeRows, buildRows } = cursor;
    let count = 0;
    for (; cursor.row < ids.length; cursor.row++, cursor.taken = 0) {
      const id = ids[cursor.row];
      if (id < 0) continue;
      for (let at = offsets[id] + cursor.taken; at < offsets[id + 1]; at++) {
        cursor.taken = at - offsets[id];
        if (count === probeRows.length) return count;
        probeRows[count] = cursor.row;
        buildRows[count++] = rows[at];
      }
    }
    return count;
  }
}

/** The next probe row, how many of its matches have been given out, and where pairs go. */
type PairCursor = { row: number; taken: number; probeRows: Int32Array; buildRows: Int32Array };

function forgetNulls(ids: Int32Array, validity: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) if (validity[row] === 0) ids[row] = -1;
}

/**
 * The rows of one key, too many for memory. They are read once for each probe row, all of which
 * have that key. That costs no more than the pairs themselves, and keeps the probe side's order.
 */
export class StoredRows implements Held {
  private readonly matched: Uint8Array[];

  constructor(
    private readonly blocks: readonly Block[],
    private readonly scratch: Scratch,
    private readonly memory: Memory,
  ) {
    this.matched = blocks.map(({ rows }) => new Uint8Array(rows));
  }

  *pairs({ batch, strict, matched, wants }: Probe): Iterable<Pairs> {
    const most = rowsThatFit(batch.columns, this.memory.settings);
    for (let row = 0; row < batch.length; row++) {
      if (strict.some((column) => isNull(column, row))) continue;
      for (const build of this.builds()) {
        for (let first = 0; first < build.batch.length; first += most) {
          const count = Math.min(most, build.batch.length - first);
          const probeRows = this.scratch.array(Int32Array, count).fill(row);
          yield {
            build,
            probeRows,
            buildRows: sequence(count, this.scratch, first),
            isLast: false,
          };
        }
        if (wants !== 'all' && matched[row] === 1) break;
      }
    }
  }

  *builds(): Iterable<Build> {
    for (const [i, block] of this.blocks.entries()) {
      this.scratch.reset();
      yield { batch: this.memory.read(block, 0, this.scratch), matched: this.matched[i] };
    }
  }
}
