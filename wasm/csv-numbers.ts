// Parses one column of the rows that `findRows` found: up to 15 digits, with or without a point.
import { CSV_BOUNDS, CSV_MISSES, CSV_TEXT, CSV_VALUES } from './layout';

/** The forms in which values are stored, and the kinds of number. `exec/wasm/` has the same. */
const FLOAT64: u32 = 0;
const INT64: u32 = 1;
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

export let kindsSeen: u32 = 0;

/** The number that 16 digits make, the first being the most significant. */
function valueOf(digits: v128): i64 {
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(1 + (10 << 8))), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(100 + (1 << 16)));
  const eights = i32x4.dot_i16x8_s(
    i16x8.narrow_i32x4_s(fours, fours),
    i32x4.splat(10000 + (1 << 16)),
  );
  return <i64>i32x4.extract_lane(eights, 0) * 100000000 + i32x4.extract_lane(eights, 1);
}

/** Returns the kind of number, or 0 if it is not plain or does not fit the form. */
function parseCell(start: usize, end: usize, row: usize, form: u32): u32 {
  const isNegative = load<u8>(start, CSV_TEXT) == MINUS;
  const first = start + <usize>isNegative;
  const size = <u32>(end - first);
  if (size - 1 > MAX_DIGITS) return 0;

  // The cell ends with the vector, and whatever precedes it counts as zeros.
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const bytes = v128.load(end, CSV_TEXT - 16);
  const isInside = i8x16.gt_s(lanes, i8x16.splat(<i8>(15 - size)));
  const digits = v128.and(i8x16.sub(bytes, i8x16.splat(ZERO)), isInside);
  const others = i8x16.bitmask(i8x16.gt_u(digits, i8x16.splat(9)));
  const hasPoint = others != 0;
  const point = <u32>ctz(others);
  const places = select(15 - point, 0, hasPoint);
  const whole = size - places - <u32>hasPoint;
  const startsWithZero = load<i8>(first, CSV_TEXT) == ZERO;
  if (whole - 1 >= MAX_DIGITS || (startsWithZero && whole > 1)) return 0;
  if (!hasPoint) return storeInteger(valueOf(digits), isNegative, row, form);
  if (form != FLOAT64 || places == 0 || popcnt(others) > 1) return 0;
  if (load<i8>(first + whole, CSV_TEXT) != DOT) return 0;

  // The digits before the point move over it. One division of exact doubles is correctly rounded.
  const moved = i8x16.add(lanes, i8x16.le_s(lanes, i8x16.splat(<i8>point)));
  const value = <f64>valueOf(i8x16.swizzle(digits, moved)) / load<f64>(POWERS + places * 8);
  store<f64>(row * 8, select(-value, value, isNegative), CSV_VALUES);
  return select(MAYBE_THOUSANDS, FRACTION, places == 3 && whole <= 3 && !startsWithZero);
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
    const kind = parseCell(start, load<usize>(slot, CSV_BOUNDS + 4) - shift, row, form);
    if (kind == 0) store<u32>(misses++ * 4, row, CSV_MISSES);
    kinds |= kind;
  }
  kindsSeen = kinds;
  return misses;
}
