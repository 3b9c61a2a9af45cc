import type { ByteBuffer } from '../../../columns/byte-buffer.js';
import { NullMarkers } from '../../cells/nulls.js';
import { CR, isBlank, LF, QUOTE, SPACE } from '../syntax.js';

/** Some readers take a line that starts with this for a comment. */
const HASH = 0x23;
const APOSTROPHE = 0x27;
/** A spreadsheet computes a cell that starts with one of these, even in quotes. */
const FORMULA_STARTS = new Set(Buffer.from('=+-@\t\r\n'));

/** Writes text as a cell, in quotes only if it would otherwise read back as something else. */
export class Quoter {
  private readonly nulls: NullMarkers = new NullMarkers();
  /** 1 for each byte that calls for quotes wherever it stands. */
  private readonly special: Uint8Array = new Uint8Array(256);

  constructor(
    delimiters: readonly number[],
    private readonly guardsFormulas: boolean = false,
  ) {
    for (const byte of [QUOTE, LF, CR, ...delimiters]) this.special[byte] = 1;
  }

  write(bytes: Uint8Array, start: number, end: number, out: ByteBuffer): void {
    if (this.guardsFormulas && isFormula(bytes, start, end))
      writeQuoted(bytes, start, end, out, APOSTROPHE);
    else if (this.needsQuotes(bytes, start, end)) writeQuoted(bytes, start, end, out);
    else out.append(bytes, start, end);
  }

  private needsQuotes(bytes: Uint8Array, start: number, end: number): boolean {
    if (start === end || isBlank(bytes[start]) || isBlank(bytes[end - 1])) return true;
    if (bytes[start] === HASH || startsWithMark(bytes, start, end)) return true;
    const { special } = this;
    for (let at = start; at < end; at++) if (special[bytes[at]] === 1) return true;
    return this.nulls.match(bytes, start, end);
  }
}

/** At the top of a file, a byte-order mark would be dropped. */
function startsWithMark(bytes: Uint8Array, at: number, end: number): boolean {
  return end - at >= 3 && bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
}

/** Some spreadsheets trim a cell before they look at it. */
function isFormula(bytes: Uint8Array, at: number, end: number): boolean {
  while (at < end && bytes[at] === SPACE) at++;
  return at < end && FORMULA_STARTS.has(bytes[at]);
}

function writeQuoted(
  from: Uint8Array,
  start: number,
  end: number,
  out: ByteBuffer,
  prefix?: number,
): void {
  out.reserve(2 * (end - start) + 3);
  const to = out.bytes;
  let at = out.length;
  to[at++] = QUOTE;
  if (prefix !== undefined) to[at++] = prefix;
  for (let i = start; i < end; i++) {
    if (from[i] === QUOTE) to[at++] = QUOTE;
    to[at++] = from[i];
  }
  to[at++] = QUOTE;
  out.length = at;
}
