/** Sorting rows that fit in memory, and storing them as a run. */
import { type Batch, type Range, whole } from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { rangeBytes, sliceRows, splitRange } from '../columns/slice.js';
import { takeRows } from '../columns/take.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { type Span, spanOf } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import type { Memory } from '../memory/memory.js';
import { sortedOrder } from './radix.js';

/** Stored rows in sorted order, in frames that are small enough to merge many at once. */
export type Run = readonly Span[];

/** Yields the rows in order, as borrowed batches. Ties keep the order of the ranges. */
export function* sortRows(
  ranges: readonly Range[],
  order: readonly KeyColumn[],
  memory: Memory,
): Generator<Batch, void, void> {
  if (ranges.length === 0) return;
  const { batchRows, batchBytes } = memory.settings;
  const [work, output] = [memory.scratch(), memory.scratch()];
  try {
    const [{ batch, start, end }] = ranges;
    const rows = ranges.length === 1 ? sliceRows(batch, start, end) : concatRows(ranges, work);
    const sorted = sortedOrder(keyOf(rows, order, work), rows.length, work);
    const fitting = Math.ceil((rows.length * batchBytes) / rangeBytes(whole(rows)));
    const step = Math.min(batchRows, fitting);
    for (let at = 0; at < sorted.length; at += step) {
      output.reset();
      yield takeRows(rows, sorted.subarray(at, at + step), output);
    }
  } finally {
    work.release();
    output.release();
  }
}

/** Stores one batch of a run. */
export function writeRunBlock(batch: Batch, memory: Memory, lease?: Lease): Span {
  const { batchRows, frameBytes } = memory.settings;
  const frames = splitRange(whole(batch), batchRows, frameBytes).map((range) => [range]);
  return spanOf(memory.write(frames, lease));
}

export function writeRun(
  ranges: readonly Range[],
  order: readonly KeyColumn[],
  memory: Memory,
  lease?: Lease,
): Run {
  return Array.from(sortRows(ranges, order, memory), (batch) =>
    writeRunBlock(batch, memory, lease),
  );
}
