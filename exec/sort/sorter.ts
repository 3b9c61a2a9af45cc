/** A stable sort of any number of rows. Whatever passes one chunk becomes runs, to be merged. */
import { type Batch, type Range, whole } from '../columns/column.js';
import { copyRows } from '../columns/concat.js';
import { rangeBytes } from '../columns/slice.js';
import type { KeyColumn } from '../keys/normalize.js';
import { type Span, spanBytes, sumOf } from '../memory/block.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import { eachBatch, type Stream, type Task, TICK } from '../stream.js';
import { mergeRuns } from './merge.js';
import { type Run, sortRows, writeRun, writeRunBlock } from './sort-rows.js';

export class Sorter {
  /** The most bytes sorted in one go: less than a chunk, since they are first copied together. */
  readonly capacity: number;
  private readonly scratch: Scratch;
  private unsorted: Range[] = [];
  private unsortedBytes: number = 0;
  private runs: Run[] = [];
  /** The blocks that this sorter wrote. Those it was given belong to someone else. */
  private readonly written = new Set<Span>();

  constructor(
    private readonly order: readonly KeyColumn[],
    private readonly memory: Memory,
  ) {
    this.capacity = memory.settings.chunkBytes * 0.75;
    this.scratch = memory.scratch();
  }

  add(borrowed: Batch): void {
    this.makeRoom();
    this.hold(copyRows(borrowed, this.scratch));
  }

  addStored({ block, first, end }: Span): void {
    for (let frame = first; frame < end; frame++) {
      this.makeRoom();
      this.hold(this.memory.read(block, frame, this.scratch));
    }
  }

  addRun(run: Run): void {
    this.flush();
    this.runs.push(run);
  }

  /** Stores rows that are in order already, as one run. */
  *addSorted(rows: Stream): Task {
    const run: Span[] = [];
    yield* eachBatch(rows, (batch) => {
      run.push(writeRunBlock(batch, this.memory));
      this.written.add(run[run.length - 1]);
    });
    if (run.length > 0) this.addRun(run);
  }

  *sorted(): Stream {
    if (this.runs.length === 0) return yield* sortRows(this.unsorted, this.order, this.memory);
    this.flush();
    this.scratch.release();
    yield* this.reduceRuns();
    yield* mergeRuns(this.runs, this.order, this.memory);
  }

  release(): void {
    this.scratch.release();
    this.free([...this.written]);
  }

  private hold(batch: Batch): void {
    this.unsorted.push(whole(batch));
    this.unsortedBytes += rangeBytes(whole(batch));
  }

  private makeRoom(): void {
    if (this.unsortedBytes >= this.capacity) this.flush();
  }

  private flush(): void {
    if (this.unsorted.length === 0) return;
    const run = writeRun(this.unsorted, this.order, this.memory);
    for (const span of run) this.written.add(span);
    this.runs.push(run);
    this.unsorted = [];
    this.unsortedBytes = 0;
    this.scratch.reset();
  }

  /** Merges neighbouring runs until one merge can read them all, and no more than that. */
  private *reduceRuns(): Task {
    const fanIn = this.fanIn();
    for (let at = 0; this.runs.length > fanIn; at++) {
      if (at >= this.runs.length - 1) at = 0;
      const inputs = this.runs.slice(at, at + Math.min(fanIn, this.runs.length - fanIn + 1));
      const merged: Span[] = [];
      for (const batch of mergeRuns(inputs, this.order, this.memory)) {
        merged.push(writeRunBlock(batch, this.memory));
        this.written.add(merged[merged.length - 1]);
        yield TICK;
      }
      this.free(inputs.flat());
      this.runs.splice(at, inputs.length, merged);
    }
  }

  /** Large rows make large frames, and then fewer runs fit in view. */
  private fanIn(): number {
    const { chunkBytes, fanIn } = this.memory.settings;
    const spans = this.runs.flat();
    const frameBytes = sumOf(spans, spanBytes) / sumOf(spans, ({ first, end }) => end - first);
    return Math.max(2, Math.min(fanIn, Math.floor(chunkBytes / (2 * frameBytes))));
  }

  private free(spans: readonly Span[]): void {
    for (const span of spans) if (this.written.delete(span)) this.memory.free(span.block);
  }
}
