import type { Allocator } from '../columns/allocator.js';
import type { Batch } from '../columns/column.js';
import { sliceRows } from '../columns/slice.js';
import { Feed } from '../groups/feed.js';
import { copyKey } from '../keys/boundaries.js';
import { compareKeys, gallop, type Key } from '../keys/key.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import type { Stream } from '../stream.js';

/** The rows before a key, or up to and including it. With no key, all that are left. */
export type Stretch = Readonly<{ key?: Key; inclusive: boolean }>;

/** One side of a merge join, read a stretch of keys at a time. */
export class SortedInput extends Feed {
  private batch: Batch = { length: 0, columns: [] };
  private key: Key = [];
  private next: number = 0;
  private readonly scratch: Scratch;

  constructor(
    stream: Stream,
    private readonly columns: readonly KeyColumn[],
    memory: Memory,
  ) {
    super(stream, memory);
    this.scratch = memory.scratch();
  }

  /** A copy of the last key that is at hand, or nothing at the end. */
  lastKey(allocator: Allocator): Key | undefined {
    return this.hasRows()
      ? copyKey(this.batch, this.batch.length - 1, this.columns, allocator)
      : undefined;
  }

  *read({ key: bound, inclusive }: Stretch): Generator<Batch, void, void> {
    while (this.hasRows()) {
      const { batch, key, next: start } = this;
      const isPast = (row: number): boolean =>
        bound !== undefined && compareKeys(key, row, bound, 0) >= (inclusive ? 1 : 0);
      this.next = gallop(start, batch.length, isPast);
      if (this.next > start) yield sliceRows(batch, start, this.next);
      if (this.next < batch.length) return;
    }
  }

  override close(): void {
    super.close();
    this.scratch.release();
  }

  private hasRows(): boolean {
    if (this.next < this.batch.length) return true;
    const batch = this.pull();
    if (!batch) return false;
    this.scratch.reset();
    this.batch = batch;
    this.key = keyOf(batch, this.columns, this.scratch);
    this.next = 0;
    return true;
  }
}
