/** Reads a sorted layout, with each bucket as a partition. */
import type { DataPlace } from '../../../planner/errors.js';
import type { Scan } from '../../../planner/logical/plan.js';
import { loadReader } from '../../formats/registry.js';
import { mergeStreams } from '../../sort/merge.js';
import { Sorter } from '../../sort/sorter.js';
import type { Stream } from '../../stream.js';
import type { Context, Operator } from '../operator.js';
import type { SourceOf } from './source.js';

/** Each takes three batches and a page of every column, which must fit in a thread's share. */
const MAX_STREAMS = 4;

/** `scanParts` reads the layout's files as they would be read without a manifest. */
export async function scanBuckets(
  { buckets, mergeBy }: SourceOf<'buckets'>,
  { positions }: Scan,
  context: Context,
  scanParts: (context: Context) => Promise<Operator>,
): Promise<Operator> {
  const { memory } = context;
  const merges = mergeBy.length > 0 && buckets.some(({ runs }) => runs.length > 1);
  const readPart = await scanParts(merges ? withSmallBatches(context) : context);
  const order = mergeBy.map((key) => ({ ...key, position: positions.indexOf(key.position) }));
  function* readParts(parts: readonly number[]): Stream {
    for (const part of parts) yield* readPart(part);
  }
  return function* (bucket) {
    const { runs } = buckets[bucket];
    if (!merges || runs.length < 2) return yield* readParts(runs.flat());
    const streams = runs.map(readParts);
    if (runs.length <= MAX_STREAMS) return yield* mergeStreams(streams, order, memory);
    // The first files are usually the large ones. The others are stored, and then merged as one.
    const sorter = new Sorter(order, memory);
    try {
      for (const stream of streams.splice(MAX_STREAMS - 1)) yield* sorter.addSorted(stream);
      yield* mergeStreams([...streams, sorter.sorted()], order, memory);
    } finally {
      sorter.release();
    }
  };
}

/** The batches of all the streams together are then the size of one. */
function withSmallBatches(context: Context): Context {
  const { settings } = context;
  const batchRows = Math.ceil(settings.batchRows / MAX_STREAMS);
  const batchBytes = Math.ceil(settings.batchBytes / MAX_STREAMS);
  return { ...context, settings: { ...settings, batchRows, batchBytes } };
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
