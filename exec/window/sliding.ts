/** An aggregate over frames: the end of one page, any whole pages, and the start of another. */
import type { WindowCall } from '../../planner/logical/relational.js';
import type { Accumulator } from '../aggregate/accumulator.js';
import { createAccumulator } from '../aggregate/create.js';
import { type Allocator, HEAP } from '../columns/allocator.js';
import { type Column, storageOf } from '../columns/column.js';
import { sequence } from '../columns/indices.js';
import { rowsThatFit } from '../columns/slice.js';
import { take } from '../columns/take.js';
import type { Frames } from './frames.js';
import type { PageResults } from './function.js';
import { SegmentTree } from './segment-tree.js';
import { type Page, type Tape, TapeReader } from './tape.js';

/** Lists make a step's results as large as its frames, so those may add up to this many batches. */
const LISTED_BATCHES = 8;

type Loaded = { readonly reader: TapeReader; tree?: SegmentTree };
/** The state of the whole pages from `start` up to `end`, as one row. */
type Summary = Readonly<{ start: number; end: number; state: readonly Column[] }>;

export class Sliding {
  /** The pages where frames now start and end. */
  private readonly loaded: Loaded[];
  private readonly middleReader: TapeReader;
  private readonly pageStates = new WeakMap<Page, readonly Column[]>();
  private readonly pageLimits = new WeakMap<Page, number>();
  private middle: Summary | undefined;

  constructor(
    private readonly call: WindowCall,
    private readonly positions: readonly number[],
    private readonly tape: Tape,
  ) {
    this.loaded = [{ reader: new TapeReader(tape) }, { reader: new TapeReader(tape) }];
    this.middleReader = new TapeReader(tape);
  }

  resultsFor(frames: Frames): PageResults {
    const { starts, ends } = frames;
    const varies = this.call.outputs.some(({ type }) => storageOf(type).width === 0);
    const most = varies ? this.valuesThatFit(starts[0], ends[ends.length - 1]) : Infinity;
    const stepEnd = (from: number): number => {
      if (this.call.name !== 'collect') return from + most;
      let to = from;
      for (let size = 0; to < starts.length && size < most * LISTED_BATCHES; to++)
        size += ends[to] - starts[to];
      return to;
    };
    return {
      earliest: starts[starts.length - 1],
      stepEnd,
      compute: (from, to, allocator) =>
        this.compute(
          { starts: starts.subarray(from, to), ends: ends.subarray(from, to) },
          allocator,
        ),
    };
  }

  /** The largest value among these rows may be the result for every frame. */
  private valuesThatFit(start: number, end: number): number {
    const { tape, middleReader: reader, pageLimits } = this;
    let most = tape.memory.settings.batchRows;
    for (let row = start; row < end;) {
      const page = tape.pageAt(row)!;
      if (!pageLimits.has(page) && reader.seek(row)) {
        pageLimits.set(page, rowsThatFit(this.argsIn(reader), tape.memory.settings));
      }
      most = Math.min(most, pageLimits.get(page)!);
      row = page.end;
    }
    return most;
  }

  private compute(all: Frames, work: Allocator): Column[] {
    const [frames, frameOfRow] = distinctFrames(all, work);
    const { starts, ends } = frames;
    const results = createAccumulator(this.call, work);
    results.resize(starts.length);
    for (let from = 0; from < starts.length;) {
      from = starts[from] < ends[from] ? this.addAlike(frames, from, results, work) : from + 1;
    }
    const states = results.finish(starts.length);
    return starts.length === frameOfRow.length
      ? states
      : states.map((state) => take(state, frameOfRow, work));
  }

