import { AnalysisError } from '../errors.js';
import type { Attribute, Expression, SortKey } from '../expressions/expression.js';
import { ASCENDING, type Direction, type Syntax } from '../expressions/syntax.js';
import { withColumnsFor } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { isOrderable } from '../types/data-type.js';
import { describeTyped, resolveExpression } from './expressions/resolve.js';
import type { Scope } from './expressions/scope.js';

export type OrderExpression = Direction & Readonly<{ value: Expression }>;

export function resolveOrder(syntax: Syntax, scope: Scope): OrderExpression {
  if (syntax.kind !== 'order') return { value: resolveExpression(syntax, scope), ...ASCENDING };
  const { operand, descending, nullsFirst } = syntax;
  return { value: resolveExpression(operand, scope), descending, nullsFirst };
}

/** Gives every key and order value a column. */
export function withKeyColumns(
  input: Plan,
  keyValues: readonly Expression[],
  orderValues: readonly OrderExpression[],
): { plan: Plan; keys: Attribute[]; order: SortKey[] } {
  const unordered = orderValues.find(({ value }) => !isOrderable(value.type));
  if (unordered) {
    const message = `Cannot sort by ${describeTyped(unordered.value)}: maps have no order.`;
    throw new AnalysisError('UNSORTABLE_TYPE', message);
  }
  const [plan, keys] = withColumnsFor(input, [
    ...keyValues,
    ...orderValues.map(({ value }) => value),
  ]);
  const order = keys.splice(keyValues.length).map((column, i) => {
    const { descending, nullsFirst } = orderValues[i];
    return { column, descending, nullsFirst };
  });
  return { plan, keys, order };
}
