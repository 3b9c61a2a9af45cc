/** ISO dates and timestamps straight from bytes, in their usual fixed-width spellings. */
import type { TimeZone } from '../../values/time/zone.js';
import { monthStart, SECONDS_PER_DAY } from '../../values/time/calendar.js';
import type { TimeUnit } from '../../values/time/iso.js';
import { afterDigits, digitsAt, type Kernel, POWERS, writeMillions } from './numbers.js';
import { COLON, DOT, MINUS, PLUS, SPACE } from '../csv/syntax.js';

const LETTER_T = 0x54;
const LETTER_Z = 0x5a;
const DATE_LENGTH = 'YYYY-MM-DD'.length;
const CLOCK_END = 'YYYY-MM-DDThh:mm:ss'.length;
const OFFSET_LENGTH = '+hh:mm'.length;
/** Stands for a failure where any small integer could be a result. */
const INVALID = -(2 ** 30);

/** The first day of each month since the year 0, filled in on demand. */
const monthStarts = new Int32Array(10_000 * 12 + 1);

function knownMonthStart(months: number): number {
  return (monthStarts[months] ||= monthStart(months));
}

/** Days since 1970 for `2024-01-31`. */
function daysAt(bytes: Uint8Array, at: number): number {
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS) return INVALID;
  const year = digitsAt(bytes, at, at + 4);
  const month = digitsAt(bytes, at + 5, at + 7);
  const day = digitsAt(bytes, at + 8, at + 10);
  if (year < 0 || month < 1 || month > 12 || day < 1) return INVALID;
  const days = knownMonthStart(year * 12 + month - 1) + day - 1;
  return days < knownMonthStart(year * 12 + month) ? days : INVALID;
}

/** Seconds for `23:59`. */
function hoursAndMinutesAt(bytes: Uint8Array, at: number, maxHours: number): number {
  const hours = digitsAt(bytes, at, at + 2);
  const minutes = digitsAt(bytes, at + 3, at + 5);
  const valid = bytes[at + 2] === COLON && hours >>> 0 <= maxHours && minutes >>> 0 <= 59;
  return valid ? hours * 3600 + minutes * 60 : INVALID;
}

/** Seconds for `T23:59:59`, where a space may stand for the `T`. */
function clockAt(bytes: Uint8Array, at: number): number {
  if ((bytes[at] !== LETTER_T && bytes[at] !== SPACE) || bytes[at + 6] !== COLON) return INVALID;
  const minutes = hoursAndMinutesAt(bytes, at + 1, 23);
  const seconds = digitsAt(bytes, at + 7, at + 9);
  return minutes !== INVALID && seconds >>> 0 <= 59 ? minutes + seconds : INVALID;
}

/** Seconds ahead of UTC for `Z` or `-05:00`. */
function offsetAt(bytes: Uint8Array, at: number, end: number): number {
  const sign = bytes[at];
  if (sign === LETTER_Z && end - at === 1) return 0;
  if (end - at !== OFFSET_LENGTH || (sign !== PLUS && sign !== MINUS)) return INVALID;
  const offset = hoursAndMinutesAt(bytes, at + 1, 18);
  return offset === INVALID || sign === PLUS ? offset : 0 - offset;
}

export const isoDate: Kernel = (bytes, start, end, values, row) => {
  const days = end - start === DATE_LENGTH ? daysAt(bytes, start) : INVALID;
  values[row] = days;
  return days !== INVALID;
};

/** Reads `2024-01-31T23:59:59.25+01:00` into its fields. Fraction and offset are optional. */
export class TimestampScanner {
  /** Since 1970. */
  seconds: number = 0;
  nanoseconds: number = 0;
  fractionDigits: number = 0;

  constructor(private readonly zone: TimeZone) {}

  scan(bytes: Uint8Array, start: number, end: number): boolean {
    if (end - start < CLOCK_END) return false;
    const days = daysAt(bytes, start);
    const time = clockAt(bytes, start + DATE_LENGTH);
    if (days === INVALID || time === INVALID) return false;
    const at = this.scanFraction(bytes, start + CLOCK_END, end);
    const offset = at < end ? offsetAt(bytes, at, end) : 0;
    if (offset === INVALID) return false;
    const clock = days * SECONDS_PER_DAY + time;
    this.seconds = at < end ? clock - offset : this.zone.instantOf(clock);
    return true;
  }

  /** Returns the position after the fraction, or `at` if there is no good one. */
  private scanFraction(bytes: Uint8Array, at: number, end: number): number {
    const after = at < end && bytes[at] === DOT ? afterDigits(bytes, at + 1, end) : at;
    const digits = after - at - 1;
    const present = digits >= 1 && digits <= 9;
    this.fractionDigits = present ? digits : 0;
    this.nanoseconds = present ? digitsAt(bytes, at + 1, after) * POWERS[9 - digits] : 0;
    return present ? after : at;
  }
}

/** Digits finer than the unit are cut, as in a cast. */
export function timestampKernel(unit: TimeUnit, zone: TimeZone): Kernel {
  const scanner = new TimestampScanner(zone);
  return (bytes, start, end, values, row) => {
    if (!scanner.scan(bytes, start, end)) return false;
    const { seconds, nanoseconds } = scanner;
    const words = values as Int32Array;
    return unit === 'us'
      ? writeMillions(words, row, seconds, Math.floor(nanoseconds / 1000))
      : writeMillions(words, row, seconds * 1000, nanoseconds);
  };
}
