import type { Batch } from '../columns/column.js';
import { copyKey, endOfKey } from '../keys/boundaries.js';
import { compareKeys, type Key } from '../keys/key.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import type { Stream } from '../stream.js';
import { Feed } from './feed.js';

/**
 * Walks a stream whose equal keys are adjacent. It never holds a group, only the stretch of it
 * that lies in the current batch: the rows from `first` up to `end`.
 */
export class GroupCursor extends Feed {
  batch: Batch = { length: 0, columns: [] };
  key: Key = [];
  first: number = 0;
  end: number = 0;
  ended: boolean = false;
  private inGroup: boolean = false;
  private readonly keyScratch: Scratch;
  private readonly lastKeyScratch: Scratch;

  constructor(
    stream: Stream,
    private readonly keyColumns: readonly KeyColumn[],
    memory: Memory,
  ) {
    super(stream, memory);
    this.keyScratch = memory.scratch();
    this.lastKeyScratch = memory.scratch();
  }

  /** Skips what is left of the current group, and moves to the first stretch of the next. */
  nextGroup(): boolean {
    while (this.nextStretch());
    if (this.end === this.batch.length && !this.nextBatch()) return false;
    this.first = this.end;
    this.end = this.endOfStretch();
    this.inGroup = true;
    return true;
  }

  /** Moves on to the group's rows in the next batch, if there are any. */
  nextStretch(): boolean {
    this.inGroup &&= this.end === this.batch.length && this.continuesInNextBatch();
    if (this.inGroup) this.end = this.endOfStretch();
    return this.inGroup;
  }

  override close(): void {
    super.close();
    this.keyScratch.release();
    this.lastKeyScratch.release();
  }

  private endOfStretch(): number {
    return endOfKey(this.key, this.first, this.batch.length);
  }

  private continuesInNextBatch(): boolean {
    this.lastKeyScratch.reset();
    const last = copyKey(this.batch, this.first, this.keyColumns, this.lastKeyScratch);
    return this.nextBatch() && compareKeys(last, 0, this.key, 0) === 0;
  }

  private nextBatch(): boolean {
    const batch = this.pull();
    this.ended = batch === undefined;
    if (batch === undefined) return false;
    this.keyScratch.reset();
    this.batch = batch;
    this.key = keyOf(batch, this.keyColumns, this.keyScratch);
    this.first = this.end = 0;
    return true;
  }
}
