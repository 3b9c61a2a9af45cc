/** References from a subquery to the columns of the queries around it. */
import {
  type Attribute,
  type Expression,
  mapOperands,
  operandsOf,
} from '../../expressions/expression.js';
import { expressionsOf } from '../../logical/expressions.js';
import type { Plan } from '../../logical/plan.js';
import { nodesOf } from '../../tree.js';

export function outerColumnsOf(expression: Expression): Attribute[] {
  if (expression.kind === 'call' && expression.name === 'outer') {
    return [expression.args[0] as Attribute];
  }
  return operandsOf(expression).flatMap(outerColumnsOf);
}

export function outerColumnsIn(plan: Plan): Attribute[] {
  return nodesOf(plan).flatMap(expressionsOf).flatMap(outerColumnsOf);
}

/** Puts each column of `to` in place of the references to its counterpart in `from`. */
export function bindOuter(
  expression: Expression,
  from: readonly Attribute[],
  to: readonly Attribute[] = from,
): Expression {
  if (expression.kind !== 'call' || expression.name !== 'outer') {
    return mapOperands(expression, (operand) => bindOuter(operand, from, to));
  }
  const { id } = expression.args[0] as Attribute;
  return to[from.findIndex((column) => column.id === id)] ?? expression;
}

export function distinctColumns(columns: readonly Attribute[]): Attribute[] {
  return [...new Map(columns.map((column) => [column.id, column])).values()];
}
