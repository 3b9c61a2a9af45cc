/** The text that a cast takes. It is all that a file may hold, and the looser forms of Spark's casts. */
import type { DataType } from '../../../planner/types/data-type.js';
import type { Wide } from '../../columns/wide.js';
import { type Parser, parserFor } from '../../values/parse.js';
import { zoneOrNothing } from '../../values/time/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { parseDate, parseTimestamp, type TimeUnit } from '../../values/time/iso.js';

const SPACE = 0x20;
const DELETE = 0x7f;

/** A year alone, or with its month, stands for its first day. */
const DAY = String.raw`([+-]?)(\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](.*))?)?)?`;
const LOOSE_DATE = new RegExp(`^${DAY}$`, 's');
/** Only a time with seconds may have a zone. */
const LOOSE_TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;
/** Java's literals for a double and a float. */
const TYPE_SUFFIX = /(?<=[\d.])[df]$/i;

export function textCast(to: DataType, zone: TimeZone): Parser {
  const strict = parserFor(to, zone, true);
  const loose = looseParser(to, zone, strict);
  return (given) => {
    const text = trimmed(given);
    return strict(text) ?? loose(text);
  };
}

function looseParser(to: DataType, zone: TimeZone, strict: Parser): Parser {
  if (to.kind === 'date') return (text) => parseDate(splitDate(text)?.date ?? '');
  if (to.kind === 'timestamp') return (text) => looseTimestamp(text, to.unit, zone);
  if (to.kind === 'float32' || to.kind === 'float64')
    return (text) => strict(text.replace(TYPE_SUFFIX, ''));
  return () => null;
}

/** Drops spaces and ASCII's control characters, but not the wider spaces of Unicode. */
function trimmed(text: string): string {
  const isBlank = (at: number): boolean =>
    text.charCodeAt(at) <= SPACE || text.charCodeAt(at) === DELETE;
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (start < end && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

/** The date in ISO 8601, and whatever follows it. */
function splitDate(text: string): Readonly<{ date: string; rest?: string }> | undefined {
  const [, sign, year, month = '1', day = '1', rest] = LOOSE_DATE.exec(text) ?? [];
  return year === undefined ? undefined : { date: `${sign || '+'}${year}-${month}-${day}`, rest };
}

function looseTimestamp(text: string, unit: TimeUnit, usual: TimeZone): Wide | null {
  const parts = splitDate(text);
  const time = parts && LOOSE_TIME.exec(parts.rest ?? '0');
  if (!parts || !time) return null;
  const [, hours, minutes = '0', seconds = '0', fraction = '', named] = time;
  const zone = named === undefined ? usual : zoneOrNothing(trimmed(named));
  const clock = [hours, minutes, seconds].map((part) => part.padStart(2, '0')).join(':');
  return zone
    ? parseTimestamp(`${parts.date} ${clock}.${fraction.padEnd(9, '0').slice(0, 9)}`, unit, zone)
    : null;
}
