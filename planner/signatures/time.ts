import { type PatternUse, splitPattern } from '../time/pattern.js';
import {
  DATE_UNITS,
  FIELDS,
  isDateField,
  type Spellings,
  STEP_UNITS,
  TRUNCATION_UNITS,
} from '../time/units.js';
import { isZoneName, ZONE_NEEDED } from '../time/zone-names.js';
import {
  BOOLEAN,
  type DataType,
  DATE,
  decimal,
  FLOAT64,
  INT32,
  INT64,
  isFloat,
  isNumeric,
  isTemporal,
  sameType,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NS,
} from '../types/data-type.js';
import {
  integer,
  literalText,
  numberAs,
  only,
  type Parameter,
  positional,
  text,
} from './positional.js';
import type { Signature } from './signature.js';

/** Kernels find the day of a timestamp themselves, which is faster than a cast and cannot fail. */
const day: Parameter = (type) => (isTemporal(type) ? type : text(type) && DATE);
const instant: Parameter = (type) => (type.kind === 'timestamp' ? type : day(type) && TIMESTAMP);
const instantOrText: Parameter = (type) => text(type) ?? instant(type);
const int = numberAs(INT32);

/** Returns what is needed in place of a literal, if it will not do. */
type Check = (value: string) => string | undefined;

const zone: Check = (name) => (isZoneName(name) ? undefined : ZONE_NEEDED);

function unit(units: Spellings<string>): Check {
  return (name) => (units.find(name) ? undefined : `one of the units ${units.choices}`);
}

function pattern(use: PatternUse): Check {
  return (value) => {
    const parts = splitPattern(value, use);
    return typeof parts === 'string' ? parts : undefined;
  };
}

function checking(position: number, check: Check, signature: Signature): Signature {
  return (args) => {
    const typing = signature(args);
    const value = literalText(args[position]);
    return (typeof typing !== 'string' && value !== undefined && check(value)) || typing;
  };
}

/** As in Spark, a unit that comes from a column gives null where it is unknown. */
function truncation(position: number, units: Spellings<string>, signature: Signature): Signature {
  return checking(position, unit(units), (args) => {
    const typing = signature(args);
    const isKnown = literalText(args[position]) !== undefined;
    return typeof typing === 'string' || isKnown ? typing : { ...typing, nullable: true };
  });
}

function ofDay(returns: DataType): Signature {
  return positional({ needs: 'a date or a timestamp', required: [day], returns });
}

function ofInstant(returns: DataType): Signature {
  return positional({ needs: 'a timestamp', required: [instant], returns });
}

const extract: Signature = (args) => {
  const name = FIELDS.find(literalText(args[0]) ?? '');
  const needs = `one of the fields ${FIELDS.choices}, then a date or a timestamp`;
  if (name === undefined) return needs;
  const required = [text, isDateField(name) ? day : instant];
  const seconds = ([, type]: readonly DataType[]): DataType =>
    sameType(type, TIMESTAMP_NS) ? decimal(11, 9) : decimal(8, 6);
  return positional({ needs, required, returns: name === 'second' ? seconds : INT32 })(args);
};

const addDays = positional({
  needs: 'a date and a whole number of days',
  required: [day, integer],
  returns: DATE,
});

const shiftZone = checking(
  1,
  zone,
  positional({
    needs: 'a timestamp and a time zone',
    required: [instant, text],
    returns: ([type]) => type,
  }),
);

const fromCount = positional({ needs: 'an integer', required: [integer], returns: TIMESTAMP });

/** NaN and the infinities give null. */
const timestampSeconds: Signature = (args) =>
  positional({
    needs: 'a number',
    required: [(type) => (isNumeric(type) ? type : integer(type))],
    returns: TIMESTAMP,
    nullable: args.some(({ type, nullable }) => nullable || isFloat(type)),
  })(args);

