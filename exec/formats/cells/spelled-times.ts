/** Dates and times as people write them, respelled as ISO 8601 for the one parser of that. */
import { splitPattern } from '../../../planner/time/pattern.js';
import { MONTH_NAMES } from '../../values/time/format.js';
import { type TimeParser, timeParser } from '../../values/time/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { dateFrom } from '../../values/time/calendar.js';

/** The date if its day comes before its month, and if after. Most forms give the same for both. */
export type TimeReadings = Readonly<{ dayFirst?: string; monthFirst?: string; isDotted?: boolean }>;

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const MONTH = String.raw`(?<month>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const CLOCK =
  /^(?:T|:|,? +(?:at +)?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)?\s*(?:([ap])\.?m\.?)?\s*(.*)$/i;
const ZONE = /^(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-]\d\d(?::?\d\d)?))?(?: UTC| \([a-z ]+\))?$/i;
/** As in POSIX, 68 is 2068 and 69 is 1969. */
const CENTURY_PIVOT = 69;
const MAX_LENGTH = 80;

/** `first` and `second` are day and month, in an order that the form does not tell. */
const DATES = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`,
  String.raw`(?<first>\d\d?)(?<mark>[-/.])(?<second>\d\d?)\k<mark>(?<year>\d{4})`,
  // With other marks, three short numbers are as likely a version, or a date with its year first.
  String.raw`(?<first>\d\d?)/(?<second>\d\d?)/(?<year>\d\d)`,
  String.raw`(?<first>\d\d)(?<mark>\.)(?<second>\d\d)\.(?<year>\d\d)`,
  String.raw`${DAY}[-/ ]${MONTH},?[-/ ]${YEAR}`,
  String.raw`${MONTH}[-/ ] ?${DAY},?[-/ ]${YEAR}`,
  String.raw`(?<year>\d{4})[-/ ]${MONTH}[-/ ]${DAY}`,
].map((date) => new RegExp(String.raw`^${date}(?<rest>$|\D.*$)`, 'i'));

const MONTHS = new Map([
  ['sept', 9],
  ...MONTH_NAMES.flatMap((name, i) =>
    [name, name.slice(0, 3)].map((each) => [each.toLowerCase(), i + 1] as const),
  ),
]);

export function timeReadings(given: string): TimeReadings {
  const parts =
    given.length > MAX_LENGTH
      ? undefined
      : dateParts(given.trim().replace(WEEKDAY, '').replace(COMPACT, '$1-$2-$3T$4:$5:$6'));
  const clock = parts && isoClock(parts.rest);
  if (parts === undefined || clock === undefined) return {};
  const { first, second, month = second, day = first, mark } = parts;
  const year = fullYear(parts.year);
  const dayFirst = isoTime(year, month, day, clock);
  if (first === undefined) return { dayFirst, monthFirst: dayFirst };
  return { dayFirst, monthFirst: isoTime(year, day, month, clock), isDotted: mark === '.' };
}

function dateParts(text: string): Record<string, string> | undefined {
  for (const form of DATES) {
    const match = form.exec(text);
    if (match) return match.groups;
  }
  return undefined;
}

function fullYear(year: string): string {
  if (year.length > 2) return year;
  return `${Number(year) < CENTURY_PIVOT ? 20 : 19}${year}`;
}

function isoTime(year: string, month: string, day: string, clock: string): string | undefined {
  const number = MONTHS.get(month.toLowerCase()) ?? (/^\d/.test(month) ? Number(month) : 0);
  const exists = dateFrom(Number(year), number, Number(day)) !== null;
  return exists ? `${year}-${number}-${day}${clock}` : undefined;
}

/** What follows the date, which may be nothing. */
function isoClock(text: string): string | undefined {
  if (text === '') return '';
  const match = CLOCK.exec(text);
  const zone = match && ZONE.exec(match[6]);
  if (!match || !zone) return undefined;
  const [, hour, minute, second = '00', fraction, half] = match;
  if (half ? Number(hour) > 12 : minute === undefined) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const offset = zone[1] ? 'Z' : (zone[2] ?? '');
  return `T${hours}:${minute ?? '00'}:${second}${fraction ? `.${fraction}` : ''}${offset}`;
}

/** The option `dateFormat`, which was checked when it was given. */
export interface DatePattern {
  readonly parse: TimeParser;
  readonly hasClock: boolean;
}

export function datePattern(pattern: string, zone: TimeZone): DatePattern {
  const parts = splitPattern(pattern, 'parse');
  if (typeof parts === 'string') throw new RangeError(`dateFormat needs ${parts}.`);
  const hasClock = parts.some((part) => part.kind === 'letters' && 'HhKk'.includes(part.letter));
  return { parse: timeParser(parts, zone), hasClock };
}

/** A pattern also settles the dates that differ from it in some detail, such as by having a time. */
export function orderOfPattern(pattern: string): 'dayFirst' | 'monthFirst' | undefined {
  const letters = pattern.replace(/'[^']*'|[^yMd]/g, '');
  if (/^d+M+y/.test(letters)) return 'dayFirst';
  return /^M+d+y/.test(letters) ? 'monthFirst' : undefined;
}
