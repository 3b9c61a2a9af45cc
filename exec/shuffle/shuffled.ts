/** What a shuffle leaves behind. Partition `p` is the buckets from `p * buckets` on. */
import type { KeyColumn } from '../keys/normalize.js';
import { type Block, type Span, spanBytes, sumOf } from '../memory/block.js';
import type { Run } from '../sort/sort-rows.js';

/** One chunk of input, split by bucket. */
export interface Piece {
  readonly block: Block | undefined;
  /** Each bucket's first frame in the block, and the end of the last bucket's. */
  readonly frames: readonly number[];
  /** Buckets that took so many of the rows that they were sorted at once, and stored apart. */
  readonly runs: ReadonlyMap<number, readonly Run[]>;
}

export interface Shuffled {
  /** In the order of the input, which is what keeps ties stable. */
  readonly pieces: readonly Piece[];
  readonly buckets: number;
  readonly order: readonly KeyColumn[];
}

export function spansIn({ block, frames, runs }: Piece, bucket: number): readonly Span[] {
  const [first, end] = [frames[bucket], frames[bucket + 1]];
  if (block && end > first) return [{ block, first, end }];
  return runs.get(bucket)?.flat() ?? [];
}

export function bucketBytes({ pieces }: Shuffled, bucket: number): number {
  return sumOf(pieces, (piece) => sumOf(spansIn(piece, bucket), spanBytes));
}

export function bucketsOf({ buckets }: Shuffled, partition: number): number[] {
  return Array.from({ length: buckets }, (_, i) => partition * buckets + i);
}

export function partitionBytes(shuffled: Shuffled, partition: number): number {
  return sumOf(bucketsOf(shuffled, partition), (bucket) => bucketBytes(shuffled, bucket));
}
