/**
 * The shuffle of a total sort. Each task stores sorted runs, and the first key of each frame. Those
 * fences are a perfect sample: they choose the ranges, and say which frames each range must merge.
 */
import { HEAP } from '../columns/allocator.js';
import { type Batch, type Range, whole } from '../columns/column.js';
import { concatRows, copyRows } from '../columns/concat.js';
import { rangeBytes, sliceRows, splitRange } from '../columns/slice.js';
import { takeRows } from '../columns/take.js';
import { compareKeys, gallop } from '../keys/key.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { type Block, type Span, spanBytes, spanOf, sumOf } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { pick } from '../operators/binding.js';
import { withScratch } from '../operators/operator.js';
import { sortedOrder } from '../sort/radix.js';
import { type Run, sortRows } from '../sort/sort-rows.js';
import { Sorter } from '../sort/sorter.js';
import { mapBatches, type Stream } from '../stream.js';

export type RangeSpec = Readonly<{ order: readonly KeyColumn[]; partitions: number; lease: Lease }>;
/** `fences` has the order columns of each frame's first row. */
export type FencedRun = Readonly<{ run: Run; fences: Block }>;

export interface Ranges {
  readonly order: readonly KeyColumn[];
  /** The first key of each partition after the first. Nothing if there are no rows. */
  readonly splitters: Block | undefined;
  /** For each partition, the frames of each run that may hold its rows. */
  readonly partitions: readonly (readonly Run[])[];
}

/** A frame at the border of a range is read twice, so a range should have several of each run. */
const FRAMES_PER_RANGE = 8;

export class RunWriter {
  readonly pieces: FencedRun[] = [];
  private readonly held: Scratch;
  private ranges: Range[] = [];

  constructor(
    private readonly spec: RangeSpec,
    private readonly memory: Memory,
  ) {
    this.held = memory.scratch();
  }

  add(batch: Batch): void {
    this.ranges.push(whole(copyRows(batch, this.held)));
    if (sumOf(this.ranges, rangeBytes) >= this.memory.settings.chunkBytes * 0.75) this.flush();
  }

  flush(): void {
    const { ranges, memory } = this;
    if (ranges.length === 0) return;
    const { order, partitions, lease } = this.spec;
    const frameRows = Math.ceil(sumOf(ranges, ({ end }) => end) / (partitions * FRAMES_PER_RANGE));
    const fences: Range[] = [];
    const run = Array.from(sortRows(ranges, order, memory), (batch) => {
      const frames = splitRange(whole(batch), frameRows, memory.settings.frameBytes);
      const keys = pick(
        batch,
        order.map(({ position }) => position),
      );
      fences.push(
        whole(
          takeRows(
            keys,
            Int32Array.from(frames, ({ start }) => start),
            HEAP,
          ),
        ),
      );
      return spanOf(
        memory.write(
          frames.map((frame) => [frame]),
          lease,
        ),
      );
    });
    this.pieces.push({ run, fences: memory.write([fences], lease) });
    this.ranges = [];
    this.held.reset();
  }

  release(): void {
    this.held.release();
  }
}

function fenceColumns(order: readonly KeyColumn[]): KeyColumn[] {
  return order.map((column, position) => ({ ...column, position }));
}

export function chooseRanges(runs: readonly FencedRun[], spec: RangeSpec, memory: Memory): Ranges {
  const { order, partitions: count, lease } = spec;
  if (runs.length === 0)
    return { order, splitters: undefined, partitions: Array.from({ length: count }, () => []) };
  const fences = concatRows(
    runs.map((run) => whole(memory.read(run.fences, 0, HEAP))),
    HEAP,
  );
  const key = keyOf(fences, fenceColumns(order), HEAP);
  const sorted = sortedOrder(key, fences.length, HEAP);
  const chosen = Int32Array.from(
    { length: count - 1 },
    (_, i) => sorted[Math.floor(((i + 1) * fences.length) / count)],
  );

  let firstFence = 0;
  const cuts = runs.map(({ fences: { rows } }) => {
    const first = firstFence;
    firstFence += rows;
    const framesBefore = (splitter: number): number =>
      gallop(0, rows, (frame) => compareKeys(key, first + frame, key, splitter) >= 0);
    return [0, ...Array.from(chosen, framesBefore), rows];
  });
  // The last frame that starts before a range may reach into it.
  const partitions = Array.from({ length: count }, (_, p) =>
    runs.map(({ run }, i) => framesOf(run, Math.max(cuts[i][p] - 1, 0), cuts[i][p + 1])),
  );
  return {
    order,
    partitions,
    splitters: memory.write([[whole(takeRows(fences, chosen, HEAP))]], lease),
  };
}

function framesOf(run: Run, start: number, end: number): Span[] {
  let before = 0;
  return run.flatMap(({ block, end: frames }) => {
    const span = { block, first: Math.max(start - before, 0), end: Math.min(end - before, frames) };
    before += frames;
    return span.first < span.end ? [span] : [];
  });
}

export function rangeSize({ partitions }: Ranges, partition: number): number {
  return sumOf(partitions.at(partition)?.flat() ?? [], spanBytes);
}

export function* readRange(ranges: Ranges, partition: number, memory: Memory): Stream {
  const { order, splitters, partitions } = ranges;
  if (!splitters) return;
  const borders = keyOf(memory.read(splitters, 0, HEAP), fenceColumns(order), HEAP);
  const sorter = new Sorter(order, memory);
  const merges = rangeSize(ranges, partition) > sorter.capacity;
  try {
    for (const run of partitions[partition].filter(({ length }) => length > 0)) {
      if (merges) sorter.addRun(run);
      else for (const span of run) sorter.addStored(span);
    }
    yield* withScratch(memory, (work) =>
      mapBatches(sorter.sorted(), (batch) => {
        work.reset();
        const key = keyOf(batch, order, work);
        const firstFrom = (border: number): number => {
          if (border < 0 || border === splitters.rows) return border < 0 ? 0 : batch.length;
          return gallop(0, batch.length, (row) => compareKeys(key, row, borders, border) >= 0);
        };
        return sliceRows(batch, firstFrom(partition - 1), firstFrom(partition));
      }),
    );
  } finally {
    sorter.release();
  }
}
