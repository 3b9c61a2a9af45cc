/** Where each row's group, and its run of peers, start and end. Rows count from the partition's start. */
import type { Allocator } from '../columns/allocator.js';
import type { Batch } from '../columns/column.js';
import { type Tape, TapeReader } from './tape.js';

/** The last column of the tape marks each row with what begins there. A group begins a run too. */
export const Mark = { nothing: 0, peers: 1, group: 2 } as const;
export type Level = typeof Mark.peers | typeof Mark.group;

export function marksOf({ columns }: Batch): Uint8Array {
  return columns[columns.length - 1].values as Uint8Array;
}

/** Follows one level of marks from page to page. */
class Runs {
  starts: Float64Array = new Float64Array(0);
  private ends: Float64Array | undefined;
  private lastStart: number = 0;
  private knownEnd: number = 0;

  constructor(
    private readonly level: Level,
    private readonly ahead: TapeReader,
  ) {}

  enter({ batch, first }: TapeReader, allocator: Allocator): void {
    const marks = marksOf(batch);
    const starts = allocator.array(Float64Array, marks.length);
    let start = this.lastStart;
    for (let i = 0; i < marks.length; i++)
      starts[i] = start = marks[i] >= this.level ? first + i : start;
    this.starts = starts;
    this.lastStart = start;
    this.ends = undefined;
  }

  /** Found only when asked for, since the last one means reading ahead. */
  endsIn({ batch, first, end: pageEnd }: TapeReader, allocator: Allocator): Float64Array {
    if (this.ends) return this.ends;
    const marks = marksOf(batch);
    const ends = allocator.array(Float64Array, marks.length);
    if (this.knownEnd < pageEnd) this.knownEnd = this.nextMark(pageEnd);
    for (let i = marks.length - 1, end = this.knownEnd; i >= 0; i--) {
      ends[i] = end;
      if (marks[i] >= this.level) end = first + i;
    }
    return (this.ends = ends);
  }

  private nextMark(from: number): number {
    const { ahead, level } = this;
    let row = from;
    for (; ahead.seek(row); row = ahead.end) {
      const found = marksOf(ahead.batch).findIndex((mark) => mark >= level);
      if (found >= 0) return ahead.first + found;
    }
    return row;
  }
}

/** The page whose rows are being computed. */
export class Positions extends TapeReader {
  private readonly runs: Record<Level, Runs>;

  constructor(tape: Tape) {
    super(tape);
    const ahead = new TapeReader(tape);
    this.runs = {
      [Mark.peers]: new Runs(Mark.peers, ahead),
      [Mark.group]: new Runs(Mark.group, ahead),
    };
  }

  nextPage(): boolean {
    if (!this.seek(this.end)) return false;
    for (const runs of Object.values(this.runs)) runs.enter(this, this.scratch);
    return true;
  }

  starts(level: Level): Float64Array {
    return this.runs[level].starts;
  }

  ends(level: Level): Float64Array {
    return this.runs[level].endsIn(this, this.scratch);
  }
}