function parsing(
  value: Parameter,
  returns: (types: readonly DataType[]) => DataType,
  nullable?: boolean,
): Signature {
  const needs = 'a string, a date or a timestamp, and optionally a pattern';
  const plain = positional({ needs, required: [value], returns, nullable });
  const patterned = positional({
    needs,
    required: [(type) => (isTemporal(type) ? value(type) : text(type)), text],
    returns,
    nullable,
  });
  return checking(1, pattern('parse'), (args) => (args.length === 1 ? plain : patterned)(args));
}

function toTimestamp(nullable?: boolean): Signature {
  return parsing(
    (type) => (isNumeric(type) || isTemporal(type) ? type : text(type)),
    ([type]) => (type.kind === 'timestamp' ? type : TIMESTAMP),
    nullable,
  );
}

const DATE_FIELDS = 'year quarter month day dayofmonth dayofweek weekday dayofyear weekofyear';
const fieldFunctions = [...DATE_FIELDS.split(' '), 'hour', 'minute', 'second'];

export const timeSignatures: Record<string, Signature> = {
  ...Object.fromEntries(DATE_FIELDS.split(' ').map((name) => [name, ofDay(INT32)])),
  hour: ofInstant(INT32),
  minute: ofInstant(INT32),
  second: ofInstant(INT32),
  extract,
  date_trunc: truncation(
    0,
    TRUNCATION_UNITS,
    positional({
      needs: 'a unit and a timestamp',
      required: [text, instant],
      returns: ([, type]) => type,
    }),
  ),
  trunc: truncation(
    1,
    DATE_UNITS,
    positional({ needs: 'a date and a unit', required: [day, text], returns: DATE }),
  ),
  date_add: addDays,
  date_sub: addDays,
  add_months: positional({
    needs: 'a date and a number of months',
    required: [day, int],
    returns: DATE,
  }),
  last_day: ofDay(DATE),
  datediff: positional({ needs: 'two dates', required: [day, day], returns: INT32 }),
  months_between: positional({
    needs: 'two dates or timestamps, and optionally whether to round',
    required: [instant, instant],
    optional: [only(BOOLEAN)],
    returns: FLOAT64,
  }),
  timestampadd: checking(
    0,
    unit(STEP_UNITS),
    positional({
      needs: 'a unit, a number and a timestamp',
      required: [text, (type) => integer(type) ?? numberAs(INT64)(type), instant],
      returns: ([, , type]) => type,
    }),
  ),
  timestampdiff: checking(
    0,
    unit(STEP_UNITS),
    positional({
      needs: 'a unit and two timestamps',
      required: [text, instant, instant],
      returns: INT64,
    }),
  ),
  make_date: positional({
    needs: 'a year, a month and a day',
    required: [int, int, int],
    returns: DATE,
  }),
  make_timestamp: checking(
    6,
    zone,
    positional({
      needs: 'a year, month, day, hour, minute and second, and optionally a time zone',
      required: [int, int, int, int, int, numberAs(decimal(16, 6))],
      optional: [text],
      returns: TIMESTAMP,
    }),
  ),
  to_date: parsing(day, () => DATE),
  to_timestamp: toTimestamp(),
  try_to_timestamp: toTimestamp(true),
  unix_timestamp: parsing(instantOrText, () => INT64),
  date_format: checking(
    1,
    pattern('format'),
    positional({ needs: 'a timestamp and a pattern', required: [instant, text], returns: STRING }),
  ),
  from_unixtime: checking(
    1,
    pattern('format'),
    positional({
      needs: 'a number of seconds, and optionally a pattern',
      required: [numberAs(INT64)],
      optional: [text],
      returns: STRING,
    }),
  ),
  from_utc_timestamp: shiftZone,
  to_utc_timestamp: shiftZone,
  unix_millis: ofInstant(INT64),
  unix_micros: ofInstant(INT64),
  timestamp_seconds: timestampSeconds,
  timestamp_millis: fromCount,
  timestamp_micros: fromCount,
};

/** The functions that raise no error on any row. */
export const totalTimeFunctions: readonly string[] = [
  ...fieldFunctions,
  ...'extract months_between unix_millis unix_micros timestamp_micros'.split(' '),
];
