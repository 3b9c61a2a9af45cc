/**
 * Each aggregate function, as an expression over primitives. A primitive's outputs are its whole
 * state, so the executor can compute any of them in parts, spill it, and slide it over a window.
 */
import { AnalysisError } from '../errors.js';
import {
  type Attribute,
  castTo,
  type Expression,
  literal,
  newColumn,
} from '../expressions/expression.js';
import { formatCall, formatExpression } from '../expressions/format.js';
import { call } from '../signatures/registry.js';
import * as types from '../types/data-type.js';
import { type DataType, type Field, field, FLOAT64, MAX_PRECISION } from '../types/data-type.js';

export type Primitive =
  | 'count'
  | 'sum'
  /** The row with the least or greatest first argument. Further arguments are carried along. */
  | 'min'
  | 'max'
  | 'first'
  | 'last'
  | 'first_present'
  | 'last_present'
  /** The count, the mean, and the sum of squared distances from it. */
  | 'moments'
  /** The count, both means, both sums of squares, and the sum of products. */
  | 'comoments'
  | 'collect';

/** What a definition is built from. Groups and windows each provide these in their own way. */
export interface Parts {
  primitive(
    name: Primitive,
    args: readonly Expression[],
    outputs: readonly Field[],
  ): readonly Attribute[];
  percentile(value: Expression, fraction: number): Expression;
}

/** Returns the result, or what the function needs, to follow "needs" in a message. */
type Definition = (args: readonly Expression[], parts: Parts) => Expression | string;

export const double = (value: number): Expression => literal(value, FLOAT64);

export function count(args: readonly Expression[], parts: Parts): Expression {
  return parts.primitive('count', args, [field('count', types.INT64, false)])[0];
}

/** Strings are read as doubles, as in Spark. */
function numeric(arg: Expression): Expression | undefined {
  if (types.isInteger(arg.type) || arg.type.kind === 'decimal') return arg;
  return ['float32', 'float64', 'string', 'null'].includes(arg.type.kind)
    ? castTo(arg, FLOAT64)
    : undefined;
}

function ofNumbers(arity: number, define: Definition): Definition {
  return (args, parts) => {
    const numbers = args.map(numeric).filter((arg) => arg !== undefined);
    if (args.length === arity && numbers.length === arity) return define(numbers, parts);
    return arity === 1 ? 'one number' : 'two numbers';
  };
}

/** Integers add up in 128 bits, so that only the final sum can overflow. */
function total(value: Expression, parts: Parts): Expression {
  const { type } = value;
  const wide = types.decimal(MAX_PRECISION, type.kind === 'decimal' ? type.scale : 0);
  return parts.primitive('sum', [value], [field('sum', types.isFloat(type) ? FLOAT64 : wide)])[0];
}

function typedCall(name: string, args: readonly Expression[], type: DataType): Expression {
  return { kind: 'call', name, args, type, nullable: true };
}

function widened(
  { precision, scale }: types.DecimalType,
  digits: number,
  fraction: number,
): DataType {
  const wider = Math.min(precision + digits, MAX_PRECISION);
  return types.decimal(wider, Math.min(scale + fraction, wider));
}

const sum: Definition = ([value], parts) => {
  const { type } = value;
  const state = total(value, parts);
  if (types.isFloat(type)) return state;
  const integer = type.kind === 'int64' ? type : types.INT64;
  return typedCall(
    'checked_sum',
    [state],
    type.kind === 'decimal' ? widened(type, 10, 0) : integer,
  );
};

const avg: Definition = ([value], parts) => {
  const [state, rows] = [total(value, parts), count([value], parts)];
  if (value.type.kind !== 'decimal') return call('/', [castTo(state, FLOAT64), rows]);
  return typedCall('/', [state, castTo(rows, types.decimal(20, 0))], widened(value.type, 4, 4));
};

export function extreme(
  name: 'min' | 'max',
  args: readonly Expression[],
  parts: Parts,
): Expression {
  return parts
    .primitive(
      name,
      args,
      args.map(({ type }) => field(name, type)),
    )
    .at(-1)!;
}

function extremeOf(name: 'min' | 'max', arity: number): Definition {
  return (args, parts) => {
    if (args.length === arity && types.isOrderable(args[arity - 1].type)) {
      return extreme(name, args.toReversed(), parts);
    }
    return arity === 1 ? 'one value that has an order' : 'a value, and a value that has an order';
  };
}

function edge(name: 'first' | 'last'): Definition {
  return ([value, ignoreNulls = literal(false, types.BOOLEAN), extra], parts) => {
    const skips = ignoreNulls.kind === 'literal' ? ignoreNulls.value : undefined;
    if (!value || extra || typeof skips !== 'boolean')
      return 'a value, and perhaps true to skip nulls';
    return parts.primitive(skips ? `${name}_present` : name, [value], [field(name, value.type)])[0];
  };
}

