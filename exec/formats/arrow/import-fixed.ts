/** Arrow's numbers and times. */
import type { Values, ValuesConstructor } from '../../columns/column.js';
import { readWide, writeMultiplied } from '../../columns/wide.js';
import { halfToFloat } from '../../values/half.js';
import { MS_PER_DAY } from '../../values/time/iso.js';
import { Fault } from '../fault.js';
import { invalid, readPositions, readValues, type Rows } from './array.js';
import { DateUnit, FloatPrecision, TimeUnit } from './type-ids.js';

const DECIMAL_WORDS = 4;

/** `width` is the number of elements in each value. */
function stored<V extends Values>(rows: Rows, kind: ValuesConstructor<V>, width: number = 1): V {
  const { array, start, length, allocator } = rows;
  return readValues(array.buffers[0], kind, start * width, length * width, allocator);
}

export function importIntegers(rows: Rows): Values {
  const { array, start, length, allocator } = rows;
  const { arrow } = array.field;
  const { bitWidth = 0, isSigned } = arrow;
  if (bitWidth >= 32) {
    const width = bitWidth / 32;
    return isSigned ? stored(rows, Int32Array, width) : widened(rows, width, width * 2, 0);
  }
  if (isSigned) return stored<Values>(rows, bitWidth === 8 ? Int8Array : Int16Array);
  if (bitWidth === 16) return readPositions(array.buffers[0], arrow, start, length, allocator);
  const values = allocator.array(Int16Array, length);
  values.set(stored(rows, Uint8Array));
  return values;
}

/** From `narrow` words for each value to `wide`. `signMask` is -1 to carry the sign, or 0. */
function widened(rows: Rows, narrow: number, wide: number, signMask: number): Int32Array {
  const from = stored(rows, Int32Array, narrow);
  const to = rows.allocator.array(Int32Array, rows.length * wide);
  for (let source = 0, at = 0; at < to.length;) {
    for (let word = 0; word < narrow; word++) to[at++] = from[source++];
    const fill = (from[source - 1] >> 31) & signMask;
    for (let word = narrow; word < wide; word++) to[at++] = fill;
  }
  return to;
}

export function importFloats(rows: Rows): Values {
  const { precision } = rows.array.field.arrow;
  if (precision === FloatPrecision.double) return stored(rows, Float64Array);
  if (precision === FloatPrecision.single) return stored(rows, Float32Array);
  const halves = stored(rows, Int16Array);
  const values = rows.allocator.array(Float32Array, rows.length);
  for (let row = 0; row < values.length; row++) values[row] = halfToFloat(halves[row] & 0xffff);
  return values;
}

export function importDecimals(rows: Rows): Values {
  const width = (rows.array.field.arrow.bitWidth ?? 0) / 32;
  if (width < DECIMAL_WORDS) return widened(rows, width, DECIMAL_WORDS, -1);
  const from = stored(rows, Int32Array, width);
  if (width === DECIMAL_WORDS) return from;
  const to = rows.allocator.array(Int32Array, rows.length * DECIMAL_WORDS);
  for (let row = 0, source = 0, at = 0; at < to.length; row++) {
    for (let word = 0; word < DECIMAL_WORDS; word++) to[at++] = from[source++];
    let lost = 0;
    for (let word = DECIMAL_WORDS; word < width; word++)
      lost |= from[source++] ^ (to[at - 1] >> 31);
    if (lost !== 0 && rows.validity?.[row] !== 0) {
      throw invalid('a decimal has more digits than its type');
    }
  }
  return to;
}

export function importDates(rows: Rows): Values {
  if (rows.array.field.arrow.unit === DateUnit.day) return stored(rows, Int32Array);
  const words = stored(rows, Int32Array, 2);
  const values = rows.allocator.array(Int32Array, rows.length);
  for (let row = 0; row < values.length; row++) {
    const value = rows.validity?.[row] === 0 ? 0 : readWide(words, row, 2);
    if (typeof value !== 'number') {
      throw new Fault('VALUE_OUT_OF_RANGE', `The date ${value} is too far from 1970.`);
    }
    values[row] = Math.floor(value / MS_PER_DAY);
  }
  return values;
}

export function importTimestamps(rows: Rows): Values {
  const { unit } = rows.array.field.arrow;
  const words = stored(rows, Int32Array, 2);
  if (unit === TimeUnit.microsecond || unit === TimeUnit.nanosecond) return words;
  const factor = unit === TimeUnit.second ? 1e6 : 1e3;
  const values = rows.allocator.array(Int32Array, words.length);
  for (let row = 0; row < rows.length; row++) {
    const value = rows.validity?.[row] === 0 ? 0 : readWide(words, row, 2);
    if (typeof value === 'number' && writeMultiplied(values, row, value, factor)) continue;
    const problem = `The timestamp ${value} is too far from 1970 to count in microseconds.`;
    throw new Fault('VALUE_OUT_OF_RANGE', problem);
  }
  return values;
}
