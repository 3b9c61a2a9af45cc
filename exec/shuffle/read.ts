import type { Memory } from '../memory/memory.js';
import { withScratch } from '../operators/operator.js';
import { Sorter } from '../sort/sorter.js';
import { type Stream, TICK } from '../stream.js';
import { bucketBytes, bucketsOf, type Shuffled, spansIn } from './shuffled.js';

export function* readShuffled(shuffled: Shuffled, partition: number, memory: Memory): Stream {
  for (const bucket of bucketsOf(shuffled, partition)) {
    if (shuffled.order.length > 0) {
      yield* sortBucket(shuffled, bucket, memory);
    } else {
      const spans = shuffled.pieces.flatMap((piece) => spansIn(piece, bucket));
      yield* withScratch(memory, (arena) => memory.batches(spans, arena));
    }
  }
}

function* sortBucket(shuffled: Shuffled, bucket: number, memory: Memory): Stream {
  const sorter = new Sorter(shuffled.order, memory);
  // Sorting a small bucket in one go is quicker than merging the runs that it may have.
  const merges = bucketBytes(shuffled, bucket) > sorter.capacity;
  try {
    for (const piece of shuffled.pieces) {
      const runs = merges ? piece.runs.get(bucket) : undefined;
      if (runs) for (const run of runs) sorter.addRun(run);
      else for (const span of spansIn(piece, bucket)) sorter.addStored(span);
      if (merges) yield TICK;
    }
    yield* sorter.sorted();
  } finally {
    sorter.release();
  }
}
