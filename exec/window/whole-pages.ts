/** What an aggregate needs to know of the many pages under a long frame, at a constant cost for each. */
import type { WindowCall } from '../../planner/logical/relational.js';
import { createAccumulator } from '../aggregate/create.js';
import { HEAP } from '../columns/allocator.js';
import type { Column } from '../columns/column.js';
import { rowsThatFit } from '../columns/slice.js';
import { type Page, type Tape, TapeReader } from './tape.js';

/** The aggregate's state over some rows, as one row. */
type State = readonly Column[];

const ONE_GROUP = Int32Array.of(0);

/**
 * A queue made of two stacks, since a state cannot be subtracted. The pages from `pivot` on have one
 * state, which grows. Each earlier page has the state of all from itself up to the pivot.
 */
export class WholePages {
  private readonly reader: TapeReader;
  private readonly pageStates = new WeakMap<Page, State>();
  /** The earliest page is last. */
  private beforePivot: Readonly<{ first: number; state: State }>[] = [];
  private fromPivot: State | undefined;
  private pivot: number = 0;
  private end: number = 0;
  /** Each page that allows fewer rows than all later ones, up to `limitsEnd`. */
  private readonly limits: Readonly<{ end: number; rows: number }>[] = [];
  private limitsEnd: number = 0;

  constructor(
    private readonly call: WindowCall,
    private readonly argsIn: (reader: TapeReader) => Column[],
    private readonly tape: Tape,
  ) {
    this.reader = new TapeReader(tape);
  }

  /** Both rows are where pages begin, and neither is less than in the call before. */
  stateBetween(start: number, end: number): State {
    if (start > this.pivot) this.movePivot(start);
    while (this.beforePivot.length > 0 && this.beforePivot.at(-1)!.first < start) {
      this.beforePivot.pop();
    }
    const added = this.pagesBetween(this.end, end).map((page) => this.stateOf(page));
    if (added.length > 0) this.fromPivot = this.merged([this.fromPivot, ...added]);
    this.end = end;
    const earlier = this.beforePivot.at(-1);
    return earlier ? this.merged([earlier.state, this.fromPivot]) : this.fromPivot!;
  }

  /** How many results fit in a batch, given that the largest value of these rows may be each one. */
  resultsThatFit(start: number, end: number): number {
    const { limits, reader } = this;
    const { settings } = this.tape.memory;
    for (let row = Math.max(start, this.limitsEnd); row < end; row = this.limitsEnd = reader.end) {
      reader.seek(row);
      const rows = rowsThatFit(this.argsIn(reader), settings);
      while (limits.length > 0 && limits.at(-1)!.rows >= rows) limits.pop();
      limits.push({ end: reader.end, rows });
    }
    while (limits.length > 0 && limits[0].end <= start) limits.shift();
    return limits[0]?.rows ?? settings.batchRows;
  }

  private movePivot(start: number): void {
    // A list for each page would take quadratic memory, and listing the frames costs more anyway.
    this.pivot = this.end = this.call.name === 'collect' ? start : Math.max(start, this.end);
    this.fromPivot = undefined;
    this.beforePivot = [];
    for (const page of this.pagesBetween(start, this.pivot).reverse()) {
      const state = this.merged([this.stateOf(page), this.beforePivot.at(-1)?.state]);
      this.beforePivot.push({ first: page.first, state });
    }
  }

  private pagesBetween(start: number, end: number): Page[] {
    const pages: Page[] = [];
    for (let row = start; row < end; row = pages.at(-1)!.end) pages.push(this.tape.pageAt(row)!);
    return pages;
  }

  private merged(states: readonly (State | undefined)[]): State {
    const total = createAccumulator(this.call, HEAP);
    total.resize(1);
    for (const state of states) if (state) total.merge(ONE_GROUP, state, HEAP);
    return total.finish(1);
  }

  private stateOf(page: Page): State {
    const { reader, pageStates } = this;
    if (!pageStates.has(page)) {
      reader.seek(page.first);
      const total = createAccumulator(this.call, HEAP);
      const ids = reader.scratch.array(Int32Array, reader.batch.length).fill(0);
      total.resize(1);
      total.update(ids, this.argsIn(reader), reader.scratch);
      pageStates.set(page, total.finish(1));
    }
    return pageStates.get(page)!;
  }
}
