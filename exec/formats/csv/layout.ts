import type { Notation } from '../cells/spelling.js';
import type { TextPart } from '../text/run.js';

/** All that is needed to read any record of a file. */
export interface Layout {
  readonly delimiter: number;
  /** One for each cell of a record. */
  readonly names: readonly string[];
  /** The cells from here on have no name in the header, as when each line ends in a delimiter. */
  readonly named: number;
  /** Whether a row of nothing but delimiters is left out. Otherwise it is a row of nulls. */
  readonly skipsEmptyRows: boolean;
  /** Whether text loses the spaces around it, unless it has quotes. */
  readonly trims: boolean;
  /** Whether even numbers have quotes, so that `""` is the file's only way to say null. */
  readonly quotesAll: boolean;
  /** One for each cell, once the file has been surveyed. */
  readonly notations?: readonly Notation[];
}

export type Part = TextPart & Readonly<{ layout: Layout }>;