function moments(args: readonly Expression[], parts: Parts): readonly Attribute[] {
  const names =
    args.length === 1 ? ['n', 'mean', 'm2'] : ['n', 'meanX', 'meanY', 'm2X', 'm2Y', 'c2'];
  const doubles = args.map((arg) => castTo(arg, FLOAT64));
  const outputs = names.map((name) => field(name, FLOAT64, false));
  return parts.primitive(args.length === 1 ? 'moments' : 'comoments', doubles, outputs);
}

function divideOrNull(dividend: Expression, divisor: Expression): Expression {
  return call('when', [call('>', [divisor, double(0)]), call('/', [dividend, divisor])]);
}

/** Variance for one argument, and covariance for two. A sample has one degree of freedom less. */
function spread(arity: number, lost: number, finish?: string): Definition {
  return ofNumbers(arity, (args, parts) => {
    const state = moments(args, parts);
    const result = divideOrNull(state.at(-1)!, call('-', [state[0], double(lost)]));
    return finish ? call(finish, [result]) : result;
  });
}

const corr: Definition = (args, parts) => {
  const [m2X, m2Y, c2] = moments(args, parts).slice(3);
  return divideOrNull(c2, call('*', [call('sqrt', [m2X]), call('sqrt', [m2Y])]));
};

const percentile: Definition = ([value, fraction, extra], parts) => {
  const given = fraction?.kind === 'literal' ? fraction.value : undefined;
  const fractions: unknown[] = Array.isArray(given) ? given : [given];
  const number = value && numeric(value);
  const inRange = (p: unknown): p is number => typeof p === 'number' && p >= 0 && p <= 1;
  if (!number || extra || fractions.length === 0 || !fractions.every(inRange)) {
    return 'a number, and one or more fractions from 0 to 1';
  }
  const results = fractions.map((p) => parts.percentile(castTo(number, FLOAT64), p));
  if (!Array.isArray(given)) return results[0];
  return call('when', [call('isNotNull', [results[0]]), call('array', results)]);
};

export function collect(value: Expression, parts: Parts): Expression {
  return parts.primitive(
    'collect',
    [value],
    [field('list', types.listOf(value.type, false), false)],
  )[0];
}

const DEFINITIONS: ReadonlyMap<string, Definition> = new Map(
  Object.entries<Definition>({
    count,
    sum: ofNumbers(1, sum),
    avg: ofNumbers(1, avg),
    min: extremeOf('min', 1),
    max: extremeOf('max', 1),
    min_by: extremeOf('min', 2),
    max_by: extremeOf('max', 2),
    first: edge('first'),
    last: edge('last'),
    var_samp: spread(1, 1),
    var_pop: spread(1, 0),
    stddev_samp: spread(1, 1, 'sqrt'),
    stddev_pop: spread(1, 0, 'sqrt'),
    covar_samp: spread(2, 1),
    covar_pop: spread(2, 0),
    corr: ofNumbers(2, corr),
    percentile,
    median: ofNumbers(1, ([value], parts) => parts.percentile(castTo(value, FLOAT64), 0.5)),
    collect_list: (args, parts) => (args.length === 1 ? collect(args[0], parts) : 'one value'),
  }),
);

/** These give another result if a group's rows come in another order. */
const ORDERED = new Set(['first', 'last', 'min_by', 'max_by', 'collect_list']);

export const AGGREGATE_FUNCTIONS: readonly string[] = [...DEFINITIONS.keys()];

export function isAggregate(name: string): boolean {
  return DEFINITIONS.has(name);
}

export function dependsOnOrder({ name }: Readonly<{ name: string }>): boolean {
  return ORDERED.has(name) || /^(first|last)_present$|^collect$/.test(name);
}

export function define(name: string, args: readonly Expression[], parts: Parts): Expression {
  const result = DEFINITIONS.get(name)!(args, parts);
  if (typeof result !== 'string') return result;
  const given = args.map((arg) => `${formatExpression(arg)} (${types.typeName(arg.type)})`);
  throw new AnalysisError(
    'TYPE_MISMATCH',
    `"${name}" needs ${result}, but got ${given.join(' and ') || 'nothing'}.`,
  );
}

/** Checks a call, and gives the column that will hold its result. */
export function resultOf(name: string, args: readonly Expression[], distinct?: boolean): Field {
  const { type, nullable } = define(name, args, {
    primitive: (_name, _args, outputs) => outputs.map(newColumn),
    percentile: () => literal(null, FLOAT64),
  });
  return field(formatCall(name, args, distinct, false), type, nullable);
}
