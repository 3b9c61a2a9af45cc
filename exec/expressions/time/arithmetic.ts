/** Truncating, adding to and subtracting dates and timestamps. */
import type { Call } from '../../../planner/expressions/expression.js';
import {
  DATE_UNITS,
  type DateUnit,
  STEP_UNITS,
  TRUNCATION_UNITS,
  type Unit,
} from '../../../planner/time/units.js';
import { fitsInt64, type Wide } from '../../columns/wide.js';
import {
  addMonths,
  dayOfClock,
  dayOfMonth,
  floorMod,
  lastDayOf,
  monthsOf,
  truncateDate,
  SECONDS_PER_DAY,
} from '../../values/time/calendar.js';
import type { TimeZone } from '../../values/time/zone.js';
import type { KernelFactory } from '../kernel.js';
import {
  checkedDays,
  countOf,
  keepingLast,
  NANOS_PER_SECOND,
  nanosIn,
  outOfRange,
  overDays,
  overInstants,
  secondsIn,
  toInstants,
  unusable,
} from './parts.js';

/** A unit is `size` months, days or seconds, or one of `size` fractions of a second. */
type Span = Readonly<{ unit: Unit; of: 'months' | 'days' | 'seconds' | 'fractions'; size: number }>;

const SPANS: readonly Span[] = [
  { unit: 'year', of: 'months', size: 12 },
  { unit: 'quarter', of: 'months', size: 3 },
  { unit: 'month', of: 'months', size: 1 },
  { unit: 'week', of: 'days', size: 7 },
  { unit: 'day', of: 'days', size: 1 },
  { unit: 'hour', of: 'seconds', size: 3600 },
  { unit: 'minute', of: 'seconds', size: 60 },
  { unit: 'second', of: 'seconds', size: 1 },
  { unit: 'millisecond', of: 'fractions', size: 1e3 },
  { unit: 'microsecond', of: 'fractions', size: 1e6 },
];

function spanOf(unit: Unit | undefined): Span | undefined {
  return SPANS.find((span) => span.unit === unit);
}

function stepFinder(call: Call): (name: string) => Span {
  return keepingLast((name) => {
    const span = spanOf(STEP_UNITS.find(name));
    if (!span) throw unusable(call, `one of the units ${STEP_UNITS.choices}`, name);
    return span;
  });
}

function secondsPer({ of, size }: Span): number {
  return of === 'days' ? size * SECONDS_PER_DAY : size;
}

function truncateSeconds(seconds: number, span: Span, zone: TimeZone): number {
  if (span.of === 'fractions') return seconds;
  const clock = zone.clockAt(seconds);
  if (span.of === 'seconds' || span.unit === 'day') {
    return zone.instantFrom(seconds, clock - floorMod(clock, secondsPer(span)));
  }
  return zone.instantOf(truncateDate(dayOfClock(clock), span.unit as DateUnit) * SECONDS_PER_DAY);
}

const dateTrunc: KernelFactory = (call, { zone }) => {
  const find = keepingLast((name) => spanOf(TRUNCATION_UNITS.find(name)));
  return toInstants(
    call,
    (name: string, seconds: number) => {
      const span = find(name);
      return span ? truncateSeconds(seconds, span, zone) : null;
    },
    (name: string, _seconds: number, nanos: number) => {
      const span = find(name);
      return span?.of === 'fractions' ? nanos - (nanos % (NANOS_PER_SECOND / span.size)) : 0;
    },
  );
};

const trunc: KernelFactory = (call, { zone }) => {
  const find = keepingLast((name) => DATE_UNITS.find(name));
  const truncate = (days: number, name: string): number | null => {
    const unit = find(name);
    return unit ? checkedDays(call, truncateDate(days, unit)) : null;
  };
  return overDays(call, zone, truncate, call.nullable);
};

/** Days and months move the wall clock, and shorter units the instant. */
function addSeconds(seconds: number, count: Wide, span: Span, zone: TimeZone): number {
  if (span.of === 'fractions') return seconds + secondsIn(count, span.size);
  const steps = Number(count) * span.size;
  if (span.of === 'seconds') return seconds + steps;
  const clock = zone.clockAt(seconds);
  const today = dayOfClock(clock);
  const days = span.of === 'days' ? steps : addMonths(today, steps) - today;
  return zone.instantFrom(seconds, clock + days * SECONDS_PER_DAY);
}

