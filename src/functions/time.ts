/** Dates and times. Calendar fields and text are in the session's time zone. */
import { Column, operandSyntax } from '../column/column.js';
import type { ColumnLike } from '../column/typing.js';
import { apply, type From, type Strict } from './apply.js';
import {
  asNumber,
  asOperand,
  type Given,
  type Named,
  type NumberLike,
  optional,
  type TextLike,
} from './constants.js';

/** A unit from a column may be unknown, which gives null. */
type Truncated<C, U> = Strict<U extends string ? Date : Date | null, C | Given<U>>;
type TimestampFields = readonly [
  year: NumberLike,
  month: NumberLike,
  day: NumberLike,
  hour: NumberLike,
  minute: NumberLike,
  second: NumberLike,
  zone?: TextLike,
];

/** The year. */
export function year<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('year', [column]);
}

/** The quarter, from 1 to 4. */
export function quarter<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('quarter', [column]);
}

/** The month, from 1 to 12. */
export function month<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('month', [column]);
}

/** The day of the month, from 1. */
export function dayOfMonth<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('dayofmonth', [column]);
}

/** The same as `dayOfMonth`. */
export function day<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('day', [column]);
}

/** The day of the week, from 1 for Sunday to 7 for Saturday. */
export function dayOfWeek<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('dayofweek', [column]);
}

/** The day of the week, from 0 for Monday to 6 for Sunday. */
export function weekday<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('weekday', [column]);
}

/** The day of the year, from 1. */
export function dayOfYear<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('dayofyear', [column]);
}

/** The ISO week, from 1 to 53. */
export function weekOfYear<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('weekofyear', [column]);
}

/** The hour, from 0 to 23. */
export function hour<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('hour', [column]);
}

/** The minute, from 0 to 59. */
export function minute<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('minute', [column]);
}

/** The whole second, from 0 to 59. */
export function second<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('second', [column]);
}

/** A field by name, such as `'year'` or `'doy'`. `'second'` includes the fraction. */
export function extract<C extends ColumnLike>(field: string, column: C): Strict<number, C> {
  return apply('extract', [asOperand(field), column]);
}

/** The timestamp at which the unit starts, from `'year'` down to `'microsecond'`. */
export function dateTrunc<U extends TextLike, C extends ColumnLike>(
  unit: U,
  column: C,
): Truncated<C, U> {
  return apply('date_trunc', [asOperand(unit), column]);
}

/** The first date of the `'year'`, `'quarter'`, `'month'` or `'week'`. */
export function trunc<C extends ColumnLike, U extends TextLike>(
  column: C,
  unit: U,
): Truncated<C, U> {
  return apply('trunc', [column], unit);
}

/** The date so many days later. */
export function dateAdd<C extends ColumnLike, N extends NumberLike>(
  column: C,
  days: N,
): Strict<Date, C | Named<N>> {
  return apply('date_add', [column, asNumber(days)]);
}

/** The date so many days earlier. */
export function dateSub<C extends ColumnLike, N extends NumberLike>(
  column: C,
  days: N,
): Strict<Date, C | Named<N>> {
  return apply('date_sub', [column, asNumber(days)]);
}

/** The date so many months later, or the last of that month if it is too short. */
export function addMonths<C extends ColumnLike, N extends NumberLike>(
  column: C,
  months: N,
): Strict<Date, C | Named<N>> {
  return apply('add_months', [column, asNumber(months)]);
}

/** The last date of the month. */
export function lastDay<C extends ColumnLike>(column: C): Strict<Date, C> {
  return apply('last_day', [column]);
}

/** The days from `start` to `end`. */
export function dateDiff<E extends ColumnLike, S extends ColumnLike>(
  end: E,
  start: S,
): Strict<number, E | S> {
  return apply('datediff', [end, start]);
}

/** The months from `start` to `end`, with a fraction of 31 days, by default rounded to 8 digits. */
export function monthsBetween<E extends ColumnLike, S extends ColumnLike>(
  end: E,
  start: S,
  roundOff?: boolean,
): Strict<number, E | S> {
  return apply('months_between', [end, start], ...optional(roundOff));
}

/** The timestamp so many units later. Days and longer units keep the time on the wall clock. */
export function timestampAdd<N extends NumberLike, C extends ColumnLike>(
  unit: string,
  count: N,
  column: C,
): Strict<Date, C | Named<N>> {
  return apply('timestampadd', [asOperand(unit), asNumber(count), column]);
}

