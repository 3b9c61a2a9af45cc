/** Dates and timestamps to and from text. The process's own time zone is never consulted. */
import type { TimestampType } from '../../../planner/types/data-type.js';
import { fitsInt64, narrowed, type Wide } from '../../columns/wide.js';
import { dateFrom, dayOfMonth, monthOfYear, SECONDS_PER_DAY, yearOf } from './calendar.js';
import type { TimeZone } from './zone.js';

export type TimeUnit = TimestampType['unit'];

export const MS_PER_DAY = 86_400_000;
export const TICKS_PER_MS: Record<TimeUnit, number> = { us: 1e3, ns: 1e6 };
const FRACTION_DIGITS: Record<TimeUnit, number> = { us: 6, ns: 9 };

export function formatDate(days: number): string {
  const year = yearOf(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(monthOfYear(days))}-${pad(dayOfMonth(days))}`;
}

function pad(value: number, digits: number = 2): string {
  return String(value).padStart(digits, '0');
}

/** Whole seconds since 1970, rounded down, and the ticks that remain. */
export function splitSeconds(ticks: Wide, unit: TimeUnit): [number, number] {
  const perSecond = TICKS_PER_MS[unit] * 1000;
  const rest = typeof ticks === 'number' ? ticks % perSecond : Number(ticks % BigInt(perSecond));
  const seconds =
    typeof ticks === 'number' ? (ticks - rest) / perSecond : Number(ticks / BigInt(perSecond));
  return rest < 0 ? [seconds - 1, rest + perSecond] : [seconds, rest];
}

/** Null when the result passes 64 bits. */
export function joinSeconds(seconds: number, rest: number, unit: TimeUnit): Wide | null {
  const perSecond = TICKS_PER_MS[unit] * 1000;
  const whole = seconds * perSecond;
  if (Math.abs(whole) + perSecond < Number.MAX_SAFE_INTEGER) return whole + rest;
  const ticks = narrowed(BigInt(seconds) * BigInt(perSecond) + BigInt(rest));
  return fitsInt64(ticks) ? ticks : null;
}

/** The wall clock in the zone, as `2024-01-31 23:59:59.25`. */
export function formatTimestamp(ticks: Wide, unit: TimeUnit, zone: TimeZone): string {
  const [instant, rest] = splitSeconds(ticks, unit);
  const seconds = instant + zone.offsetAt(instant);
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const time = seconds - days * SECONDS_PER_DAY;
  const clock = `${pad(Math.floor(time / 3600))}:${pad(Math.floor(time / 60) % 60)}:${pad(time % 60)}`;
  const fraction = rest === 0 ? '' : `.${pad(rest, FRACTION_DIGITS[unit]).replace(/0+$/, '')}`;
  return `${formatDate(days)} ${clock}${fraction}`;
}

const DATE = String.raw`(\d{4}|[+-]\d{4,7})-(\d\d?)-(\d\d?)`;
const TIME = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?`;
const OFFSET = String.raw`(Z|UTC)|([+-])(\d\d)(?::?(\d\d))?`;
const DATE_TEXT = new RegExp(`^${DATE}$`);
const TIMESTAMP_TEXT = new RegExp(`^${DATE}(?:[T ]${TIME} ?(?:${OFFSET})?)?$`);

/** Days since 1970 for `2024-01-31`, or null. */
export function parseDate(text: string): number | null {
  const match = DATE_TEXT.exec(text);
  return match && matchedDays(match);
}

function matchedDays([, ...parts]: RegExpExecArray): number | null {
  const [year, month, day] = [Number(parts[0]), Number(parts[1]), Number(parts[2])];
  const days = dateFrom(year, month, day);
  return days !== null && days === (days | 0) ? days : null;
}

/** Reads ISO 8601, or returns null. A time with no offset is in `zone`; finer digits are cut. */
export function parseTimestamp(text: string, unit: TimeUnit, zone: TimeZone): Wide | null {
  const match = TIMESTAMP_TEXT.exec(text);
  const days = match && matchedDays(match);
  if (match === null || days === null) return null;
  const [hours, minutes, seconds] = [4, 5, 6].map((group) => Number(match[group] ?? 0));
  if (hours > 23 || minutes > 59 || seconds > 59) return null;
  const [fraction = '', utc, sign, offsetHours, offsetMinutes = '0'] = match.slice(7);
  const clock = days * SECONDS_PER_DAY + hours * 3600 + minutes * 60 + seconds;

  let instant = utc || sign ? clock : zone.instantOf(clock);
  if (sign) {
    if (Number(offsetHours) > 18 || Number(offsetMinutes) > 59) return null;
    instant -= Number(`${sign}1`) * (Number(offsetHours) * 3600 + Number(offsetMinutes) * 60);
  }
  const digits = FRACTION_DIGITS[unit];
  return joinSeconds(instant, Number(fraction.slice(0, digits).padEnd(digits, '0')), unit);
}
