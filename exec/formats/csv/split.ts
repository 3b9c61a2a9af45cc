/**
 * Cuts a file at record borders. Whether a line end lies inside quotes depends on all that comes
 * before it, so one thread reads the whole file, but it only hops from quote to quote.
 */
import type { Span } from '../files/cut.js';
import { malformed } from '../text/flaws.js';
import { type Cut, cutAt, scanText } from '../text/inspect.js';
import { isPlain, type TextFile } from '../text/source.js';
import { CR, isLineEnd, LF, paddingFor, QUOTE } from './syntax.js';
import { UNCLOSED_QUOTE } from './tokenizer.js';

/** Within this distance a loop beats the call into `indexOf`. */
const NEARBY = 32;

/** The same pass settles the encoding, which may turn out to be one that cannot be cut. */
export async function splitBody(
  given: TextFile,
  body: Span,
  delimiter: number,
  partBytes: number,
  breathe: () => Promise<void>,
): Promise<Cut> {
  const finder = new BorderFinder(body.start, delimiter, partBytes);
  const visit = body.end - body.start > partBytes ? finder.scan.bind(finder) : undefined;
  const file = await scanText(given, body, breathe, visit, partBytes);
  // Left to the reader, this would take the rest of the file for one cell, and buffer it.
  if (finder.inQuotes && isPlain(file)) throw malformed(UNCLOSED_QUOTE, file, finder.openedAt);
  return cutAt(given, file, body, finder.borders);
}

/** Follows the tokenizer's rules for quotes across consecutive blocks. Positions are the file's. */
class BorderFinder {
  readonly borders: number[];
  inQuotes: boolean = false;
  openedAt: number = 0;
  private closedAt: number = -Infinity;
  /** The last byte before this block, padding aside. */
  private carried: number = LF;
  /** The next part starts after the first line end from here on. */
  private due: number;
  private readonly padding: number;

  constructor(
    start: number,
    private readonly delimiter: number,
    private readonly partBytes: number,
  ) {
    this.borders = [start];
    this.due = start + partBytes;
    this.padding = paddingFor(delimiter);
  }

  scan(block: Buffer, base: number): void {
    for (let at = 0; at < block.length;) {
      const quote = nextQuote(block, at);
      if (!this.inQuotes && base + quote > this.due) this.cut(block, base, at, quote);
      if (quote < block.length) this.passQuote(block, base, quote);
      at = quote + 1;
    }
    this.carried = this.byteBefore(block, block.length);
  }

  private passQuote(block: Buffer, base: number, at: number): void {
    if (this.inQuotes) {
      this.inQuotes = false;
      this.closedAt = base + at;
    } else if (base + at === this.closedAt + 1) {
      // The second half of a doubled quote: the cell goes on.
      this.inQuotes = true;
    } else {
      const before = this.byteBefore(block, at);
      this.inQuotes = before === this.delimiter || isLineEnd(before);
      this.openedAt = base + at;
    }
  }

  /** Takes the borders that are due in a stretch outside quotes. */
  private cut(block: Buffer, base: number, from: number, to: number): void {
    for (let at = Math.max(from, this.due - base); at < to; at++) {
      const loneReturn = block[at] === CR && at + 1 < block.length && block[at + 1] !== LF;
      if (block[at] !== LF && !loneReturn) continue;
      this.borders.push(base + at + 1);
      at += this.partBytes;
      this.due = base + at + 1;
    }
  }

  private byteBefore(block: Buffer, at: number): number {
    while (at > 0 && block[at - 1] === this.padding) at--;
    return at > 0 ? block[at - 1] : this.carried;
  }
}

/** Returns the block's length if there is none. */
function nextQuote(block: Buffer, from: number): number {
  const near = Math.min(from + NEARBY, block.length);
  for (let at = from; at < near; at++) if (block[at] === QUOTE) return at;
  const far = block.indexOf(QUOTE, near);
  return far < 0 ? block.length : far;
}
