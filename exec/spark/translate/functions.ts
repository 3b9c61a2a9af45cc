/**
 * The functions that Spark computes itself. Their arguments already have the types they take.
 * Regular expressions are not among them, since Java's differ from JavaScript's.
 */
import type { Call } from '../../../planner/expressions/expression.js';
import { formatExpression } from '../../../planner/expressions/format.js';
import { literalText } from '../../../planner/signatures/positional.js';
import { SHA2_BITS } from '../../../planner/signatures/strings.js';
import { FIELDS, STEP_UNITS } from '../../../planner/time/units.js';
import * as types from '../../../planner/types/data-type.js';
import { castSql, literalsSql, quoted, textSql } from './sql.js';

/** Gives nothing for a call that Spark would answer otherwise than we do. */
type Translation = (args: readonly string[], call: Call) => string | undefined;

const ALIKE = `
  coalesce abs negative sign sqrt cbrt exp sin cos tan asin acos atan degrees radians ln log10 log2
  log1p pow atan2 hypot greatest least pmod isnan nanvl
  length octet_length upper lower initcap reverse lpad rpad contains startswith endswith base64 md5
  substring substring_index split_part left concat concat_ws instr replace translate repeat hex like ilike
  hour minute second date_trunc months_between make_date make_timestamp to_date to_timestamp
  try_to_timestamp unix_timestamp date_format from_unixtime from_utc_timestamp to_utc_timestamp
  unix_millis unix_micros timestamp_millis timestamp_micros
  array named_struct map map_from_arrays map_keys map_values map_entries map_contains_key size
  array_contains array_position array_remove array_distinct array_min array_max array_join flatten
  array_union array_intersect array_except arrays_overlap sequence`;
const OF_DAYS = `
  year quarter month day dayofmonth dayofweek weekday dayofyear weekofyear trunc add_months last_day datediff`;

function each(names: string, translation: Translation): [string, Translation][] {
  return names
    .trim()
    .split(/\s+/)
    .map((name) => [name, translation]);
}

function named(name: string): Translation {
  return (args) => `${name}(${args.join(', ')})`;
}

function only(test: (call: Call) => boolean, translation: Translation = alike): Translation {
  return (args, call) => (test(call) ? translation(args, call) : undefined);
}

const alike: Translation = (args, call) => named(call.name)(args, call);
const infix: Translation = ([left, right], { name }) => `(${left} ${name} ${right})`;
const isConstantFrom =
  (position: number) =>
  ({ args }: Call): boolean =>
    args.slice(position).every((arg) => arg.kind === 'literal' && arg.value !== null);

/** Spark wants dates and 32-bit integers, where we take timestamps and any integer. */
const narrowed: Translation = (args, call) => {
  const converted = call.args.map(({ type }, i) => {
    if (type.kind === 'timestamp') return castSql(args[i], types.DATE);
    return types.isInteger(type) && type.kind !== 'int32' ? castSql(args[i], types.INT32) : args[i];
  });
  return alike(converted, call);
};

/** Conditions and values in turn, then perhaps the value for all other rows. */
const when = (args: readonly string[]): string => {
  const clauses = args.map(
    (arg, i) => `${i % 2 === 1 ? 'THEN' : i === args.length - 1 ? 'ELSE' : 'WHEN'} ${arg}`,
  );
  return `CASE ${clauses.join(' ')} END`;
};

const membership: Translation = ([value], { args: [{ type }, list] }) => {
  if (list.kind !== 'literal' || !Array.isArray(list.value) || list.value.length === 0)
    return undefined;
  return `(${value} IN (${literalsSql(list.value, type).join(', ')}))`;
};

/** Spark's own gives a number for NaN and for what no integer holds, where the cast fails. */
const rounding: Translation = ([value], { name, args: [{ type }] }) =>
  types.isFloat(type)
    ? `if(abs(${value}) < 9e18, ${name}(${value}), ${castSql(value, types.INT64)})`
    : `${name}(${value})`;

