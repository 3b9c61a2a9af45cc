/** Decimal fractions to doubles, rounded exactly as `Number` would round them. */
import type { Values } from '../../columns/column.js';
import { type Kernel, POWERS, SAFE_DIGITS } from './numbers.js';
import { COMMA, DOT, MINUS, ZERO } from '../csv/syntax.js';

/** Below this, a mantissa can take another digit and stay exact. */
const ROOM_FOR_A_DIGIT = POWERS[SAFE_DIGITS - 1];
const MAX_TAIL_DIGITS = 5;
/** Cuts a double into two halves whose products are exact (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;
/** Far more than the relative error of a correction. */
const MARGIN = 2 ** -40;

/** Up to 20 significant digits, with no exponent. `mark` is the byte before the fraction. */
export function plainFloat(
  bytes: Uint8Array,
  start: number,
  end: number,
  values: Values,
  row: number,
  mark: number = DOT,
): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (bytes[at] !== mark || point >= 0) return false;
      point = at;
    } else if (head < ROOM_FOR_A_DIGIT) {
      head = head * 10 + digit;
    } else {
      if (++tailDigits > MAX_TAIL_DIGITS) return false;
      tail = tail * 10 + digit;
    }
  }
  const places = point < 0 ? 0 : end - point - 1;
  if (end - first <= (point < 0 ? 0 : 1) || places >= POWERS.length) return false;

  // One division of two exact doubles is correctly rounded (Clinger).
  const size =
    tailDigits === 0
      ? head / POWERS[places]
      : longQuotient(head, POWERS[tailDigits], tail, POWERS[places]);
  values[row] = first > start ? -size : size;
  return size >= 0;
}

export const commaFloat: Kernel = (bytes, start, end, values, row) =>
  plainFloat(bytes, start, end, values, row, COMMA);

/**
 * `(head * shift + tail) / divisor`, where the dividend is too long for a double. What the first
 * quotient misses is known exactly, and corrects it. Returns -1 when that lands so near the middle
 * between two doubles that the correction's own rounding could decide.
 */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const dividend = head * shift;
  const quotient = dividend / divisor;
  const remainder = dividend - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, shift) + tail)) / divisor;
  const result = quotient + correction * (1 - MARGIN);
  return result === quotient + correction * (1 + MARGIN) ? result : -1;
}

/** What rounding takes from `a * b`, exactly (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function highHalf(value: number): number {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}
