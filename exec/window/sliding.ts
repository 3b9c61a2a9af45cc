/** An aggregate over frames: the end of one page, any whole pages, and the start of another. */
import type { WindowCall } from '../../planner/logical/relational.js';
import type { Accumulator } from '../aggregate/accumulator.js';
import { createAccumulator } from '../aggregate/create.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, storageOf } from '../columns/column.js';
import { sequence } from '../columns/indices.js';
import { take } from '../columns/take.js';
import type { Frames } from './frames.js';
import type { PageResults } from './function.js';
import { SegmentTree } from './segment-tree.js';
import { type Page, type Tape, TapeReader } from './tape.js';
import { WholePages } from './whole-pages.js';

/** Lists make a step's results as large as its frames, so those may add up to this many batches. */
const LISTED_BATCHES = 8;

type Loaded = { readonly reader: TapeReader; tree?: SegmentTree };

export class Sliding {
  /** The pages where frames now start and end. */
  private readonly loaded: Loaded[];
  private readonly middle: WholePages;

  constructor(
    private readonly call: WindowCall,
    private readonly positions: readonly number[],
    private readonly tape: Tape,
  ) {
    this.loaded = [{ reader: new TapeReader(tape) }, { reader: new TapeReader(tape) }];
    this.middle = new WholePages(call, (reader) => this.argsIn(reader), tape);
  }

  resultsFor(frames: Frames): PageResults {
    const { starts, ends } = frames;
    const varies = this.call.outputs.some(({ type }) => storageOf(type).width === 0);
    const most = varies ? this.middle.resultsThatFit(starts[0], ends[ends.length - 1]) : Infinity;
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
        this.middle.stateBetween(head.end, tail.first).map((state) => take(state, zeros, work)),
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