  /** Adds the frames from `from` on that start and end in the same pages, and returns the next. */
  private addAlike(
    { starts, ends }: Frames,
    from: number,
    results: Accumulator,
    work: Allocator,
  ): number {
    const [head, tail] = [this.tape.pageAt(starts[from])!, this.tape.pageAt(ends[from] - 1)!];
    let to = from + 1;
    while (
      to < starts.length &&
      starts[to] < head.end &&
      ends[to] <= tail.end &&
      starts[to] < ends[to]
    )
      to++;
    const ids = (): Int32Array => sequence(to - from, work, from);
    const addPartsIn = (page: Page): void => {
      const [localStarts, localEnds] = [starts, ends].map((edges) =>
        within(page, edges.subarray(from, to), work),
      );
      this.treeOf(page, head).query(
        { ids: ids(), starts: localStarts, ends: localEnds },
        results,
        work,
      );
    };

    addPartsIn(head);
    if (head.end < tail.first) {
      const zeros = work.array(Int32Array, to - from).fill(0);
      results.merge(
        ids(),
        this.summaryOf(head.end, tail.first).map((state) => take(state, zeros, work)),
        work,
      );
    }
    if (tail !== head) addPartsIn(tail);
    return to;
  }

  private treeOf(page: Page, keep: Page): SegmentTree {
    const found = this.loaded.find(({ reader }) => reader.holds(page.first));
    if (found) return found.tree!;
    const [earlier, later] = this.loaded.sort((a, b) => a.reader.end - b.reader.end);
    const slot = earlier.reader.holds(keep.first) ? later : earlier;
    const { reader } = slot;
    reader.seek(page.first);
    return (slot.tree = new SegmentTree(
      this.call,
      this.argsIn(reader),
      reader.batch.length,
      reader.scratch,
    ));
  }

  /** A frame that only grows adds its new pages to what it had. */
  private summaryOf(start: number, end: number): readonly Column[] {
    const known = this.middle?.start === start ? this.middle : undefined;
    if (known?.end === end) return known.state;
    const total = createAccumulator(this.call, HEAP);
    const only = Int32Array.of(0);
    total.resize(1);
    if (known) total.merge(only, known.state, HEAP);
    for (let row = known?.end ?? start; row < end;) {
      const page = this.tape.pageAt(row)!;
      total.merge(only, this.stateOf(page), HEAP);
      row = page.end;
    }
    this.middle = { start, end, state: total.finish(1) };
    return this.middle.state;
  }

  private stateOf(page: Page): readonly Column[] {
    const { middleReader: reader, pageStates } = this;
    if (!pageStates.has(page)) {
      reader.seek(page.first);
      const total = createAccumulator(this.call, HEAP);
      total.resize(1);
      total.update(
        reader.scratch.array(Int32Array, reader.batch.length).fill(0),
        this.argsIn(reader),
        reader.scratch,
      );
      pageStates.set(page, total.finish(1));
    }
    return pageStates.get(page)!;
  }

  private argsIn({ batch }: TapeReader): Column[] {
    return this.positions.map((position) => batch.columns[position]);
  }
}

/** Peers, and the rows of a group with no order, share a frame, which is then computed once. */
function distinctFrames(all: Frames, work: Allocator): [Frames, Int32Array] {
  const { length } = all.starts;
  const [starts, ends] = [work.array(Float64Array, length), work.array(Float64Array, length)];
  const frameOfRow = work.array(Int32Array, length);
  let last = -1;
  for (let row = 0; row < length; row++) {
    if (last < 0 || all.starts[row] !== starts[last] || all.ends[row] !== ends[last]) last++;
    starts[last] = all.starts[row];
    ends[last] = all.ends[row];
    frameOfRow[row] = last;
  }
  return [{ starts: starts.subarray(0, last + 1), ends: ends.subarray(0, last + 1) }, frameOfRow];
}

function within({ first, end }: Page, edges: Float64Array, work: Allocator): Int32Array {
  const local = work.array(Int32Array, edges.length);
  for (let i = 0; i < edges.length; i++)
    local[i] = Math.min(Math.max(edges[i], first), end) - first;
  return local;
}