/** Spark's own gives its first or last instant for a double beyond them, where the cast fails. */
const fromSeconds: Translation = ([value], call) =>
  types.isFloat(call.args[0].type)
    ? when([`abs(${value}) < double('Infinity')`, castSql(value, types.TIMESTAMP)])
    : alike([value], call);

const trimming =
  (side: string): Translation =>
  (args, call) =>
    args.length === 1 ? alike(args, call) : `trim(${side} ${args[0]} FROM ${args[1]})`;

const stepping: Translation = ([, ...rest], { name, args }) => {
  const unit = STEP_UNITS.find(literalText(args[0]) ?? '');
  return unit && `${name}(${unit}, ${rest.join(', ')})`;
};

const lookUp: Translation = (args, call) => {
  const isList = call.args[0].type.kind === 'list';
  if (call.name !== 'getItem') return (isList ? narrowed : alike)(args, call);
  return `${args[0]}[${isList ? castSql(args[1], types.INT32) : args[1]}]`;
};

const WIDENINGS: Readonly<Record<string, readonly string[]>> = {
  int8: ['int16', 'int32', 'int64', 'float64'],
  int16: ['int32', 'int64', 'float64'],
  int32: ['int64', 'float64'],
  float32: ['float64'],
};

/** Only the checks of a plain column, which spare most declared schemas a pass through Node. */
const conform: Translation = ([value], { args: [source], type, nullable }) => {
  const from = source.type;
  const isExact =
    from.kind === 'null' ||
    types.typeName(from) === types.typeName(type) ||
    WIDENINGS[from.kind]?.includes(type.kind);
  if (!isExact || types.isNested(type)) return undefined;
  const checks: [test: string, problem: string][] = [];
  if (!nullable) checks.push([`${value} IS NULL`, 'is null']);
  if (types.isFloat(from) && types.isFloat(type) && type.finite)
    checks.push([`abs(${value}) >= double('Infinity')`, 'is not finite']);
  if (from.kind === 'int64' && types.sameType(type, types.INT64))
    checks.push([
      `${value} NOT BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`,
      'is too large for a JS number',
    ]);
  const subject = `A row does not fit its schema: ${JSON.stringify(formatExpression(source, false))}`;
  const clauses = checks.flatMap(([test, problem]) => [
    test,
    `raise_error(${textSql(`${subject} ${problem}.`)})`,
  ]);
  return checks.length === 0 ? castSql(value, type) : when([...clauses, castSql(value, type)]);
};

export const FUNCTIONS: ReadonlyMap<string, Translation> = new Map([
  ...each(ALIKE, alike),
  ...each(`${OF_DAYS} date_add date_sub slice`, narrowed),
  ...each('+ - * / % and or < <= > >=', infix),
  ...each(
    '= != <=>',
    only(({ args }) => types.isOrderable(args[0].type), infix),
  ),
  ...each('floor ceil', rounding),
  ...each('round bround sort_array', only(isConstantFrom(1))),
  ...each('timestampadd timestampdiff', stepping),
  ...each('getItem element_at try_element_at', lookUp),
  ...Object.entries<Translation>({
    not: ([value]) => `(NOT ${value})`,
    isNull: named('isnull'),
    isNotNull: named('isnotnull'),
    in: membership,
    timestamp_seconds: fromSeconds,
    // Spark's own wraps a quotient of decimals around in 64 bits.
    div: only(({ type }) => type.kind === 'int64', infix),
    when,
    conform,
    getField: only(
      ({ args }) => args[0].type.kind === 'struct',
      ([struct], { args }) => `(${struct}).${quoted(literalText(args[1])!)}`,
    ),
    trim: trimming('BOTH'),
    ltrim: trimming('LEADING'),
    rtrim: trimming('TRAILING'),
    right: only(({ type }) => type.kind === 'string'),
    sha2: only(({ args: [, bits] }) => bits.kind === 'literal' && SHA2_BITS.includes(bits.value)),
    extract: ([, value], { args }) =>
      `extract(${FIELDS.find(literalText(args[0])!)} FROM ${value})`,
    days: named('unix_date'),
    array_concat: named('concat'),
  }),
]);
