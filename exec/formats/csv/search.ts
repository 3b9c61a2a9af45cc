/**
 * Searches that test four bytes at a time, and so take fewer branches that are hard to predict.
 * They have no bounds check, as the line feed after a window's text stops them.
 */
import { CR, isLineEnd, ZERO } from './syntax.js';

const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const ABOVE_LINE_ENDS = (CR + 1) * EACH_BYTE;
const ZEROS = ZERO * EACH_BYTE;
/** Added to a byte, this reaches the high bit from 10 up. */
const TEN_TO_HIGH_BIT = (0x80 - 10) * EACH_BYTE;

/** The next delimiter or line end. `words` views the same memory as `bytes`. */
export function cellEnd(bytes: Uint8Array, words: DataView, at: number, delimiter: number): number {
  const delimiters = Math.imul(delimiter, EACH_BYTE);
  for (;;) {
    const word = words.getInt32(at, true);
    const hits = bytesBelow(word ^ delimiters, EACH_BYTE) | bytesBelow(word, ABOVE_LINE_ENDS);
    if (hits === 0) {
      at += 4;
      continue;
    }
    at += firstHit(hits);
    if (bytes[at] === delimiter || isLineEnd(bytes[at])) return at;
    at++;
  }
}

/** The next byte that is not a digit, or `end` if that comes first. */
export function digitsEnd(words: DataView, at: number, end: number): number {
  for (; ; at += 4) {
    const digits = words.getInt32(at, true) ^ ZEROS;
    const hits = ((digits + TEN_TO_HIGH_BIT) | digits) & HIGH_BITS;
    if (hits !== 0) return Math.min(at + firstHit(hits), end);
  }
}

/** Sets the high bit of the first byte that is below its limit, and perhaps of later ones. */
function bytesBelow(word: number, limits: number): number {
  return (word - limits) & ~word & HIGH_BITS;
}

/** Which byte is the first to have its high bit set. */
function firstHit(hits: number): number {
  return (31 - Math.clz32(hits & (0 - hits))) >> 3;
}
