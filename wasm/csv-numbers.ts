// Parses one column of the rows that `findRows` found: up to 15 digits, with or without a point.
import { CSV_BOUNDS, CSV_MISSES, CSV_TEXT, CSV_VALUES } from './layout';

/** The forms in which values are stored, and the kinds of number. `exec/wasm/` has the same. */
const FLOAT64: u32 = 0;
const INT64: u32 = 1;
const KINDS_ONLY: u32 = 3;
const INTEGER: u32 = 1;
const FRACTION: u32 = 2;
const MAYBE_THOUSANDS: u32 = 4;

const MINUS: u32 = 0x2d;
const DOT: i8 = 0x2e;
const ZERO: i8 = 0x30;
const MAX_DIGITS: u32 = 15;
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

/** 16 bytes from here, plus a size, keep that many of a vector's last lanes. */
const MASKS = memory.data<u64>([0, 0, u64.MAX_VALUE, u64.MAX_VALUE]);
// V8 would build a constant vector anew at each use, so these are loaded.
const ZEROS = memory.data<u8>([0x30]);
const TEN_TO_HIGH_BIT = memory.data<u8>([0x80 - 10]);
const TENS = memory.data<u16>([1 + (10 << 8)]);
const HUNDREDS = memory.data<u16>([100, 1]);
const TEN_THOUSANDS = memory.data<u16>([10_000, 1]);
const LANES = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

export let kindsSeen: u32 = 0;

/** The number that 16 digits make, the first being the most significant. */
function valueOf(digits: v128): i64 {
  const twos = i16x8.shr_u(i16x8.mul(digits, v128.load16_splat(TENS)), 8);
  const fours = i32x4.dot_i16x8_s(twos, v128.load32_splat(HUNDREDS));
  const narrowed = i16x8.narrow_i32x4_s(fours, fours);
  const eights = i32x4.dot_i16x8_s(narrowed, v128.load32_splat(TEN_THOUSANDS));
  return <i64>i32x4.extract_lane(eights, 0) * 100000000 + i32x4.extract_lane(eights, 1);
}

/** Returns the kind of number, or 0 if it is not plain or does not fit the form. */
function parseCell(start: usize, end: usize, row: usize, form: u32): u32 {
  const isNegative = load<u8>(start, CSV_TEXT) == MINUS;
  const first = start + <usize>isNegative;
  const size = <u32>(end - first);
  if (size - 1 > MAX_DIGITS) return 0;

  // The cell ends with the vector, and whatever precedes it counts as zeros.
  const bytes = i8x16.sub(v128.load(end, CSV_TEXT - 16), v128.load8_splat(ZEROS));
  const digits = v128.and(bytes, v128.load(MASKS + size));
  const others = i8x16.bitmask(i8x16.add_sat_u(digits, v128.load8_splat(TEN_TO_HIGH_BIT)));
  const startsWithZero = load<i8>(first, CSV_TEXT) == ZERO;
  if (others == 0) {
    if (size > MAX_DIGITS || (startsWithZero && size > 1)) return 0;
    if (form == KINDS_ONLY) return INTEGER;
    return storeInteger(inline.always(valueOf(digits)), isNegative, row, form);
  }

  const point = <u32>ctz(others);
  const places = 15 - point;
  const whole = size - places - 1;
  if (whole == 0 || places == 0 || others & (others - 1)) return 0;
  if ((startsWithZero && whole > 1) || load<i8>(first + whole, CSV_TEXT) != DOT) return 0;
  if (form == FLOAT64) storeFraction(digits, point, isNegative, row);
  else if (form != KINDS_ONLY) return 0;
  return select(MAYBE_THOUSANDS, FRACTION, places == 3 && whole <= 3 && !startsWithZero);
}

/** The digits before the point move over it. One division of exact doubles is correctly rounded. */
function storeFraction(digits: v128, point: u32, isNegative: bool, row: usize): void {
  const moved = i8x16.add(v128.load(LANES), v128.not(v128.load(MASKS + 15 - point)));
  const scaled = inline.always(valueOf(i8x16.swizzle(digits, moved)));
  const value = <f64>scaled / load<f64>(POWERS + (15 - point) * 8);
  store<f64>(row * 8, select(-value, value, isNegative), CSV_VALUES);
}

function storeInteger(size: i64, isNegative: bool, row: usize, form: u32): u32 {
  const value = select(-size, size, isNegative);
  if (form == FLOAT64) store<f64>(row * 8, select(-(<f64>size), <f64>size, isNegative), CSV_VALUES);
  else if (form == INT64) store<i64>(row * 8, value, CSV_VALUES);
  else if (value == <i64>(<i32>value)) store<i32>(row * 4, <i32>value, CSV_VALUES);
  else return 0;
  return INTEGER;
}

/** Returns how many cells were missed, and lists their rows. */
export function parseNumbers(
  rows: usize,
  cell: usize,
  width: usize,
  shift: usize,
  form: u32,
): usize {
  let misses: usize = 0;
  let kinds: u32 = 0;
  for (let row: usize = 0, slot = cell * 8; row < rows; row++, slot += width * 8) {
    const start = load<usize>(slot, CSV_BOUNDS) - shift;
    const end = load<usize>(slot, CSV_BOUNDS + 4) - shift;
    const kind = inline.always(parseCell(start, end, row, form));
    if (kind == 0) store<u32>(misses++ * 4, row, CSV_MISSES);
    kinds |= kind;
  }
  kindsSeen = kinds;
  return misses;
}
