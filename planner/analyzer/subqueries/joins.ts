/** Each kind of subquery as a semi join, an anti join, or aggregates that are joined to the rows. */
import { resultOf } from '../../aggregates/definitions.js';
import { conjunction } from '../../expressions/conjuncts.js';
import {
  type Attribute,
  type Expression,
  inline,
  literal,
  newColumn,
} from '../../expressions/expression.js';
import { filtered, withColumnsFor } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import { outputOf } from '../../physical/plan.js';
import { call } from '../../signatures/registry.js';
import { BOOLEAN, INT64 } from '../../types/data-type.js';
import type { Catalog } from '../context.js';
import { requireModestSize } from '../limits.js';
import { outerReference, type SyntaxOf } from '../expressions/scope.js';
import { Decorrelator } from './decorrelate.js';
import { bindOuter, outerColumnsIn } from './outer.js';
import { Shared } from './shared.js';

export interface Subquery {
  readonly test: SyntaxOf<'subquery'>['test'];
  readonly plan: Plan;
  readonly columns: readonly Attribute[];
  /** What is looked for, with IN. */
  readonly operands: readonly Expression[];
  readonly syntax: SyntaxOf<'subquery'>;
}

/** The outer rows with more columns, and the subquery's result in terms of those. */
type Appended = [Plan, Expression];

const [ZERO, TRUE, FALSE] = [literal(0, INT64), literal(true, BOOLEAN), literal(false, BOOLEAN)];

export function equalities(
  left: readonly Expression[],
  right: readonly Expression[],
): Expression[] {
  return left.map((value, i) => call('=', [value, right[i]]));
}

/** Keeps the rows for which EXISTS or IN is true, or those for which it is not. */
export function keepWhere(rows: Plan, subquery: Subquery, holds: boolean, catalog: Catalog): Plan {
  const { operands, columns, syntax, test } = subquery;
  return new Decorrelator(new Shared(rows, syntax, catalog)).keepRows(
    holds ? 'semi' : 'anti',
    test === 'exists' ? shortened(subquery.plan) : subquery.plan,
    equalities(operands, columns),
  );
}

export function appendResult(rows: Plan, subquery: Subquery, catalog: Catalog): Appended {
  const { plan, columns, syntax, test } = subquery;
  if (test === 'in') return appendIn(rows, subquery, catalog);
  const outer = new Shared(rows, syntax, catalog);
  if (test === 'value') return appendValue(outer, plan, columns[0]);
  return appendExists(outer, shortened(plan));
}

/** One row tells whether there are any. */
function shortened(plan: Plan): Plan {
  if (outerColumnsIn(plan).length > 0) return plan;
  return { kind: 'limit', input: plan, count: 1, offset: 0 };
}

function appendExists(outer: Shared, plan: Plan): Appended {
  const [joined, [count]] = appendTotals(outer, plan, [['count']]);
  return [joined, call('>', [count, ZERO])];
}

function appendValue(outer: Shared, plan: Plan, column: Attribute): Appended {
  let [node, value]: [Plan, Expression] = [plan, column];
  for (; node.kind === 'project'; node = node.input)
    value = requireModestSize(inline(value, node.columns));
  if (node.kind === 'aggregate' && node.keys.length === 0) {
    const result = bindOuter(value, outputOf(outer.plan));
    return [new Decorrelator(outer).appendTotals(node), result];
  }
  const [joined, args] = appendTotals(outer, plan, [['first', column], ['count']]);
  return [joined, { kind: 'call', name: 'only_row', args, type: column.type, nullable: true }];
}

/** True with a match. Else null if a null might have been one, and false otherwise. */
function appendIn(rows: Plan, subquery: Subquery, catalog: Catalog): Appended {
  const { columns, syntax } = subquery;
  const [input, operands] = withColumnsFor(rows, subquery.operands);
  const sought = operands.map(outerReference);
  const tests = equalities(sought, columns);
  const candidates = new Shared(subquery.plan, syntax.query, catalog);
  const again = tests.some(({ nullable }) => nullable) ? candidates.again(columns) : undefined;
  const outer = new Shared(input, syntax, catalog);
  const [matched, found] = appendExists(outer, filtered(candidates.plan, tests));
  if (!again) return [matched, found];

  const [plan, mightMatch] = appendDoubt(new Shared(matched, syntax, catalog), operands, ...again);
  return [plan, call('when', [found, TRUE, call('not', [mightMatch]), FALSE])];
}

/** Whether the comparison with some candidate is null. For one column, counts are enough to tell. */
function appendDoubt(
  outer: Shared,
  operands: readonly Attribute[],
  candidates: Plan,
  columns: readonly Attribute[],
): Appended {
  if (columns.length > 1) {
    const comparison = conjunction(equalities(operands.map(outerReference), columns))!;
    return appendExists(outer, filtered(candidates, [call('isNull', [comparison])]));
  }
  const [plan, [all, present]] = appendTotals(outer, candidates, [
    ['count'],
    ['count', columns[0]],
  ]);
  const seeksNull = call('and', [call('isNull', operands), call('>', [all, ZERO])]);
  return [plan, call('or', [seeksNull, call('<', [present, all])])];
}

function appendTotals(
  outer: Shared,
  input: Plan,
  totals: readonly (readonly [name: string, ...args: Attribute[]])[],
): [Plan, Attribute[]] {
  const calls = totals.map(([name, ...args]) => ({
    name,
    args,
    outputs: [newColumn(resultOf(name, args))],
  }));
  const node = { kind: 'aggregate', input, keys: [], calls, order: [], step: 'whole' } as const;
  return [new Decorrelator(outer).appendTotals(node), calls.map(({ outputs }) => outputs[0])];
}
