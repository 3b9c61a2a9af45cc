import type { Values } from '../../columns/column.js';
import { QUOTE } from '../csv/syntax.js';
import type { Flaws } from '../text/flaws.js';
import type { TextWindow } from '../text/window.js';
import type { Evidence } from './evidence.js';

/** With `kinds`, the values are not worked out. */
export type NumberForm = 'float64' | 'int64' | 'int32' | 'kinds';

/** The numbers in one column of the first `rows` rows. They are good until the next are asked for. */
export interface PlainNumbers {
  readonly rows: number;
  readonly values: Values;
  /** The rows whose cells are not plain numbers, or do not fit the form. */
  readonly misses: Int32Array;
  /** The kinds of the others. */
  readonly seen: Evidence;
}

/** A table of values that are still text. An empty cell is a null. */
export interface Cells {
  readonly text: TextWindow;
  /** The start and end in `text` of every cell, less its quotes, row by row. */
  readonly bounds: Int32Array;
  /** How far apart in `bounds` two cells of a column are. */
  readonly stride: number;
  readonly rows: number;
  readonly flaws: Flaws;
  /** 0 marks the rows under a null parent, where a null is never wrong. */
  readonly reached?: Uint8Array | null;
  /** Whether cells without quotes follow a grammar, as in JSON, and so have no other notation. */
  readonly hasLiterals: boolean;
  /** Whether text has quotes in any case, so that they say nothing of whether it is a null. */
  readonly quotesAllText: boolean;
  /** The text of a cell, or of its middle, with escapes undone. */
  decode(start: number, end: number, quoted: boolean): string;
  /** A shortcut, which the format may not have or may decline. */
  plainNumbers?(cell: number, form: NumberForm): PlainNumbers | undefined;
}

/** Bounds leave the quotes out, and no unquoted cell comes straight after a quote. */
export function isQuoted(bytes: Uint8Array, start: number): boolean {
  return start > 0 && bytes[start - 1] === QUOTE;
}

const NO_ROWS = new Int32Array(0);

/** The rows that the shortcut missed, and then all that come after it. */
export class RowsLeft {
  private readonly misses: Int32Array;
  private missed: number = 0;
  private row: number;

  constructor(plain: PlainNumbers | undefined) {
    this.misses = plain?.misses ?? NO_ROWS;
    this.row = plain?.rows ?? 0;
  }

  next(): number {
    return this.missed < this.misses.length ? this.misses[this.missed++] : this.row++;
  }
}
