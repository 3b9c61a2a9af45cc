/**
 * Finds the cells of a record, as RFC 4180 has them, with three allowances: any line end will do,
 * spaces may surround a quoted cell, and a quote inside an unquoted cell is text.
 */
import { isQuoted } from '../cells/cells.js';
import { cellEnd } from './search.js';
import { CR, isLineEnd, LF, paddingFor, QUOTE, trimmedStart } from './syntax.js';
import type { TextWindow } from '../text/window.js';

/** The window ends inside the record. If the window is final, a quote was never closed. */
export const INCOMPLETE = -1;
/** Text follows a closing quote. */
export const STRAY_TEXT = -2;

const NO_BOUNDS = new Int32Array(0);

export const UNCLOSED_QUOTE = 'A quote opens a cell and is never closed.';

export function describeFault(fault: number): string {
  if (fault === INCOMPLETE) return UNCLOSED_QUOTE;
  return 'Text follows the closing quote of a cell. A quote inside quotes is written twice ("").';
}

export class Tokenizer {
  /** How many cells the last record had, or had before its fault. */
  cells: number = 0;
  /** Where the cell at fault starts. */
  faultAt: number = 0;
  private strayAt: number = 0;
  private readonly padding: number;

  constructor(
    private readonly text: TextWindow,
    private readonly delimiter: number,
  ) {
    this.padding = paddingFor(delimiter);
  }

  /**
   * Returns where the next record starts, or a fault. The start and end of each cell, less its
   * quotes, go into `bounds` from `slot` on, as far as there is room.
   */
  record(from: number, bounds: Int32Array, slot: number): number {
    const { bytes, words, length } = this.text;
    const { delimiter, padding } = this;
    let at = from;
    for (let cells = 0; ; at++, slot += 2) {
      let start = at;
      let end: number;
      while (bytes[at] === padding) at++;
      if (bytes[at] === QUOTE) {
        start = at + 1;
        end = closingQuote(bytes, start, length);
        if (end === length) return this.fail(INCOMPLETE, cells, at);
        for (at = end + 1; bytes[at] === padding;) at++;
      } else {
        end = at = cellEnd(bytes, words, at, delimiter);
      }
      if (slot < bounds.length) {
        bounds[slot] = start;
        bounds[slot + 1] = end;
      }
      cells++;
      if (bytes[at] === delimiter) continue;
      if (!isLineEnd(bytes[at])) return this.failAtStray(at, cells - 1, start - 1);
      this.cells = cells;
      return this.afterLineEnd(at);
    }
  }

  /** Goes on after that fault, taking the stray text for the rest of its cell. */
  passStrayText(): number {
    const { bytes, words } = this.text;
    const end = cellEnd(bytes, words, this.strayAt, this.delimiter);
    return isLineEnd(bytes[end]) ? this.afterLineEnd(end) : this.record(end + 1, NO_BOUNDS, 0);
  }

  /** Whether the record just read, which started at `from`, is a line with nothing on it. */
  wasBlank(from: number): boolean {
    const { bytes, length } = this.text;
    return this.cells === 1 && isLineEnd(bytes[trimmedStart(bytes, from, length)]);
  }

  private afterLineEnd(at: number): number {
    const { bytes, length, final } = this.text;
    const next = bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
    if (next <= length) return next;
    // That was the sentinel, and what truly comes next is unknown.
    return final ? length : INCOMPLETE;
  }

  private failAtStray(at: number, cells: number, cellStart: number): number {
    this.strayAt = at;
    return this.fail(STRAY_TEXT, cells, cellStart);
  }

  private fail(fault: number, cells: number, at: number): number {
    this.cells = cells;
    this.faultAt = at;
    return fault;
  }
}

export function cellText(text: TextWindow, start: number, end: number): string {
  const raw = text.decode(start, end);
  return isQuoted(text.bytes, start) ? raw.replaceAll('""', '"') : raw;
}

/** Returns `length` if there is none. */
function closingQuote(bytes: Uint8Array, at: number, length: number): number {
  for (; at < length; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (bytes[at + 1] !== QUOTE) return at;
    at++;
  }
  return length;
}
