/** Writes an instant by a datetime pattern, in English. */
import type { Letters, PatternPart } from '../../../planner/time/pattern.js';
import { CLOCK_FIELDS, DATE_FIELDS, dayOfClock, weekdayOf, yearOf } from './calendar.js';
import type { TimeZone } from './zone.js';

export type TimeFormatter = (seconds: number, nanos: number) => string;
type Printer = (clock: number, nanos: number, offset: number) => string;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const QUARTER_NAMES = ['1st', '2nd', '3rd', '4th'].map((ordinal) => `${ordinal} quarter`);

const { hour, minute, second } = CLOCK_FIELDS;
const month = (clock: number): number => DATE_FIELDS.month(dayOfClock(clock));
const quarter = (clock: number): number => DATE_FIELDS.quarter(dayOfClock(clock));
const day = (clock: number): number => DATE_FIELDS.day(dayOfClock(clock));

const NUMBERS: Record<string, (clock: number) => number> = {
  M: month,
  L: month,
  Q: quarter,
  q: quarter,
  d: day,
  D: (clock) => DATE_FIELDS.doy(dayOfClock(clock)),
  F: (clock) => ((day(clock) - 1) % 7) + 1,
  H: hour,
  k: (clock) => hour(clock) || 24,
  K: (clock) => hour(clock) % 12,
  h: (clock) => hour(clock) % 12 || 12,
  m: minute,
  s: second,
};

/** Four letters ask for full names, and fewer for short ones. */
export function namesFor(names: readonly string[], count: number): readonly string[] {
  return count === 4 ? names : names.map((name) => name.slice(0, 3));
}

export function eraNames(count: number): readonly string[] {
  return count === 4 ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD'];
}

/** `Z` is another spelling of two of the forms of `x` and `X`. */
export function offsetForm({ letter, count }: Letters): Readonly<{ count: number; z: boolean }> {
  if (letter !== 'Z') return { count, z: letter === 'X' };
  return count === 5 ? { count, z: true } : { count: 2, z: false };
}

export function timeFormatter(parts: readonly PatternPart[], zone: TimeZone): TimeFormatter {
  const hasEra = parts.some((part) => part.kind === 'letters' && part.letter === 'G');
  const printers = parts.map((part): Printer => {
    if (part.kind === 'letters') return printerFor(part, hasEra, zone);
    const text = part.kind === 'text' ? part.text : '';
    return () => text;
  });
  return (seconds, nanos) => {
    const offset = zone.offsetAt(seconds);
    let text = '';
    for (const print of printers) text += print(seconds + offset, nanos, offset);
    return text;
  };
}

function printerFor(part: Letters, hasEra: boolean, zone: TimeZone): Printer {
  const { letter, count } = part;
  if ('ML'.includes(letter) && count > 2) {
    return naming(namesFor(MONTH_NAMES, count), (clock) => month(clock) - 1);
  }
  if ('Qq'.includes(letter) && count > 2) {
    const names = count === 4 ? QUARTER_NAMES : ['Q1', 'Q2', 'Q3', 'Q4'];
    return naming(names, (clock) => quarter(clock) - 1);
  }
  if ('XxZ'.includes(letter)) return offsetPrinter(part);
  switch (letter) {
    case 'G':
      return naming(eraNames(count), (clock) => Number(yearOf(dayOfClock(clock)) > 0));
    case 'y':
      return (clock) => formatYear(yearOf(dayOfClock(clock)), count, hasEra);
    case 'E':
      return naming(namesFor(DAY_NAMES, count), (clock) => weekdayOf(dayOfClock(clock)));
    case 'a':
      return naming(['AM', 'PM'], (clock) => Number(hour(clock) >= 12));
    case 'S':
      return (_, nanos) => padded(nanos, 9).slice(0, count);
    case 'V':
      return () => zone.name;
    default: {
      const read = NUMBERS[letter];
      return (clock) => padded(read(clock), count);
    }
  }
}

function naming(names: readonly string[], position: (clock: number) => number): Printer {
  return (clock) => names[position(clock)];
}

function padded(value: number, digits: number): string {
  return String(value).padStart(digits, '0');
}

function formatYear(proleptic: number, count: number, hasEra: boolean): string {
  const year = hasEra && proleptic < 1 ? 1 - proleptic : proleptic;
  if (count === 2) return padded(Math.abs(year) % 100, 2);
  const digits = padded(Math.abs(year), count);
  if (year < 0) return `-${digits}`;
  return count >= 4 && digits.length > count ? `+${digits}` : digits;
}

function offsetPrinter(part: Letters): Printer {
  const { count, z } = offsetForm(part);
  const separator = count === 3 || count === 5 ? ':' : '';
  return (_clock, _nanos, offset) => {
    const size = Math.abs(offset);
    const fields = [hour(size)];
    if (count > 1 || minute(size) > 0) fields.push(minute(size));
    if (count > 3 && second(size) > 0) fields.push(second(size));
    const isZero = fields.every((value) => value === 0);
    if (isZero && z) return 'Z';
    const sign = offset < 0 && !isZero ? '-' : '+';
    return sign + fields.map((value) => padded(value, 2)).join(separator);
  };
}
