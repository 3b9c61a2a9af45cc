/** Taking dates and timestamps apart, and putting them together. */
import type { Call, Literal } from '../../../planner/expressions/expression.js';
import { FIELDS, isDateField } from '../../../planner/time/units.js';
import { type DecimalType, isFloat } from '../../../planner/types/data-type.js';
import { fitsInt64, type Wide } from '../../columns/wide.js';
import { formatDecimal, powerOfTen, rescale } from '../../values/decimal.js';
import {
  CLOCK_FIELDS,
  DATE_FIELDS,
  dateFrom,
  weekdayOf,
  SECONDS_PER_DAY,
} from '../../values/time/calendar.js';
import type { TimeZone } from '../../values/time/zone.js';
import { failure, type KernelFactory, lift } from '../kernel.js';
import { timeArithmeticKernels } from './arithmetic.js';
import {
  checkedDays,
  countOf,
  NANOS_PER_SECOND,
  nanosIn,
  outOfRange,
  overDays,
  overInstants,
  secondsIn,
  toInstants,
  zoneFinder,
} from './parts.js';
import { timeTextKernels } from './text.js';

const MICROS_PER_SECOND = 1e6;
const MICRO_DIGITS = 6;

function dateField(read: (days: number) => number): KernelFactory {
  return (call, { zone }) => overDays(call, zone, read);
}

function clockField(read: (clock: number) => number): KernelFactory {
  return (call, { zone }) => overInstants(call, (seconds: number) => read(zone.clockAt(seconds)));
}

const secondWithFraction: KernelFactory = (call, { zone }) => {
  const perSecond = 10 ** (call.type as DecimalType).scale;
  return overInstants(call, (seconds: number, nanos: number) => {
    const whole = CLOCK_FIELDS.second(zone.clockAt(seconds));
    return whole * perSecond + nanos / (NANOS_PER_SECOND / perSecond);
  });
};

const extract: KernelFactory = (call, environment) => {
  const name = FIELDS.find((call.args[0] as Literal).value as string)!;
  let factory = secondWithFraction;
  if (isDateField(name)) factory = dateField(DATE_FIELDS[name]);
  else if (name !== 'second') factory = clockField(CLOCK_FIELDS[name]);
  const kernel = factory({ ...call, name: `extract ${name}` }, environment);
  return ([, column], length, allocator) => kernel([column], length, allocator);
};

function validDate(call: Call, year: number, month: number, day: number): number {
  const days = dateFrom(year, month, day);
  if (days !== null) return checkedDays(call, days);
  const value = `${year}-${month}-${day}`;
  throw failure(call, 'INVALID_DATETIME', `There is no date ${value}.`, value);
}

/** As in Spark, a second of exactly 60 is the start of the next minute. */
function validTime(call: Call, hour: number, minute: number, micros: Wide): number {
  const isValid = hour >= 0 && hour < 24 && minute >= 0 && minute < 60;
  if (isValid && micros >= 0 && micros <= 60 * MICROS_PER_SECOND) {
    return hour * 3600 + minute * 60 + secondsIn(micros, MICROS_PER_SECOND);
  }
  const value = `${hour}:${minute}:${formatDecimal(micros, MICRO_DIGITS)}`;
  throw failure(call, 'INVALID_DATETIME', `There is no time ${value}.`, value);
}

const makeDate: KernelFactory = (call) =>
  lift(call.name, call.type, (year: number, month: number, day: number) =>
    validDate(call, year, month, day),
  );

type TimestampFields = [number, number, number, number, number, Wide, string?];

const makeTimestamp: KernelFactory = (call, { zone }) => {
  const find = zoneFinder(call);
  return toInstants(
    call,
    (...[year, month, day, hour, minute, micros, name]: TimestampFields) => {
      const midnight = validDate(call, year, month, day) * SECONDS_PER_DAY;
      const clock = midnight + validTime(call, hour, minute, micros);
      return (name === undefined ? zone : find(name)).instantOf(clock);
    },
    (...fields: TimestampFields) => nanosIn(fields[5], MICROS_PER_SECOND),
  );
};

function zoneShift(shift: (zone: TimeZone, seconds: number) => number): KernelFactory {
  return (call) => {
    const find = zoneFinder(call);
    return toInstants(
      call,
      (seconds: number, _nanos: number, name: string) => shift(find(name), seconds),
      (_seconds: number, nanos: number) => nanos,
    );
  };
}

function toCount(perSecond: number): KernelFactory {
  const nanosEach = NANOS_PER_SECOND / perSecond;
  return (call) =>
    overInstants(call, (seconds: number, nanos: number) =>
      countOf(seconds, perSecond, Math.floor(nanos / nanosEach)),
    );
}

function fromCount(perSecond: number): KernelFactory {
  return (call) =>
    toInstants(
      call,
      (count: Wide) => secondsIn(count, perSecond),
      (count: Wide) => nanosIn(count, perSecond),
    );
}

function floatMicros(call: Call, seconds: number): Wide | null {
  if (!Number.isFinite(seconds)) return null;
  const micros = Math.trunc(seconds * MICROS_PER_SECOND);
  if (Math.abs(micros) >= 2 ** 63) throw outOfRange(call, seconds);
  return Number.isSafeInteger(micros) ? micros : BigInt(micros);
}

function decimalMicros(call: Call, unscaled: bigint, scale: number): Wide {
  if (scale > MICRO_DIGITS && unscaled % powerOfTen(scale - MICRO_DIGITS) !== 0n) {
    const value = formatDecimal(unscaled, scale);
    throw failure(call, 'INVALID_DATETIME', `${value} is finer than a microsecond.`, value);
  }
  const micros = rescale(unscaled, scale, MICRO_DIGITS);
  if (!fitsInt64(micros)) throw outOfRange(call, formatDecimal(unscaled, scale));
  return micros;
}

const timestampSeconds: KernelFactory = (call, environment) => {
  const [{ type }] = call.args;
  if (isFloat(type)) {
    return lift(call.name, call.type, (seconds: number) => floatMicros(call, seconds), true);
  }
  if (type.kind !== 'decimal') return fromCount(1)(call, environment);
  return lift(call.name, call.type, (value: Wide) =>
    decimalMicros(call, BigInt(value), type.scale),
  );
};

export const timeKernels: Record<string, KernelFactory> = {
  year: dateField(DATE_FIELDS.year),
  quarter: dateField(DATE_FIELDS.quarter),
  month: dateField(DATE_FIELDS.month),
  day: dateField(DATE_FIELDS.day),
  dayofmonth: dateField(DATE_FIELDS.day),
  dayofweek: dateField(DATE_FIELDS.dayofweek),
  weekday: dateField(weekdayOf),
  dayofyear: dateField(DATE_FIELDS.doy),
  weekofyear: dateField(DATE_FIELDS.week),
  hour: clockField(CLOCK_FIELDS.hour),
  minute: clockField(CLOCK_FIELDS.minute),
  second: clockField(CLOCK_FIELDS.second),
  extract,
  make_date: makeDate,
  make_timestamp: makeTimestamp,
  from_utc_timestamp: zoneShift((zone, seconds) => zone.clockAt(seconds)),
  to_utc_timestamp: zoneShift((zone, seconds) => zone.instantOf(seconds)),
  unix_millis: toCount(1000),
  unix_micros: toCount(MICROS_PER_SECOND),
  timestamp_seconds: timestampSeconds,
  timestamp_millis: fromCount(1000),
  timestamp_micros: fromCount(MICROS_PER_SECOND),
  ...timeArithmeticKernels,
  ...timeTextKernels,
};
