/** Conversions between the types of fixed width, and from text to them. */
import {
  type DataType,
  decimal,
  type DecimalType,
  INT64,
  isFloat,
  MAX_PRECISION,
  type TimestampType,
} from '../../../planner/types/data-type.js';
import { fitsInt64, narrowed, type Wide } from '../../columns/wide.js';
import { formatDecimal, parseDecimal, powerOfTen, toDecimal } from '../../values/decimal.js';
import { fitsInteger } from '../../values/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { SECONDS_PER_DAY } from '../../values/time/calendar.js';
import { joinSeconds, splitSeconds, TICKS_PER_MS } from '../../values/time/iso.js';
import { textCast } from './text.js';

/** `convert` returns null for a value that does not convert, which a `total` one never does. */
export type ScalarCast = Readonly<{ convert: (value: never) => Wide | null; total?: boolean }>;

export function scalarCast(from: DataType, to: DataType, zone: TimeZone): ScalarCast {
  if (from.kind === 'string') return { convert: textCast(to, zone) };
  if (from.kind === 'date' && to.kind === 'timestamp') {
    return {
      convert: (days: number) => joinSeconds(zone.instantOf(days * SECONDS_PER_DAY), 0, to.unit),
    };
  }
  if (from.kind === 'timestamp') return fromTimestamp(from, to, zone);
  if (to.kind === 'boolean') return { convert: (value: Wide) => Number(value !== 0), total: true };
  if (to.kind === 'timestamp') return toTimestamp(from, to);
  if (isFloat(from)) return fromFloat(to);
  return fromExact(from.kind === 'decimal' ? from.scale : 0, from, to);
}

function within(value: Wide | null, fits: (value: Wide) => boolean): Wide | null {
  return value !== null && fits(value) ? value : null;
}

/** As a number, a timestamp is its seconds: the decimal whose unscaled value is its ticks. */
function asSeconds({ unit }: TimestampType): DecimalType {
  return decimal(MAX_PRECISION, Math.round(Math.log10(TICKS_PER_MS[unit])) + 3);
}

/** A number is seconds. As in Spark, what is finer than a tick is cut off. */
function toTimestamp(from: DataType, to: TimestampType): ScalarCast {
  const perSecond = powerOfTen(asSeconds(to).scale);
  if (isFloat(from))
    return { convert: (seconds: number) => wholePart(seconds * Number(perSecond), INT64) };
  const divisor = powerOfTen(from.kind === 'decimal' ? from.scale : 0);
  return {
    convert: (value: Wide) => within(narrowed((BigInt(value) * perSecond) / divisor), fitsInt64),
  };
}

function fromTimestamp(from: TimestampType, to: DataType, zone: TimeZone): ScalarCast {
  if (isFloat(to) || to.kind === 'decimal') return fromExact(asSeconds(from).scale, from, to);
  return {
    convert: (ticks: Wide) => {
      const [seconds, rest] = splitSeconds(ticks, from.unit);
      if (to.kind === 'date')
        return Math.floor((seconds + zone.offsetAt(seconds)) / SECONDS_PER_DAY);
      if (to.kind !== 'timestamp') return fitsInteger(seconds, to) ? seconds : null;
      const converted = Math.floor((rest * TICKS_PER_MS[to.unit]) / TICKS_PER_MS[from.unit]);
      return joinSeconds(seconds, converted, to.unit);
    },
  };
}

function fromFloat(to: DataType): ScalarCast {
  if (isFloat(to)) return { convert: (value: number) => value, total: true };
  if (to.kind === 'decimal')
    return { convert: (value: number) => parseDecimal(String(value), to, true) };
  return { convert: (value: number) => wholePart(value, to) };
}

function wholePart(value: number, to: DataType): Wide | null {
  if (!Number.isFinite(value)) return null;
  const whole = Math.trunc(value);
  const exact = Number.isSafeInteger(whole) ? whole : BigInt(whole);
  return fitsInteger(exact, to) ? exact : null;
}

/** From a boolean, an integer or a decimal. */
function fromExact(scale: number, from: DataType, to: DataType): ScalarCast {
  if (isFloat(to)) {
    const scaled = (value: Wide): number => Number(formatDecimal(value, scale));
    return { convert: scale === 0 ? (value: Wide) => Number(value) : scaled, total: true };
  }
  if (to.kind === 'decimal')
    return { convert: (value: Wide) => toDecimal(BigInt(value), scale, to) };
  if (to.kind === 'int64' && from.kind !== 'decimal') {
    return { convert: (value: Wide) => value, total: true };
  }
  return {
    convert: (value: Wide) => {
      const whole = scale === 0 ? value : narrowed(BigInt(value) / powerOfTen(scale));
      return fitsInteger(whole, to) ? whole : null;
    },
  };
}
