/**
 * Merges sorted runs without a heap. Each round finds a row that nothing unread can precede, takes
 * everything up to it from every run, and gives that window to the radix sort.
 */
import type { Batch, Range } from '../columns/column.js';
import { copyRows } from '../columns/concat.js';
import { rangeBytes, sliceRows } from '../columns/slice.js';
import { compareKeys, gallop, type Key } from '../keys/key.js';
import { type KeyColumn, keyOf } from '../keys/normalize.js';
import { sumOf } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { Pause, type Stream } from '../stream.js';
import { type Run, sortRows } from './sort-rows.js';

/** With two frames, a run always has a whole one in view, so every window is wide. */
const FRAMES_IN_VIEW = 2;
const MAX_CUTS = 4;

interface Frame {
  readonly batch: Batch;
  readonly key: Key;
  readonly scratch: Scratch;
  /** The first row that has not been merged. */
  next: number;
}

/** The rows that one frame gives to a window. */
type Portion = Range & Readonly<{ frame: Frame; run: number }>;

/** The last row of a window. */
type Bound = Readonly<{ key: Key; row: number; run: number }>;

/** A sorted run, from which a merge takes a frame at a time. */
interface FrameReader {
  readonly hasUnread: boolean;
  read(scratch: Scratch): Batch;
}

class StoredRun implements FrameReader {
  private span: number = 0;
  /** Counted from the span's first. */
  private frame: number = 0;

  constructor(
    private readonly run: Run,
    private readonly memory: Memory,
  ) {}

  get hasUnread(): boolean {
    return this.span < this.run.length;
  }

  read(scratch: Scratch): Batch {
    const { block, first, end } = this.run[this.span];
    const batch = this.memory.read(block, first + this.frame++, scratch);
    if (first + this.frame === end) {
      this.span++;
      this.frame = 0;
    }
    return batch;
  }
}

/** Stays a batch ahead, to know whether there is another. */
class StreamedRun implements FrameReader {
  private ahead: Batch | undefined;

  constructor(private readonly stream: Stream) {
    this.advance();
  }

  get hasUnread(): boolean {
    return this.ahead !== undefined;
  }

  read(scratch: Scratch): Batch {
    const batch = copyRows(this.ahead!, scratch);
    this.advance();
    return batch;
  }

  private advance(): void {
    let { value } = this.stream.next();
    while (value instanceof Pause) ({ value } = this.stream.next());
    this.ahead = value ?? undefined;
  }
}

class RunCursor {
  readonly frames: Frame[] = [];
  private readonly idle: Scratch[];

  constructor(
    private readonly run: FrameReader,
    private readonly order: readonly KeyColumn[],
    memory: Memory,
  ) {
    this.idle = Array.from({ length: FRAMES_IN_VIEW }, () => memory.scratch());
  }

  get hasUnread(): boolean {
    return this.run.hasUnread;
  }

  /** Replaces the frames that have been merged. */
  refill(): void {
    const { frames, idle, run } = this;
    while (frames.length > 0 && frames[0].next === frames[0].batch.length) {
      idle.push(frames.shift()!.scratch);
    }
    while (idle.length > 0 && this.hasUnread) {
      const scratch = idle[idle.length - 1];
      scratch.reset();
      const batch = run.read(scratch);
      frames.push({ batch, key: keyOf(batch, this.order, scratch), scratch, next: 0 });
      idle.pop();
    }
  }

  release(): void {
    for (const scratch of this.idle) scratch.release();
    for (const { scratch } of this.frames) scratch.release();
  }
}

/** Ties come in the order of the runs. */
export function mergeRuns(
  runs: readonly Run[],
  order: readonly KeyColumn[],
  memory: Memory,
): Generator<Batch, void, void> {
  return merge(
    runs.map((run) => new StoredRun(run, memory)),
    order,
    memory,
  );
}

/** The same for a few sorted streams, which may tick but must never wait. */
export function* mergeStreams(
  streams: readonly Stream[],
  order: readonly KeyColumn[],
  memory: Memory,
): Stream {
  try {
    yield* merge(
      streams.map((stream) => new StreamedRun(stream)),
      order,
      memory,
    );
  } finally {
    for (const stream of streams) stream.return();
  }
}

function* merge(
  runs: readonly FrameReader[],
  order: readonly KeyColumn[],
  memory: Memory,
): Generator<Batch, void, void> {
  const cursors = runs.map((run) => new RunCursor(run, order, memory));
  try {
    for (;;) {
      for (const cursor of cursors) cursor.refill();
      const window = chooseWindow(cursors, memory.settings.chunkBytes / 3);
      if (window.length === 0) return;
      for (const { frame, end } of window) frame.next = end;
      if (window[0].run !== window[window.length - 1].run) yield* sortRows(window, order, memory);
      else for (const { batch, start, end } of window) yield sliceRows(batch, start, end);
    }
  } finally {
    for (const cursor of cursors) cursor.release();
  }
}

/** Any row within a window bounds a smaller one, which is how a window is made to fit. */
function chooseWindow(cursors: readonly RunCursor[], maxBytes: number): Portion[] {
  let bound = lowestBound(cursors);
  for (let cuts = 0; ; cuts++) {
    const window = cursors.flatMap((cursor, run) => rowsUpTo(cursor, run, bound));
    if (cuts === MAX_CUTS || sumOf(window, rangeBytes) <= maxBytes) return window;
    const { frame, start, end, run } = window[window.length >> 1];
    bound = { key: frame.key, row: (start + end - 1) >> 1, run };
  }
}

/** Nothing, when every run is wholly in view. */
function lowestBound(cursors: readonly RunCursor[]): Bound | undefined {
  let lowest: Bound | undefined;
  for (const [run, { hasUnread, frames }] of cursors.entries()) {
    if (!hasUnread) continue;
    const { key, batch } = frames[frames.length - 1];
    const row = batch.length - 1;
    if (!lowest || compareKeys(key, row, lowest.key, lowest.row) < 0) lowest = { key, row, run };
  }
  return lowest;
}

function rowsUpTo({ frames }: RunCursor, run: number, bound: Bound | undefined): Portion[] {
  const portions: Portion[] = [];
  for (const frame of frames) {
    const { batch, key, next: start } = frame;
    // The bounding run may have more rows that tie, and those of later runs must wait for them.
    const isPast = (row: number): boolean =>
      bound !== undefined && (compareKeys(key, row, bound.key, bound.row) || run - bound.run) > 0;
    const end = isPast(batch.length - 1) ? gallop(start, batch.length, isPast) : batch.length;
    if (end > start) portions.push({ batch, start, end, frame, run });
    if (end < batch.length) break;
  }
  return portions;
}