/** The whole units from `start` to `end`, on the wall clock. */
export function timestampDiff<S extends ColumnLike, E extends ColumnLike>(
  unit: string,
  start: S,
  end: E,
): Strict<number, S | E> {
  return apply('timestampdiff', [asOperand(unit), start, end]);
}

/** The date with these fields. One that does not exist is an error. */
export function makeDate<
  const N extends readonly [year: NumberLike, month: NumberLike, day: NumberLike],
>(...fields: N): Strict<Date, Named<N[number]>> {
  return apply('make_date', fields.map(asNumber));
}

/** The timestamp with these fields, in the zone or else the session's. Seconds may have a fraction. */
export function makeTimestamp<const N extends TimestampFields>(
  ...fields: N
): Strict<Date, Named<N[0 | 1 | 2 | 3 | 4 | 5]> | Given<N[6]>> {
  return apply('make_timestamp', fields.slice(0, 6).map(asNumber), ...optional(fields[6]));
}

/** Converts to a date, by the pattern or else as a cast does. Bad text is an error. */
export function toDate<C extends ColumnLike, P extends TextLike = never>(
  column: C,
  pattern?: P,
): Strict<Date, C | Given<P>> {
  return apply('to_date', [column], ...optional(pattern));
}

/** Converts to a timestamp, by the pattern or else as a cast does. Bad text is an error. */
export function toTimestamp<C extends ColumnLike, P extends TextLike = never>(
  column: C,
  pattern?: P,
): Strict<Date, C | Given<P>> {
  return apply('to_timestamp', [column], ...optional(pattern));
}

/** As `toTimestamp`, but bad text gives null. */
export function tryToTimestamp<C extends ColumnLike, P extends TextLike = never>(
  column: C,
  pattern?: P,
): From<Date | null, C | Given<P>> {
  return apply('try_to_timestamp', [column], ...optional(pattern));
}

/** Writes by a pattern such as `'yyyy-MM-dd HH:mm'`, in English. */
export function dateFormat<C extends ColumnLike, P extends TextLike>(
  column: C,
  pattern: P,
): Strict<string, C | Given<P>> {
  return apply('date_format', [column], pattern);
}

/** The timestamp whose UTC clock shows what the zone's clock shows at this one. */
export function fromUtcTimestamp<C extends ColumnLike, Z extends TextLike>(
  column: C,
  zone: Z,
): Strict<Date, C | Given<Z>> {
  return apply('from_utc_timestamp', [column], zone);
}

/** The timestamp at which the zone's clock shows what the UTC clock shows at this one. */
export function toUtcTimestamp<C extends ColumnLike, Z extends TextLike>(
  column: C,
  zone: Z,
): Strict<Date, C | Given<Z>> {
  return apply('to_utc_timestamp', [column], zone);
}

/** Whole seconds since 1970. Text is read by the pattern, by default `'yyyy-MM-dd HH:mm:ss'`. */
export function unixTimestamp<C extends ColumnLike, P extends TextLike = never>(
  column: C,
  pattern?: P,
): Strict<number, C | Given<P>> {
  return apply('unix_timestamp', [column], ...optional(pattern));
}

/** Whole milliseconds since 1970. */
export function unixMillis<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('unix_millis', [column]);
}

/** Whole microseconds since 1970. */
export function unixMicros<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('unix_micros', [column]);
}

/** Writes seconds since 1970 by the pattern, by default `'yyyy-MM-dd HH:mm:ss'`. */
export function fromUnixtime<C extends ColumnLike, P extends TextLike = never>(
  column: C,
  pattern?: P,
): Strict<string, C | Given<P>> {
  return apply('from_unixtime', [column], ...optional(pattern));
}

/** The timestamp so many seconds after 1970, with any fraction. NaN and infinities give null. */
export function timestampSeconds<C extends ColumnLike>(column: C): From<Date | null, C> {
  return apply('timestamp_seconds', [column]);
}

/** The timestamp so many milliseconds after 1970. */
export function timestampMillis<C extends ColumnLike>(column: C): Strict<Date, C> {
  return apply('timestamp_millis', [column]);
}

/** The timestamp so many microseconds after 1970. */
export function timestampMicros<C extends ColumnLike>(column: C): Strict<Date, C> {
  return apply('timestamp_micros', [column]);
}

/** The time at which this column is built. */
export function currentTimestamp(): Column<Date> {
  return new Column<Date>(operandSyntax(new Date())).as('current_timestamp()');
}

/** The date, in the session's zone, on which this column is built. */
export function currentDate(): Column<Date> {
  return apply('to_date', [], new Date()).as('current_date()');
}
