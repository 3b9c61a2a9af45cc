import type { Allocator } from '../../columns/allocator.js';
import type { Cells } from '../cells/cells.js';
import type { Flaws } from '../text/flaws.js';
import type { TextWindow } from '../text/window.js';
import type { Run } from './records.js';

export const ABSENT = -1;

/** Values from the tape, laid out as a table, so that they convert as the cells of CSV do. */
export class JsonCells implements Cells {
  readonly text: TextWindow;
  readonly flaws: Flaws;
  readonly hasLiterals: boolean = true;
  readonly quotesAllText: boolean = true;
  readonly stride: number;
  readonly bounds: Int32Array;
  private readonly tokens: Int32Array;

  constructor(
    readonly run: Run,
    readonly rows: number,
    private readonly width: number,
    allocator: Allocator,
    readonly reached: Uint8Array | null = null,
  ) {
    this.text = run.text;
    this.flaws = run.flaws;
    this.stride = width * 2;
    this.bounds = allocator.array(Int32Array, rows * this.stride);
    this.tokens = allocator.array(Int32Array, rows * width);
  }

  decode(start: number, end: number, quoted: boolean): string {
    return this.run.decode(start, end, quoted);
  }

  /** `ABSENT` for a null too. */
  tokenAt(row: number, cell: number): number {
    return this.tokens[row * this.width + cell];
  }

  /** Makes a row's cells empty. They lie at `position`, for errors, which must follow no quote. */
  clear(row: number, position: number): void {
    const { bounds, tokens, width } = this;
    for (let slot = row * width; slot < (row + 1) * width; slot++) {
      tokens[slot] = ABSENT;
      bounds[slot * 2] = bounds[slot * 2 + 1] = position;
    }
  }

  set(row: number, cell: number, token: number): void {
    const { tape } = this.run;
    const slot = row * this.width + cell;
    const isNull = tape.kind(token) === 'null';
    this.tokens[slot] = isNull ? ABSENT : token;
    this.bounds[slot * 2] = tape.start(token);
    this.bounds[slot * 2 + 1] = isNull ? tape.start(token) : tape.end(token);
  }
}
