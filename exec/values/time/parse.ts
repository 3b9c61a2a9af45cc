/** Reads text by a datetime pattern. All of it must match, and name a time that exists. */
import type { Letters, PatternPart } from '../../../planner/time/pattern.js';
import { fixedOffset } from '../../../planner/time/zone-names.js';
import { DATE_FIELDS, dateFrom, yearOf, SECONDS_PER_DAY } from './calendar.js';
import { eraNames, MONTH_NAMES, namesFor, offsetForm } from './format.js';
import { TimeZone } from './zone.js';

export type Instant = Readonly<{ seconds: number; nanos: number }>;
export type TimeParser = (text: string) => Instant | null;

type DateSlot = 'era' | 'year' | 'month' | 'day' | 'doy';
type Slot = DateSlot | 'hour' | 'hour12' | 'pm' | 'minute' | 'second' | 'nanos' | 'offset';
type Found = Partial<Record<Slot, number>> & { zone?: TimeZone };

/** One group of the regular expression. `read` gives nothing for a value that is out of range. */
interface Capture {
  readonly source: string;
  readonly slot: keyof Found;
  readonly read: (text: string) => number | TimeZone | undefined;
  readonly digits?: 'fixed' | 'varying';
}

/** The slot, the lowest and the highest value. A clock hour wraps, so that 12 or 24 is 0. */
const NUMBERS: Record<string, readonly [Slot, number, number]> = {
  M: ['month', 1, 12],
  L: ['month', 1, 12],
  d: ['day', 1, 31],
  D: ['doy', 1, 366],
  H: ['hour', 0, 23],
  k: ['hour', 1, 24],
  K: ['hour12', 0, 11],
  h: ['hour12', 1, 12],
  m: ['minute', 0, 59],
  s: ['second', 0, 59],
};
const OFFSET_DIGITS = [
  String.raw`\d\d(?:\d\d)?`,
  String.raw`\d{4}`,
  String.raw`\d\d:\d\d`,
  String.raw`\d{4}(?:\d\d)?`,
  String.raw`\d\d:\d\d(?::\d\d)?`,
];

export function zoneOrNothing(name: string): TimeZone | undefined {
  try {
    return TimeZone.named(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function timeParser(parts: readonly PatternPart[], zone: TimeZone): TimeParser {
  const byPart = parts.map((part) => (part.kind === 'letters' ? captureFor(part) : undefined));
  const sources = parts.map((part, i) => sourceOf(part, byPart[i], byPart[i + 1]));
  const expression = new RegExp(`^${sources.join('')}$`, 'i');
  const captures = byPart.filter((capture) => capture !== undefined);
  return (text) => {
    const match = expression.exec(text);
    const found = match && collect(captures, match);
    return found && resolve(found, zone);
  };
}

function sourceOf(part: PatternPart, capture?: Capture, next?: Capture): string {
  if (part.kind === 'text') return part.text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (!capture) return part.kind === 'open' ? '(?:' : ')?';
  // Only a field of fixed width may take digits from the one before: anything else is a guess.
  const takesAll = capture.digits === 'varying' && next?.digits !== 'fixed';
  return `(${capture.source})${takesAll && capture.slot !== 'nanos' ? '(?!\\d)' : ''}`;
}

function captureFor(part: Letters): Capture {
  const { letter, count } = part;
  if ('ML'.includes(letter) && count > 2) return named('month', namesFor(MONTH_NAMES, count), 1);
  if ('XxZ'.includes(letter)) return offsetCapture(part);
  switch (letter) {
    case 'G':
      return named('era', eraNames(count), 0);
    case 'y':
      return yearCapture(count);
    case 'a':
      return named('pm', ['AM', 'PM'], 0);
    case 'S': {
      const read = (text: string): number => Number(text.padEnd(9, '0'));
      return { source: `\\d{1,${count}}`, slot: 'nanos', read, digits: 'varying' };
    }
    case 'V':
      return { source: String.raw`[\w/+:-]+`, slot: 'zone', read: zoneOrNothing };
    default:
      return numberCapture(part);
  }
}

function named(slot: Slot, names: readonly string[], first: number): Capture {
  const lower = names.map((name) => name.toLowerCase());
  return {
    source: names.join('|'),
    slot,
    read: (text) => lower.indexOf(text.toLowerCase()) + first,
  };
}

function numberCapture({ letter, count }: Letters): Capture {
  const [slot, lowest, highest] = NUMBERS[letter];
  const read = (text: string): number | undefined => {
    const value = Number(text);
    if (value < lowest || value > highest) return undefined;
    return letter === 'h' || letter === 'k' ? value % highest : value;
  };
  if (count === String(highest).length) {
    return { source: `\\d{${count}}`, slot, read, digits: 'fixed' };
  }
  return { source: `\\d{${count},9}`, slot, read, digits: 'varying' };
}

function yearCapture(count: number): Capture {
  const slot = 'year';
  if (count === 2) {
    return { source: '\\d\\d', slot, read: (text) => 2000 + Number(text), digits: 'fixed' };
  }
  if (count < 4) return { source: `-?\\d{${count},9}`, slot, read: Number, digits: 'varying' };
  const source = `\\d{${count}}|\\+\\d{${count + 1},9}|-\\d{${count},9}`;
  return { source, slot, read: Number, digits: 'fixed' };
}

function offsetCapture(part: Letters): Capture {
  const { count, z } = offsetForm(part);
  const source = `${z ? 'Z|' : ''}[+-]${OFFSET_DIGITS[count - 1]}`;
  return { source, slot: 'offset', read: (text) => fixedOffset(text.toUpperCase()) };
}

/** Null if a value is out of range, or a field is given twice with two values. */
function collect(captures: readonly Capture[], match: RegExpExecArray): Found | null {
  const found: Record<string, number | TimeZone> = {};
  for (const [i, { slot, read }] of captures.entries()) {
    if (match[i + 1] === undefined) continue;
    const value = read(match[i + 1]);
    if (value === undefined || !agrees(found[slot], value)) return null;
    found[slot] = value;
  }
  return found;
}

function agrees<T>(given: T | undefined, actual: T): boolean {
  return given === undefined || given === actual;
}

function resolve(found: Found, sessionZone: TimeZone): Instant | null {
  const { minute = 0, second = 0, nanos = 0, offset, zone = sessionZone } = found;
  const [days, hour] = [resolveDate(found), resolveHour(found)];
  if (days === null || hour === null) return null;
  const clock = days * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
  return { seconds: offset === undefined ? zone.instantOf(clock) : clock - offset, nanos };
}

function resolveDate({ era, year: written = 1970, month, day, doy }: Found): number | null {
  if (era !== undefined && written < 1) return null;
  const year = era === 0 ? 1 - written : written;
  if (doy === undefined) return dateFrom(year, month ?? 1, day ?? 1);
  const days = dateFrom(year, 1, 1)! + doy - 1;
  const fits = agrees(month, DATE_FIELDS.month(days)) && agrees(day, DATE_FIELDS.day(days));
  return fits && yearOf(days) === year ? days : null;
}

function resolveHour({ hour, hour12, pm }: Found): number | null {
  if (hour === undefined) return (hour12 ?? 0) + (pm ?? 0) * 12;
  return agrees(hour12, hour % 12) && agrees(pm, Number(hour >= 12)) ? hour : null;
}
