/**
 * Numbers straight from bytes. Each kernel takes the plain spellings only, and declines the rest,
 * which then go to the general parsers. What it does take, it converts exactly.
 */
import type { DecimalType } from '../../../planner/types/data-type.js';
import type { Values } from '../../columns/column.js';
import { TWO_32, writeMultiplied, writeWide } from '../../columns/wide.js';
import { DOT, MINUS, ZERO } from '../csv/syntax.js';

/** Stores the value of some bytes in a row, or returns false. */
export type Kernel = (
  bytes: Uint8Array,
  start: number,
  end: number,
  values: Values,
  row: number,
) => boolean;

/** Any integer of this many digits is a double. */
export const SAFE_DIGITS = 15;
const INT64_DIGITS = 19;
/** Every power of ten that is a double. */
export const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The value of up to nine digits, or -1 if any byte is not a digit. */
export function digitsAt(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = (value * 10 + digit) | 0;
  }
  return value;
}

/** The first position from `at` on that holds no digit. */
export function afterDigits(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && (bytes[at] - ZERO) >>> 0 <= 9) at++;
  return at;
}

export const smallInteger: Kernel = (bytes, start, end, values, row) => {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > 10) return false;
  const split = Math.max(first, end - 9);
  const upper = digitsAt(bytes, first, split);
  const lower = digitsAt(bytes, split, end);
  const value = first > start ? 0 - upper * 1e9 - lower : upper * 1e9 + lower;
  values[row] = value;
  return (upper | lower) >= 0 && values[row] === value;
};

/** Integers that are sure to be safe as JS numbers. */
export const shortInt64: Kernel = (bytes, start, end, values, row) => {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > SAFE_DIGITS + 1) return false;
  const split = Math.max(first, end - 9);
  const upper = digitsAt(bytes, first, split);
  const lower = digitsAt(bytes, split, end);
  const size = upper * 1e9 + lower;
  const value = first > start ? -size : size;
  values[row * 2] = value;
  values[row * 2 + 1] = Math.floor(value / TWO_32);
  return (upper | lower) >= 0 && size <= Number.MAX_SAFE_INTEGER;
};

export const anyInt64: Kernel = (bytes, start, end, values, row) => {
  if (end - start <= SAFE_DIGITS) return shortInt64(bytes, start, end, values, row);
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end - first > INT64_DIGITS) return false;
  const upper = digitsAt(bytes, first, end - 12);
  const middle = digitsAt(bytes, end - 12, end - 6);
  const lower = digitsAt(bytes, end - 6, end);
  if ((upper | middle | lower) < 0) return false;
  const sign = first > start ? -1 : 1;
  return writeMillions(values as Int32Array, row, sign * (upper * 1e6 + middle), sign * lower);
};

/** Stores `millions` times a million, plus `rest`. Returns false at the edge of 64 bits. */
export function writeMillions(
  words: Int32Array,
  row: number,
  millions: number,
  rest: number,
): boolean {
  if (!writeMultiplied(words, row, millions, 1e6)) return false;
  const low = (words[row * 2] >>> 0) + rest;
  const high = words[row * 2 + 1] + Math.floor(low / TWO_32);
  words[row * 2] = low;
  words[row * 2 + 1] = high;
  return high === (high | 0);
}

export function decimalKernel({ precision, scale }: DecimalType): Kernel {
  const limit = POWERS[Math.min(precision, SAFE_DIGITS)];
  return (bytes, start, end, values, row) => {
    const first = bytes[start] === MINUS ? start + 1 : start;
    const point = afterDigits(bytes, first, end);
    const places = Math.max(0, end - point - 1);
    if (point === first || (point < end && bytes[point] !== DOT)) return false;
    if (places > scale || scale - places >= POWERS.length) return false;
    if (places > 0 && afterDigits(bytes, point + 1, end) < end) return false;

    let unscaled = 0;
    for (let at = first; at < end; at++) {
      if (at !== point) unscaled = unscaled * 10 + (bytes[at] - ZERO);
    }
    unscaled *= POWERS[scale - places];
    if (unscaled >= limit) return false;
    writeWide(values as Int32Array, row, 4, first > start ? -unscaled : unscaled);
    return true;
  };
}
