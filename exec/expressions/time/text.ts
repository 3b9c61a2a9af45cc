/** Dates and timestamps to and from text, by a pattern. */
import type { Call } from '../../../planner/expressions/expression.js';
import { formatExpression } from '../../../planner/expressions/format.js';
import { type PatternPart, type PatternUse, splitPattern } from '../../../planner/time/pattern.js';
import { TIMESTAMP } from '../../../planner/types/data-type.js';
import type { Wide } from '../../columns/wide.js';
import { describeValue } from '../../values/describe.js';
import { type TimeFormatter, timeFormatter } from '../../values/time/format.js';
import { timeParser } from '../../values/time/parse.js';
import type { TimeZone } from '../../values/time/zone.js';
import { joinSeconds } from '../../values/time/iso.js';
import { castKernel } from '../casts/cast.js';
import { failure, type Kernel, type KernelFactory, lift } from '../kernel.js';
import { keepingLast, outOfRange, overInstants, unusable } from './parts.js';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
/** The most seconds that a timestamp of microseconds holds. */
const MAX_SECONDS = 2 ** 63 / 1e6;

function partsOf(call: Call, pattern: string, use: PatternUse): PatternPart[] {
  const parts = splitPattern(pattern, use);
  if (typeof parts === 'string') throw unusable(call, parts, pattern);
  return parts;
}

function formatterFinder(call: Call, zone: TimeZone): (pattern: string) => TimeFormatter {
  return keepingLast((pattern) => timeFormatter(partsOf(call, pattern, 'format'), zone));
}

const dateFormat: KernelFactory = (call, { zone }) => {
  const find = formatterFinder(call, zone);
  return overInstants(call, (seconds: number, nanos: number, pattern: string) =>
    find(pattern)(seconds, nanos),
  );
};

const fromUnixtime: KernelFactory = (call, { zone }) => {
  const find = formatterFinder(call, zone);
  return lift(call.name, call.type, (seconds: Wide, pattern: string = DEFAULT_PATTERN) => {
    if (Math.abs(Number(seconds)) > MAX_SECONDS) throw outOfRange(call, seconds);
    return find(pattern)(Number(seconds), 0);
  });
};

/** From strings, and patterns if there are any, to timestamps. */
function parseKernel(call: Call, zone: TimeZone, orNull: boolean): Kernel {
  const find = keepingLast((pattern) => timeParser(partsOf(call, pattern, 'parse'), zone));
  const parse = (text: string, pattern: string = DEFAULT_PATTERN): Wide | null => {
    const instant = find(pattern)(text);
    const ticks = instant && joinSeconds(instant.seconds, Math.floor(instant.nanos / 1000), 'us');
    if (ticks !== null || orNull) return ticks;
    const problem =
      `Cannot read ${describeValue(text)} with the pattern ${describeValue(pattern)}. ` +
      'Use tryToTimestamp to get null instead.';
    throw failure(call, 'CANNOT_PARSE_TIMESTAMP', problem, text);
  };
  return lift(call.name, TIMESTAMP, parse, orNull);
}

/** Parses a string by its pattern, if it has one, and then casts to the result's type. */
function conversion(orNull: boolean): KernelFactory {
  return (call, environment) => {
    const [value] = call.args;
    const parses = call.args.length === 2 && value.type.kind === 'string';
    const parse = parses ? parseKernel(call, environment.zone, orNull) : undefined;
    const from = parses ? TIMESTAMP : value.type;
    const cast = castKernel(from, call.type, orNull, formatExpression(value, false), environment);
    return (args, length, allocator) =>
      cast(parse ? parse(args, length, allocator) : args[0], allocator);
  };
}

/** Unlike a cast, Spark rounds towards zero here. */
const unixTimestamp: KernelFactory = (call, { zone }) => {
  const toSeconds = overInstants(call, (seconds: number, nanos: number) =>
    seconds < 0 && nanos > 0 ? seconds + 1 : seconds,
  );
  const parse = call.args[0].type.kind === 'string' ? parseKernel(call, zone, false) : undefined;
  return (args, length, allocator) =>
    toSeconds([parse ? parse(args, length, allocator) : args[0]], length, allocator);
};

export const timeTextKernels: Record<string, KernelFactory> = {
  date_format: dateFormat,
  from_unixtime: fromUnixtime,
  to_date: conversion(false),
  to_timestamp: conversion(false),
  try_to_timestamp: conversion(true),
  unix_timestamp: unixTimestamp,
};
