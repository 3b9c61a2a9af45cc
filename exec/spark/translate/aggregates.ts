/** Aggregates and window functions as Spark SQL, or nothing for those that must run in Node. */
import { dependsOnOrder } from '../../../planner/aggregates/definitions.js';
import { isWindowOnly } from '../../../planner/aggregates/window-functions.js';
import type { Expression } from '../../../planner/expressions/expression.js';
import type { Plan } from '../../../planner/logical/plan.js';
import type { AggregateCall, Window, WindowCall } from '../../../planner/logical/relational.js';
import { FLOAT64, isInteger, isOrderable } from '../../../planner/types/data-type.js';
import { expressionSql, expressionsSql, isOpaque } from './expressions.js';
import { ascendingBy, castSql, nameOf, type Ordered, orderOf } from './sql.js';

const OF_DOUBLES = /^(var|stddev|covar)_/;

/** `ordinal` is the columns that give the input's order, if it has one. */
export function aggregateSql(call: AggregateCall, ordinal: readonly string[]): string | undefined {
  const args = argumentsOf(call);
  if (!args) return undefined;
  const sql =
    dependsOnOrder(call) && ordinal.length > 0
      ? inOrder(call, args, ordinal)
      : plain(call, args, '');
  return sql && castSql(sql, call.outputs[0].type);
}

/** Ties are broken by `ordinal` only where a function can tell peers apart. */
export function windowSql(
  call: WindowCall,
  node: Window<Plan>,
  ordinal: readonly string[],
): string | undefined {
  const { name, frame, edges } = call;
  const args = argumentsOf(call);
  const hasPeers = isWindowOnly(name) ? /rank|dist/.test(name) : frame.unit === 'range';
  const picksAmongTies = name.endsWith('_by') || (hasPeers && dependsOnOrder(call));
  if (!args || picksAmongTies || frame.start > frame.end) return undefined;

  let order = [...orderOf(node.order), ...(hasPeers ? [] : ascendingBy(ordinal))];
  if (edges.length > 0) {
    const sql = expressionSql(edges[0]);
    if (sql === undefined || edges[0].type.kind === 'decimal') return undefined;
    order = [{ ...order[0], sql }];
  }
  const keys =
    node.partitionBy.length > 0 ? `PARTITION BY ${node.partitionBy.map(nameOf).join(', ')} ` : '';
  const over = ` OVER (${keys}ORDER BY ${order.map(keySql).join(', ') || 'true'}${isWindowOnly(name) ? '' : frameSql(call)})`;
  const sql = isWindowOnly(name)
    ? `${name}(${args.map(asInteger(call)).join(', ')})${over}`
    : plain(call, args, over);
  return sql && castSql(sql, call.outputs[0].type);
}

/** Whether the result changes with the order of rows that tie. */
export function seesTies(call: WindowCall): boolean {
  const { name, frame } = call;
  if (isWindowOnly(name)) return !/rank|dist/.test(name);
  return (
    dependsOnOrder(call) ||
    (frame.unit === 'rows' && [frame.start, frame.end].some(Number.isFinite))
  );
}

function argumentsOf({ args, distinct }: AggregateCall): string[] | undefined {
  const isForeign = ({ type }: Expression): boolean =>
    isOpaque(type) || (!!distinct && !isOrderable(type));
  return args.some(isForeign) ? undefined : expressionsSql(args);
}

/** The last argument of `ntile`, `lag` and `lead` is a count. */
function asInteger({ args }: WindowCall): (sql: string, position: number) => string {
  return (sql, position) => (position === args.length - 1 ? `CAST(${sql} AS int)` : sql);
}

function plain(call: AggregateCall, args: readonly string[], over: string): string | undefined {
  const { name, distinct } = call;
  const apply = (fn: string, values: readonly string[]): string =>
    `${fn}(${distinct ? 'DISTINCT ' : ''}${values.join(', ')})${over}`;
  const doubles = args.map((arg) => castSql(arg, FLOAT64));
  if (OF_DOUBLES.test(name)) return apply(name, doubles);
  switch (name) {
    case 'count':
      return apply(name, args.length > 0 ? args : ['1']);
    case 'sum':
    case 'avg': {
      const { type } = call.args[0];
      return apply(name, isInteger(type) || type.kind === 'decimal' ? args : doubles);
    }
    case 'corr': {
      // Spark's own fails on a constant column.
      const [xy, xx, yy] = ['regr_sxy', 'regr_sxx', 'regr_syy'].map((fn) => apply(fn, doubles));
      return `try_divide(${xy}, sqrt(${xx}) * sqrt(${yy}))`;
    }
    case 'median':
      return apply('percentile', [doubles[0], '0.5']);
    case 'percentile':
      return apply(name, [doubles[0], castSql(args[1], call.outputs[0].type)]);
    case 'collect_list':
      return distinct ? `array_distinct(collect_list(${args[0]})${over})` : apply(name, args);
    default:
      return /^(first|last|(min|max)(_by)?)$/.test(name) ? apply(name, args) : undefined;
  }
}

/** Spark's own take rows as they happen to arrive. These go by the ordinal. */
function inOrder(
  call: AggregateCall,
  [value, second]: readonly string[],
  ordinal: readonly string[],
): string | undefined {
  const { name, distinct, args } = call;
  const present = (sql: string): string => ` FILTER (WHERE ${sql} IS NOT NULL)`;
  const place = `struct(${ordinal.join(', ')})`;
  if (name === 'collect_list') {
    const pairs = `collect_list(named_struct('place', ${place}, 'value', ${value}))${present(value)}`;
    const list = `array_sort(${pairs}, (a, b) -> if(a.place < b.place, -1, if(a.place > b.place, 1, 0))).value`;
    return distinct ? `array_distinct(${list})` : list;
  }
  if (distinct) return undefined;
  if (name === 'first' || name === 'last') {
    const skipsNulls =
      args.at(1)?.kind === 'literal' && 'value' in args[1] && args[1].value === true;
    return `${name === 'first' ? 'min_by' : 'max_by'}(${value}, ${place})${skipsNulls ? present(value) : ''}`;
  }
  const earliest = ordinal.map((column) => (name === 'max_by' ? `-${column}` : column));
  return `${name}(${value}, struct(${second}, ${earliest.join(', ')}))${present(second)}`;
}

function keySql({ sql, descending, nullsFirst }: Ordered): string {
  return `${sql} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

function frameSql({ frame: { unit, start, end }, edges }: WindowCall): string {
  const edge = (offset: number): string => {
    if (offset === 0) return 'CURRENT ROW';
    const size = Math.abs(offset);
    const distance =
      unit === 'rows'
        ? Math.min(size, 2 ** 30)
        : Number.isFinite(size) && castSql(`'${size}'`, edges[0].type);
    return `${Number.isFinite(size) ? distance : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
  };
  return ` ${unit.toUpperCase()} BETWEEN ${edge(start)} AND ${edge(end)}`;
}
