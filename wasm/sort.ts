// Sorts rows by the leading 32 bits in which their keys differ: three passes, whatever the rows hold.
import {
  SORT_COUNTS,
  SORT_ENTRIES,
  SORT_PACKED,
  SORT_ROWS,
  SORT_SPARE,
  SORT_WORDS,
} from './layout';

const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
const LOW: usize = SORT_COUNTS;
const MIDDLE: usize = LOW + DIGITS * 4;
const HIGH: usize = MIDDLE + DIGITS * 4;

function leastLane(lanes: v128): i32 {
  const half = i32x4.min_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return min(i32x4.extract_lane(half, 0), i32x4.extract_lane(half, 1));
}

/**
 * Appends to each row's packed word as much as fits of its word's distance from the least. `free`
 * bits are still unused. Returns how many the distances need.
 */
export function packWords(length: usize, free: u32): u32 {
  const end = length * 4;
  let least = v128.load32_splat(SORT_WORDS);
  let greatest = least;
  v128.store(end, least, SORT_WORDS);
  for (let at: usize = 0; at < end; at += 16) {
    const words = v128.load(at, SORT_WORDS);
    least = i32x4.min_s(least, words);
    greatest = i32x4.max_s(greatest, words);
  }
  const base = leastLane(least);
  const needed = 32 - <u32>clz(~leastLane(v128.not(greatest)) - base);
  if (needed == 0) return 0;

  const taken = min(needed, free);
  const earlier = i32x4.splat(free == 32 ? 0 : -1);
  for (let at: usize = 0; at < end; at += 16) {
    const distances = i32x4.sub(v128.load(at, SORT_WORDS), i32x4.splat(base));
    const bits = i32x4.shl(i32x4.shr_u(distances, needed - taken), free - taken);
    v128.store(at, v128.or(v128.and(v128.load(at, SORT_PACKED), earlier), bits), SORT_PACKED);
  }
  return needed;
}

function isAscending(end: usize): bool {
  for (let at: usize = 4; at < end; at += 4) {
    if (load<u32>(at, SORT_PACKED) < load<u32>(at, SORT_PACKED - 4)) return false;
  }
  return true;
}

/** The offset of a digit's counter within its table. */
function digitOf(word: u32, pass: u32): usize {
  return ((word >> (pass * DIGIT_BITS)) & (DIGITS - 1)) * 4;
}

/** Adds `step` to a counter, and returns what it was. */
function bump(counter: usize, step: u32): u32 {
  const before = load<u32>(counter);
  store<u32>(counter, before + step);
  return before;
}

/** Leaves each counter holding the offset at which its digit's entries start. */
function countDigits(end: usize): void {
  memory.fill(LOW, 0, DIGITS * 12);
  for (let at: usize = 0; at < end; at += 4) {
    const word = load<u32>(at, SORT_PACKED);
    bump(LOW + digitOf(word, 0), 1);
    bump(MIDDLE + digitOf(word, 1), 1);
    bump(HIGH + digitOf(word, 2), 1);
  }
  countsToStarts(LOW, 8);
  countsToStarts(MIDDLE, 8);
  countsToStarts(HIGH, 4);
}

function countsToStarts(table: usize, entryBytes: u32): void {
  let start: u32 = 0;
  for (let counter = table; counter < table + DIGITS * 4; counter += 4) {
    const count = load<u32>(counter);
    store<u32>(counter, start);
    start += count * entryBytes;
  }
}

/** A stable sort of the rows, and of their packed words with them. An entry is a word and its row. */
export function sortPacked(length: usize): void {
  const end = length * 4;
  if (isAscending(end)) return;
  countDigits(end);
  for (let at: usize = 0; at < end; at += 4) {
    const word = load<u32>(at, SORT_PACKED);
    const entry = ((<u64>load<u32>(at, SORT_ROWS)) << 32) | word;
    store<u64>(bump(LOW + digitOf(word, 0), 8), entry, SORT_ENTRIES);
  }
  for (let at: usize = 0; at < end * 2; at += 8) {
    const entry = load<u64>(at, SORT_ENTRIES);
    store<u64>(bump(MIDDLE + digitOf(<u32>entry, 1), 8), entry, SORT_SPARE);
  }
  for (let at: usize = 0; at < end * 2; at += 8) {
    const entry = load<u64>(at, SORT_SPARE);
    const to = bump(HIGH + digitOf(<u32>entry, 2), 4);
    store<u32>(to, <u32>entry, SORT_PACKED);
    store<u32>(to, <u32>(entry >> 32), SORT_ROWS);
  }
}

/** Lists, in place of the words, the start and end of each stretch that ties. Returns their count. */
export function findTies(length: usize): usize {
  let count: usize = 0;
  for (let row: usize = 1; row < length; row++) {
    const word = load<u32>(row * 4, SORT_PACKED - 4);
    if (load<u32>(row * 4, SORT_PACKED) != word) continue;
    store<u32>(count * 8, row - 1, SORT_WORDS);
    while (row < length && load<u32>(row * 4, SORT_PACKED) == word) row++;
    store<u32>(count++ * 8, row, SORT_WORDS + 4);
  }
  return count;
}
