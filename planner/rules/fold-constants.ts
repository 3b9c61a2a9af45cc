import {
  type Expression,
  type Literal,
  mapOperands,
  operandsOf,
} from '../expressions/expression.js';
import { mapExpressions } from '../logical/expressions.js';
import type { Plan } from '../logical/plan.js';

/** Computes a constant expression. Returns nothing if that fails, or no literal is exactly it. */
export type Evaluate = (constant: Expression) => Literal | undefined;

/**
 * What does not depend on the row is computed once. An error waits for a row that reaches it.
 *   before: Filter (a > CAST(2 * 3 AS double) AND true)
 *   after:  Filter (a > 6)
 */
export function foldConstants(node: Plan, evaluate: Evaluate): Plan {
  const fold = (expression: Expression): Expression => {
    const folded = mapOperands(expression, fold);
    if (folded.kind === 'attribute' || folded.kind === 'literal') return folded;
    if (folded.kind === 'call' && folded.fn) return folded;
    const isConstant = operandsOf(folded).every(({ kind }) => kind === 'literal');
    return (isConstant ? evaluate(folded) : withoutNeutral(folded)) ?? folded;
  };
  const folded = mapExpressions(node, fold);
  return folded.kind === 'filter' && isLiteral(folded.condition, true) ? folded.input : folded;
}

function withoutNeutral(expression: Expression): Expression | undefined {
  if (expression.kind !== 'call' || !['and', 'or'].includes(expression.name)) return undefined;
  const neutral = expression.args.findIndex((arg) => isLiteral(arg, expression.name === 'and'));
  return neutral < 0 ? undefined : expression.args[1 - neutral];
}

function isLiteral(expression: Expression, value: boolean): boolean {
  return expression.kind === 'literal' && expression.value === value;
}
