/**
 * Time kernels see a timestamp as two plain numbers, its whole seconds and its nanoseconds. Both
 * are exact for every value of either unit, so no row needs a bigint.
 */
import type { DataError } from '../../../planner/errors.js';
import type { Call } from '../../../planner/expressions/expression.js';
import { ZONE_NEEDED } from '../../../planner/time/zone-names.js';
import { DATE, FLOAT64, INT32, type TimestampType } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import { narrowed, readDivided, TWO_32, type Wide } from '../../columns/wide.js';
import { describeValue } from '../../values/describe.js';
import { dayOfClock } from '../../values/time/calendar.js';
import { zoneOrNothing } from '../../values/time/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { failure, type Kernel, lift, type Scalar } from '../kernel.js';

export const NANOS_PER_SECOND = 1e9;
const MILLION = 1e6;

function nanosPerTick({ unit }: TimestampType): number {
  return unit === 'us' ? 1000 : 1;
}

function split(column: Column, type: TimestampType, allocator: Allocator): [Column, Column] {
  const { length, validity } = column;
  const words = column.values as Int32Array;
  const seconds = allocator.array(Float64Array, length);
  const nanos = allocator.array(Int32Array, length);
  const tick = nanosPerTick(type);
  const perSecond = NANOS_PER_SECOND / tick;
  for (let row = 0; row < length; row++) {
    const whole = Math.floor(readDivided(words, row, MILLION) / (perSecond / MILLION));
    seconds[row] = whole;
    // The remainder fits 32 bits, so the low words alone decide it.
    nanos[row] = ((words[row * 2] - Math.imul(whole, perSecond)) | 0) * tick;
  }
  return [
    makeColumn(FLOAT64, length, { validity, values: seconds }),
    makeColumn(INT32, length, { values: nanos }),
  ];
}

function splitAll(args: readonly Column[], allocator: Allocator): Column[] {
  return args.flatMap((arg) =>
    arg.type.kind === 'timestamp' ? split(arg, arg.type, allocator) : arg,
  );
}

/** Stores an instant, cutting what is finer than the unit. Returns false if it passes 64 bits. */
function writeInstant(
  words: Int32Array,
  row: number,
  type: TimestampType,
  seconds: number,
  nanos: number,
): boolean {
  const millions = type.unit === 'us' ? seconds : seconds * 1000;
  const upper = Math.floor(millions / TWO_32);
  const low = (millions - upper * TWO_32) * MILLION + Math.floor(nanos / nanosPerTick(type));
  const high = upper * MILLION + Math.floor(low / TWO_32);
  words[row * 2] = low;
  words[row * 2 + 1] = high;
  return high === (high | 0);
}

/** Lifts a function that takes seconds and nanoseconds in place of each timestamp. */
export function overInstants(call: Call, scalar: Scalar): Kernel {
  const kernel = lift(call.name, call.type, scalar);
  return (args, length, allocator) => kernel(splitAll(args, allocator), length, allocator);
}

/** As `overInstants`, for a timestamp given as its seconds, which may be null, and nanoseconds. */
export function toInstants(call: Call, secondsOf: Scalar, nanosOf: Scalar): Kernel {
  const type = call.type as TimestampType;
  const findSeconds = lift(`${call.name} seconds`, FLOAT64, secondsOf, true);
  const findNanos = lift(`${call.name} nanos`, INT32, nanosOf);
  return (args, length, allocator) => {
    const parts = splitAll(args, allocator);
    const seconds = findSeconds(parts, length, allocator);
    const nanos = findNanos(parts, length, allocator).values;
    const values = allocator.array(Int32Array, length * 2);
    for (let row = 0; row < length; row++) {
      if (
        isNull(seconds, row) ||
        writeInstant(values, row, type, seconds.values[row], nanos[row])
      ) {
        continue;
      }
      throw outOfRange(call, seconds.values[row]);
    }
    const validity = seconds.validity?.includes(0) ? seconds.validity : null;
    return makeColumn(type, length, { validity, values });
  };
}

/** Lifts a function of dates. A timestamp stands for its day in the zone. */
export function overDays(call: Call, zone: TimeZone, scalar: Scalar, partial?: boolean): Kernel {
  const toDay = lift('day of', DATE, (seconds: number) => dayOfClock(zone.clockAt(seconds)));
  const kernel = lift(call.name, call.type, scalar, partial);
  return (args, length, allocator) => {
    const days = args.map((arg) =>
      arg.type.kind === 'timestamp' ? toDay(splitAll([arg], allocator), length, allocator) : arg,
    );
    return kernel(days, length, allocator);
  };
}

export function outOfRange(call: Call, value: unknown): DataError {
  const problem = 'The result is outside the range of its type.';
  return failure(call, 'DATETIME_OVERFLOW', problem, value);
}

/** A date, or a number of days, must fit 32 bits. */
export function checkedDays(call: Call, days: number): number {
  if (days !== (days | 0)) throw outOfRange(call, days);
  return days;
}

/** `seconds * perSecond + rest`, exactly. */
export function countOf(seconds: number, perSecond: number, rest: number): Wide {
  const whole = seconds * perSecond;
  if (Math.abs(whole) + perSecond < Number.MAX_SAFE_INTEGER) return whole + rest;
  return narrowed(BigInt(seconds) * BigInt(perSecond) + BigInt(rest));
}

/** The nanoseconds that a count of fractions of a second has beyond its whole seconds. */
export function nanosIn(count: Wide, perSecond: number): number {
  const rest = typeof count === 'number' ? count % perSecond : Number(count % BigInt(perSecond));
  return rest * (NANOS_PER_SECOND / perSecond);
}

/** The whole seconds in such a count, rounded towards zero to go with `nanosIn`. */
export function secondsIn(count: Wide, perSecond: number): number {
  return typeof count === 'number'
    ? Math.trunc(count / perSecond)
    : Number(count / BigInt(perSecond));
}

/** Units, patterns and zones may come from a column, but rarely change from row to row. */
export function keepingLast<T>(prepare: (text: string) => T): (text: string) => T {
  let lastText: string | undefined;
  let last: T;
  return (text) => {
    if (text !== lastText) {
      last = prepare(text);
      lastText = text;
    }
    return last;
  };
}

export function unusable(call: Call, needs: string, value: string): DataError {
  const problem = `"${call.name}" needs ${needs}, but got ${describeValue(value)}.`;
  return failure(call, 'INVALID_ARGUMENT', problem, value);
}

export function zoneFinder(call: Call): (name: string) => TimeZone {
  return keepingLast((name) => {
    const zone = zoneOrNothing(name);
    if (!zone) throw unusable(call, ZONE_NEEDED, name);
    return zone;
  });
}
