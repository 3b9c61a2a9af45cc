// Finds the cells of regular rows, 64 bytes at a time. The first odd row is left to the tokenizer.
import { CSV_BOUNDS, CSV_TEXT } from './layout';

const TAB: u32 = 0x09;
const LF: u32 = 0x0a;
const CR: u32 = 0x0d;
const SPACE: u32 = 0x20;
const QUOTE: u32 = 0x22;

/** Where the row after those that were found starts. */
export let rowsEnd: usize = 0;

function byteAt(at: usize): u32 {
  return load<u8>(at, CSV_TEXT);
}

function marksIn(at: usize, delimiters: v128): u64 {
  const bytes = v128.load(at, CSV_TEXT);
  const ends = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
  const others = v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)));
  return <u64>i8x16.bitmask(v128.or(ends, others));
}

/** A bit for each of 64 bytes that is a delimiter, a quote or a line end. */
function marksFrom(at: usize, delimiters: v128): u64 {
  const first = marksIn(at, delimiters) | (marksIn(at + 16, delimiters) << 16);
  return first | (marksIn(at + 32, delimiters) << 32) | (marksIn(at + 48, delimiters) << 48);
}

/** Returns `length` or more if there is none. */
function closingQuote(at: usize, length: usize): usize {
  while (at < length) {
    const quotes = i8x16.bitmask(i8x16.eq(v128.load(at, CSV_TEXT), i8x16.splat(<i8>QUOTE)));
    at += min(ctz(quotes), 16);
    if (quotes == 0) continue;
    if (byteAt(at + 1) != QUOTE) break;
    at += 2;
  }
  return at;
}

function startsBlank(at: usize, delimiter: u32): bool {
  const byte = byteAt(at);
  return byte == delimiter || byte == SPACE || byte == TAB || byte == LF || byte == CR;
}

/**
 * Stores the start and end of each cell, less its quotes, with `shift` added. Returns the count of
 * rows. With `isWary`, a row that may be empty is odd too.
 */
export function findRows(
  length: usize,
  shift: usize,
  delimiter: u32,
  width: u32,
  maxRows: u32,
  isWary: bool,
): u32 {
  const delimiters = i8x16.splat(<i8>delimiter);
  let rows: u32 = 0;
  let cells: u32 = 0;
  let slot = CSV_BOUNDS;
  let start: usize = 0;
  let block: usize = 0;
  let marks = marksFrom(0, delimiters);
  rowsEnd = 0;
  while (rows < maxRows && block < length) {
    if (marks == 0) {
      marks = marksFrom((block += 64), delimiters);
      continue;
    }
    let at = block + <usize>ctz(marks);
    let end = at;
    marks &= marks - 1;
    if (at < start) continue;
    if (byteAt(at) == QUOTE) {
      if (at != start++) break;
      end = closingQuote(start, length);
      at = end + 1;
    }
    // The byte after a line end must be known too.
    if (at + 1 >= length) break;
    store<u32>(slot, start + shift);
    store<u32>(slot, end + shift, 4);
    slot += 8;
    start = at + 1;
    const mark = byteAt(at);
    if (++cells < width) {
      if (mark == delimiter) continue;
      break;
    }
    if ((mark != LF && mark != CR) || (isWary && startsBlank(rowsEnd, delimiter))) break;
    if (mark == CR && byteAt(start) == LF) start++;
    rowsEnd = start;
    rows++;
    cells = 0;
  }
  return rows;
}
