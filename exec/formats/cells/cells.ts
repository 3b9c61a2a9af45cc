import { QUOTE } from '../csv/syntax.js';
import type { Flaws } from '../text/flaws.js';
import type { TextWindow } from '../text/window.js';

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
}

/** Bounds leave the quotes out, and no unquoted cell comes straight after a quote. */
export function isQuoted(bytes: Uint8Array, start: number): boolean {
  return start > 0 && bytes[start - 1] === QUOTE;
}
