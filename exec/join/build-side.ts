import type { Attribute } from '../../planner/expressions/expression.js';
import { type Batch, type Range, whole } from '../columns/column.js';
import { concatRows, copyRows } from '../columns/concat.js';
import { rangeBytes } from '../columns/slice.js';
import { nullColumn } from '../columns/validity.js';
import type { KeyColumn } from '../keys/normalize.js';
import type { Block } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { HashedRows, type Held } from './held.js';
import { StoredRows } from './stored-rows.js';

/** What a hash table takes for each row, besides the row. */
const TABLE_BYTES_PER_ROW = 40;

/** Gathers the rows that a join holds. */
export class BuildSide {
  private readonly gathered: Scratch;
  private readonly table: Scratch;
  private ranges: Range[] = [];
  private bytes: number = 0;
  private readonly blocks: Block[] = [];

  constructor(
    private readonly columns: readonly Attribute[],
    private readonly keys: readonly KeyColumn[],
    private readonly memory: Memory,
  ) {
    this.gathered = memory.scratch();
    this.table = memory.scratch();
  }

  get isFull(): boolean {
    return this.bytes > this.memory.settings.chunkBytes;
  }

  /** Rows may go on coming after it is full only if all have one key. They are then stored. */
  add(batch: Batch): void {
    if (this.isFull) {
      for (const earlier of [...this.drain(), batch])
        this.blocks.push(this.memory.write([[whole(earlier)]]));
      return;
    }
    this.ranges.push(whole(copyRows(batch, this.gathered)));
    this.bytes += rangeBytes(whole(batch)) + batch.length * TABLE_BYTES_PER_ROW;
  }

  /** Takes back the rows that are in memory. They are good until `clear`. */
  drain(): Batch[] {
    return this.ranges.splice(0).map(({ batch }) => batch);
  }

  finish(): Held {
    const { ranges, table, memory } = this;
    if (this.blocks.length > 0) return new StoredRows(this.blocks, this.keys, table, memory);
    if (ranges.length === 1)
      return new HashedRows(ranges[0].batch, this.keys, table, memory.settings);
    const empty = {
      length: 0,
      columns: this.columns.map(({ type }) => nullColumn(type, 0, table)),
    };
    const batch = ranges.length > 0 ? concatRows(ranges, table) : empty;
    this.gathered.release();
    return new HashedRows(batch, this.keys, table, memory.settings);
  }

  clear(): void {
    for (const block of this.blocks.splice(0)) this.memory.free(block);
    this.ranges = [];
    this.bytes = 0;
    this.gathered.release();
    this.table.release();
  }
}
