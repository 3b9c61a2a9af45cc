/** The first half of a shuffle: rows are split by bucket while their batch is still in cache. */
import { eachLoop } from '../codegen.js';
import { type Batch, type Range, whole } from '../columns/column.js';
import { copyRows } from '../columns/concat.js';
import { orderByBin } from '../columns/indices.js';
import { rangeBytes, totalBytes, totalLength } from '../columns/slice.js';
import { prefetched, take } from '../columns/take.js';
import { hashesToBuckets, hashKeys } from '../keys/hash.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { storedBuckets } from '../keys/stored-hash.js';
import type { Lease } from '../memory/lease.js';
import type { FrameRows, Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { type Run, writeRun } from '../sort/sort-rows.js';
import type { Piece } from './shuffled.js';

export interface ShuffleSpec {
  /** With no keys, rows are dealt out in turn. */
  readonly keys: readonly KeyColumn[];
  readonly hash?: 'stored';
  readonly order: readonly KeyColumn[];
  /** The number of buckets in all partitions together. */
  readonly buckets: number;
  /** If set, the last column has each row's partition, of so many buckets, and is not stored. */
  readonly routedInto?: number;
  /** A bucket that takes this much of one chunk is expected to need a merge. */
  readonly heavyBytes: number;
  /** Such a bucket is sorted in runs of this size. */
  readonly runBytes: number;
  readonly lease: Lease;
}

/** A batch in the order of its buckets, and where each bucket's rows end. */
type Scattered = Readonly<{ batch: Batch; ends: Int32Array }>;

export class ShuffleWriter {
  readonly pieces: Piece[] = [];
  private readonly held: Scratch;
  private readonly work: Scratch;
  private scattered: Scattered[] = [];
  private heldBytes: number = 0;

  /** `turn` chooses the bucket that is dealt the first row. */
  constructor(
    private readonly spec: ShuffleSpec,
    private readonly memory: Memory,
    private turn: number,
  ) {
    this.held = memory.scratch();
    this.work = memory.scratch();
  }

  add(given: Batch): void {
    const { held, work, spec } = this;
    const batch = spec.routedInto ? { ...given, columns: given.columns.slice(0, -1) } : given;
    work.reset();
    const ends = held.array(Int32Array, spec.buckets).fill(0);
    if (spec.buckets === 1) {
      this.scattered.push({ batch: copyRows(batch, held), ends: ends.fill(batch.length) });
    } else {
      const rows = orderByBin(this.bucketsOf(given), ends, work.array(Int32Array, batch.length));
      const columns = batch.columns.map((column) => take(prefetched(column), rows, held));
      this.scattered.push({ batch: { length: batch.length, columns }, ends });
    }
    this.heldBytes += rangeBytes(whole(batch)) + ends.byteLength;
    if (this.heldBytes >= this.memory.settings.chunkBytes) this.flush();
  }

  flush(): void {
    if (this.scattered.length === 0) return;
    const { buckets, order, heavyBytes, runBytes, lease } = this.spec;
    const { batchRows, batchBytes } = this.memory.settings;
    const stored: FrameRows[] = [];
    const frames = [0];
    const runs = new Map<number, Run[]>();
    for (let bucket = 0; bucket < buckets; bucket++) {
      const ranges = this.rangesOf(bucket);
      const bytes = totalBytes(ranges);
      // Sorting here spreads a heavy key over all threads, and stores it once instead of twice.
      if (order.length > 0 && bytes >= heavyBytes) {
        const parts = joined(ranges, Infinity, runBytes);
        runs.set(
          bucket,
          parts.map((part) => writeRun(part, order, this.memory, lease)),
        );
      } else if (bytes > batchBytes || totalLength(ranges) > batchRows) {
        stored.push(...joined(ranges, batchRows, batchBytes));
      } else if (ranges.length > 0) {
        stored.push(ranges);
      }
      frames.push(stored.length);
    }
    const block = stored.length > 0 ? this.memory.write(stored, lease) : undefined;
    this.pieces.push({ block, frames, runs });
    this.scattered = [];
    this.heldBytes = 0;
    this.held.reset();
  }

  release(): void {
    this.held.release();
    this.work.release();
  }

  private bucketsOf(batch: Batch): Int32Array {
    const { spec, work } = this;
    if (spec.hash === 'stored') {
      const keys = spec.keys.map(({ position }) => batch.columns[position]);
      return storedBuckets(keys, batch.length, spec.buckets, work);
    }
    if (spec.routedInto) return this.routed(batch, spec.routedInto);
    if (spec.keys.length > 0) return this.hashed(batch, spec.buckets);
    const buckets = work.array(Int32Array, batch.length);
    for (let row = 0; row < buckets.length; row++) buckets[row] = (this.turn + row) % spec.buckets;
    this.turn = (this.turn + batch.length) % spec.buckets;
    return buckets;
  }

  private hashed(batch: Batch, buckets: number): Int32Array {
    const { spec, work } = this;
    return hashesToBuckets(hashKeys(keyOf(batch, spec.keys, work), batch.length, work), buckets);
  }

  private routed(batch: Batch, perPartition: number): Int32Array {
    const partitions = batch.columns.at(-1)!.values as Int32Array;
    if (perPartition === 1) return partitions;
    const buckets = this.hashed(batch, perPartition);
    addPartitions(0, buckets.length, buckets, partitions, perPartition);
    return buckets;
  }

  private rangesOf(bucket: number): Range[] {
    const ranges: Range[] = [];
    for (let i = 0; i < this.scattered.length; i++) {
      const { batch, ends } = this.scattered[i];
      const start = bucket === 0 ? 0 : ends[bucket - 1];
      if (ends[bucket] > start) ranges.push({ batch, start, end: ends[bucket] });
    }
    return ranges;
  }
}

const addPartitions = eachLoop((row, buckets: Int32Array, partitions: Int32Array, each: number) => {
  buckets[row] += partitions[row] * each;
});

/** Joins neighbouring ranges for as long as they stay within both limits. */
function joined(ranges: readonly Range[], maxRows: number, maxBytes: number): Range[][] {
  const groups: Range[][] = [];
  let [rows, bytes] = [0, 0];
  for (const range of ranges) {
    const size = rangeBytes(range);
    if (
      groups.length === 0 ||
      rows + range.end - range.start > maxRows ||
      bytes + size > maxBytes
    ) {
      groups.push([]);
      rows = bytes = 0;
    }
    groups[groups.length - 1].push(range);
    rows += range.end - range.start;
    bytes += size;
  }
  return groups;
}