const timestampAdd: KernelFactory = (call, { zone }) => {
  const find = stepFinder(call);
  return toInstants(
    call,
    (name: string, count: Wide, seconds: number) => addSeconds(seconds, count, find(name), zone),
    // The sum may be negative or pass a second, which storing it carries over.
    (name: string, count: Wide, _seconds: number, nanos: number) => {
      const { of, size } = find(name);
      return of === 'fractions' ? nanos + nanosIn(count, size) : nanos;
    },
  );
};

/** Whole months between two wall clocks. `nanos` is the end's fraction less the start's. */
function wholeMonths(start: number, end: number, nanos: number): number {
  const [from, last] = [dayOfClock(start), dayOfClock(end)];
  const time = floorMod(end, SECONDS_PER_DAY) - floorMod(start, SECONDS_PER_DAY) || nanos;
  // A last day that is not complete does not count, even if that leaves its month.
  const to = (last - from) * time < 0 ? last + Math.sign(time) : last;
  const months = monthsOf(to) - monthsOf(from);
  const further = dayOfMonth(to) - dayOfMonth(from);
  return months * further < 0 ? months - Math.sign(months) : months;
}

function wholeUnits(span: Span, start: number, end: number, nanos: number): Wide {
  if (span.of === 'months') return Math.trunc(wholeMonths(start, end, nanos) / span.size);
  // Borrowing a second gives both parts one sign, so that each rounds towards zero.
  const borrowed = (end - start) * nanos < 0 ? Math.sign(end - start) : 0;
  const seconds = end - start - borrowed;
  if (span.of !== 'fractions') return Math.trunc(seconds / secondsPer(span));
  const rest = (nanos + borrowed * NANOS_PER_SECOND) / (NANOS_PER_SECOND / span.size);
  return countOf(seconds, span.size, Math.trunc(rest));
}

const timestampDiff: KernelFactory = (call, { zone }) => {
  const find = stepFinder(call);
  return overInstants(
    call,
    (name: string, start: number, startNanos: number, end: number, endNanos: number) => {
      const nanos = endNanos - startNanos;
      const count = wholeUnits(find(name), zone.clockAt(start), zone.clockAt(end), nanos);
      if (!fitsInt64(count)) throw outOfRange(call, count);
      return count;
    },
  );
};

function fractionalMonths(end: number, start: number, zone: TimeZone): number {
  const [to, from] = [dayOfClock(zone.clockAt(end)), dayOfClock(zone.clockAt(start))];
  const months = monthsOf(to) - monthsOf(from);
  const days = dayOfMonth(to) - dayOfMonth(from);
  if (days === 0 || (lastDayOf(to) === to && lastDayOf(from) === from)) return months;
  const endTime = end - zone.instantOf(to * SECONDS_PER_DAY);
  const startTime = start - zone.instantOf(from * SECONDS_PER_DAY);
  return months + (days * SECONDS_PER_DAY + endTime - startTime) / (31 * SECONDS_PER_DAY);
}

const monthsBetween: KernelFactory = (call, { zone }) =>
  overInstants(
    call,
    (end: number, _endNanos: number, start: number, _startNanos: number, round: number = 1) => {
      const months = fractionalMonths(end, start, zone);
      return round ? Math.round(months * 1e8) / 1e8 : months;
    },
  );

function dayArithmetic(compute: (days: number, operand: number) => number): KernelFactory {
  return (call, { zone }) =>
    overDays(call, zone, (days: number, operand: Wide = 0) =>
      checkedDays(call, compute(days, Number(operand))),
    );
}

export const timeArithmeticKernels: Record<string, KernelFactory> = {
  date_trunc: dateTrunc,
  trunc,
  date_add: dayArithmetic((days, count) => days + count),
  date_sub: dayArithmetic((days, count) => days - count),
  datediff: dayArithmetic((end, start) => end - start),
  add_months: dayArithmetic(addMonths),
  last_day: dayArithmetic(lastDayOf),
  months_between: monthsBetween,
  timestampadd: timestampAdd,
  timestampdiff: timestampDiff,
};
