import { AnalysisError } from '../errors.js';
import {
  type Assignment,
  type Attribute,
  type Expression,
  keep,
  type SortKey,
} from '../expressions/expression.js';
import { ASCENDING, type Direction, type Syntax } from '../expressions/syntax.js';
import type { Plan } from '../logical/plan.js';
import { outputOf } from '../physical/plan.js';
import { isOrderable } from '../types/data-type.js';
import type { Context } from './context.js';
import { assign, describeTyped, resolveExpression } from './expressions.js';

export type OrderExpression = Direction & Readonly<{ value: Expression }>;

export function resolveOrder(syntax: Syntax, columns: readonly Attribute[]): OrderExpression {
  if (syntax.kind !== 'order') return { value: resolveExpression(syntax, columns), ...ASCENDING };
  const { operand, descending, nullsFirst } = syntax;
  return { value: resolveExpression(operand, columns), descending, nullsFirst };
}

/**
 * Shuffles and sorts work on columns, so computed keys get columns of their own. These are in no
 * row binding, so users never see them and their names cannot clash.
 */
export function withKeyColumns(
  input: Plan,
  keyValues: readonly Expression[],
  orderValues: readonly OrderExpression[],
  context: Context,
): { plan: Plan; keys: Attribute[]; order: SortKey[] } {
  const computed: Assignment[] = [];
  const columnFor = (value: Expression): Attribute => {
    if (value.kind === 'attribute') return value;
    const assignment = assign(value, context);
    computed.push(assignment);
    return assignment.to;
  };
  const keys = keyValues.map(columnFor);
  const order = orderValues.map(({ value, descending, nullsFirst }) => {
    if (!isOrderable(value.type)) {
      const message = `Cannot sort by ${describeTyped(value)}: maps have no order.`;
      throw new AnalysisError('UNSORTABLE_TYPE', message);
    }
    return { column: columnFor(value), descending, nullsFirst };
  });
  if (computed.length === 0) return { plan: input, keys, order };
  const columns = [...outputOf(input).map(keep), ...computed];
  return { plan: { kind: 'project', input, columns }, keys, order };
}
