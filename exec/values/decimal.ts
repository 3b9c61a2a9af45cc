/** Decimals are integers with an implied point, `scale` digits from the right. */
import type { DecimalType } from '../../planner/types/data-type.js';
import { narrowed, type Wide } from '../columns/wide.js';

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;
const powers: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  return (powers[exponent] ??= 10n ** BigInt(exponent));
}

export function fitsPrecision(unscaled: Wide, precision: number): boolean {
  const limit = powerOfTen(precision);
  return unscaled < limit && unscaled > -limit;
}

/** Halves round away from zero, as in Spark. */
export function divideRounded(dividend: bigint, divisor: bigint): bigint {
  const [a, b] = [dividend < 0n ? -dividend : dividend, divisor < 0n ? -divisor : divisor];
  const quotient = (2n * a + b) / (2n * b);
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

export function rescale(unscaled: bigint, from: number, to: number): bigint {
  if (to >= from) return unscaled * powerOfTen(to - from);
  return divideRounded(unscaled, powerOfTen(from - to));
}

/** The value in the given type, or null if it has too many digits before the point. */
export function toDecimal(unscaled: bigint, scale: number, type: DecimalType): Wide | null {
  const value = rescale(unscaled, scale, type.scale);
  return fitsPrecision(value, type.precision) ? narrowed(value) : null;
}

/** Null when the text is no number or does not fit. Only `round` lets fraction digits go. */
export function parseDecimal(text: string, type: DecimalType, round: boolean): Wide | null {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  if (whole === '' && fraction === '') return null;
  const unscaled = BigInt(sign + whole + fraction);
  const scale = fraction.length - Number(exponent);
  const losesDigits = scale > type.scale && unscaled % powerOfTen(scale - type.scale) !== 0n;
  return losesDigits && !round ? null : toDecimal(unscaled, scale, type);
}

export function formatDecimal(unscaled: Wide, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
