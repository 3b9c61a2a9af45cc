/** The functions that SQL can call: the planner's own, other names for them, and shorthands. */
import { AGGREGATE_FUNCTIONS } from '../../planner/aggregates/definitions.js';
import { WINDOW_FUNCTIONS } from '../../planner/aggregates/window-functions.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import { SCALAR_FUNCTIONS } from '../../planner/signatures/registry.js';
import { parseType } from '../../planner/types/parse-type.js';
import { call, callWith, cast, constant, struct, valueOf } from './syntax.js';

export interface SqlFunction {
  /** The least and the most arguments, where the planner does not check that itself. */
  readonly arity?: readonly [number, number];
  /** Whether a bare word as its first argument is a unit of time, and not a column. */
  readonly takesUnit?: (count: number) => boolean;
  build(args: readonly Syntax[], now: Date): Syntax;
}

/** What the planner has only for operators. */
const OPERATORS = /[^a-z\d_]|^(and|or|not|in|when)$/;
const GENERATORS = ['explode', 'explode_outer', 'posexplode', 'posexplode_outer'];

const SYNONYMS: Readonly<Record<string, string>> = {
  ...{ mean: 'avg', variance: 'var_samp', std: 'stddev_samp', stddev: 'stddev_samp' },
  ...{ first_value: 'first', last_value: 'last', any_value: 'first', array_agg: 'collect_list' },
  ...{ ceiling: 'ceil', power: 'pow', signum: 'sign', substr: 'substring' },
  ...{ len: 'length', char_length: 'length', character_length: 'length' },
  ...{ lcase: 'lower', ucase: 'upper', regexp: 'rlike', regexp_like: 'rlike' },
  ...{ cardinality: 'size', array_size: 'size', date_part: 'extract', datepart: 'extract' },
  ...{ to_unix_timestamp: 'unix_timestamp', concat: '||' },
};
const CASTS =
  'boolean tinyint smallint int bigint float double decimal string binary date timestamp';

function direct(name: string): SqlFunction {
  return { build: (args) => callWith(name, args) };
}

function fixed(arity: number, build: (...args: Syntax[]) => Syntax): SqlFunction {
  return { arity: [arity, arity], build: (args) => build(...args) };
}

function shift(name: string): SqlFunction {
  return {
    arity: [1, 3],
    build: ([value, distance = constant(1), ...otherwise]) =>
      call(name, value, distance, ...otherwise),
  };
}

/** With two arguments it counts days, and with three it begins with a unit. */
function byDaysOrUnit(days: string, units: string): SqlFunction {
  return {
    takesUnit: (count) => count === 3,
    build: (args) => callWith(args.length === 3 ? units : days, args),
  };
}

/** The planner wants the fractions as one constant. */
function fractionsOf(syntax: Syntax): Syntax {
  if (syntax.kind !== 'call' || syntax.name !== 'array') return syntax;
  const values = syntax.args.map(valueOf);
  return values.every((value) => typeof value === 'number') ? constant(values) : syntax;
}

function fieldName(syntax: Syntax, position: number): string {
  if (syntax.kind === 'alias' || syntax.kind === 'member') return syntax.name;
  return syntax.kind === 'name' ? syntax.parts.at(-1)! : `col${position + 1}`;
}

function named(name: string, operand: Syntax): Syntax {
  return { kind: 'alias', operand, name };
}

const timestamp: SqlFunction = {
  arity: [0, 0],
  build: (_, now) => named('current_timestamp()', constant(now)),
};
const date: SqlFunction = {
  arity: [0, 0],
  build: (_, now) => named('current_date()', call('to_date', constant(now))),
};
const ifNull = fixed(2, (value, fallback) => call('coalesce', value, fallback));
const locate = fixed(2, (part, whole) => call('instr', whole, part));
const every = fixed(1, (value) => call('min', call('and', value, constant(true))));
const some = fixed(1, (value) => call('max', call('and', value, constant(true))));

const SHORTHANDS: Readonly<Record<string, SqlFunction>> = {
  if: fixed(3, (condition, then, otherwise) => call('when', condition, then, otherwise)),
  ifnull: ifNull,
  nvl: ifNull,
  nvl2: fixed(3, (value, then, otherwise) =>
    call('when', call('isNotNull', value), then, otherwise),
  ),
  nullif: fixed(2, (value, other) => call('when', call('not', call('<=>', value, other)), value)),
  isnull: fixed(1, (value) => call('isNull', value)),
  isnotnull: fixed(1, (value) => call('isNotNull', value)),
  equal_null: fixed(2, (left, right) => call('<=>', left, right)),
  mod: fixed(2, (left, right) => call('%', left, right)),
  div: fixed(2, (left, right) => call('div', left, right)),
  pi: fixed(0, () => named('pi()', constant(Math.PI))),
  e: fixed(0, () => named('e()', constant(Math.E))),
  log: {
    arity: [1, 2],
    build: ([first, second]) =>
      second ? call('/', call('ln', second), call('ln', first)) : call('ln', first),
  },
  locate,
  position: locate,
  btrim: { arity: [1, 2], build: (args) => callWith('trim', args.toReversed()) },
  struct: { build: (args) => struct(args.map(fieldName), args) },
  current_timestamp: timestamp,
  now: timestamp,
  current_date: date,
  curdate: date,
  extract: { ...direct('extract'), takesUnit: () => true },
  timestampadd: { ...direct('timestampadd'), takesUnit: () => true },
  timestampdiff: { ...direct('timestampdiff'), takesUnit: () => true },
  date_add: byDaysOrUnit('date_add', 'timestampadd'),
  dateadd: byDaysOrUnit('date_add', 'timestampadd'),
  datediff: byDaysOrUnit('datediff', 'timestampdiff'),
  date_diff: byDaysOrUnit('datediff', 'timestampdiff'),
  count: {
    arity: [1, Infinity],
    build: (args) => {
      const isStar = args.length === 1 && args[0].kind === 'star' && args[0].path.length === 0;
      return callWith('count', isStar ? [] : args);
    },
  },
  count_if: fixed(1, (condition) => call('count', call('when', condition, constant(true)))),
  collect_set: { build: (args) => ({ kind: 'call', name: 'collect_list', args, distinct: true }) },
  percentile: fixed(2, (value, fractions) => call('percentile', value, fractionsOf(fractions))),
  bool_and: every,
  every,
  bool_or: some,
  any: some,
  some,
  lag: shift('lag'),
  lead: shift('lead'),
};

export const FUNCTIONS: ReadonlyMap<string, SqlFunction> = new Map([
  ...[...SCALAR_FUNCTIONS, ...AGGREGATE_FUNCTIONS, ...WINDOW_FUNCTIONS, ...GENERATORS]
    .filter((name) => !OPERATORS.test(name))
    .map((name) => [name, direct(name)] as const),
  ...Object.entries(SYNONYMS).map(([name, own]) => [name, direct(own)] as const),
  ...CASTS.split(' ').map(
    (name) => [name, fixed(1, (value) => cast(value, parseType(name)))] as const,
  ),
  ...Object.entries(SHORTHANDS),
]);

/** Spark's clauses that look like functions. */
export const LACKING_FUNCTIONS: readonly string[] = [
  'rollup',
  'cube',
  'grouping',
  'grouping_id',
  'identifier',
];
