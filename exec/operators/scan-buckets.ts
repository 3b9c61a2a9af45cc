/** Reads a sorted layout, with each bucket as a partition. */
import type { DataPlace } from '../../planner/errors.js';
import type { Scan } from '../../planner/logical/plan.js';
import { loadReader } from '../formats/registry.js';
import { Sorter } from '../sort/sorter.js';
import type { Stream } from '../stream.js';
import type { Context, Operator } from './operator.js';
import type { SourceOf } from './source.js';

/** `readPart` reads the layout's files as they would be read without a manifest. */
export function scanBuckets(
  { buckets, mergeBy }: SourceOf<'buckets'>,
  { positions }: Scan,
  readPart: Operator,
  { memory }: Context,
): Operator {
  const order = mergeBy.map((key) => ({ ...key, position: positions.indexOf(key.position) }));
  function* readParts(parts: readonly number[]): Stream {
    for (const part of parts) yield* readPart(part);
  }
  return function* (bucket) {
    const { runs } = buckets[bucket];
    if (order.length === 0 || runs.length < 2) return yield* readParts(runs.flat());
    // Storing the runs first keeps one file open, however many appends there have been.
    const sorter = new Sorter(order, memory);
    try {
      for (const run of runs) yield* sorter.addSorted(readParts(run));
      yield* sorter.sorted();
    } finally {
      sorter.release();
    }
  };
}

/** Where a row of a bucket lies. That is known only if the bucket is one file. */
export async function bucketLocator({
  files,
  buckets,
}: SourceOf<'buckets'>): Promise<(bucket: number, row: number) => DataPlace> {
  const reader = await loadReader(files.format);
  return (bucket, row) => {
    const { runs } = buckets[bucket];
    return runs.length === 1 ? reader.locate(files.shared, files.parts[runs[0][0]], row) : {};
  };
}
