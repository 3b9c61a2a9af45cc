/** Bounds on a query, so that no text can overflow the stack or grow without end. */
import { ResourceError } from '../errors.js';
import { type Expression, operandsOf } from '../expressions/expression.js';
import { measure } from '../tree.js';

/** Operators, calls and steps, each within the next. */
export const MAX_DEPTH = 1000;
/** Terms, once everything that is used twice has been written out twice. */
const MAX_SIZE = 2_000_000;
/** What a step of a query counts for, since it costs far more to plan than a term. */
export const STEP_SIZE = 100;

export function tooComplex(problem: string): ResourceError {
  return new ResourceError('QUERY_TOO_COMPLEX', `${problem} Split it into steps, and cache them.`);
}

export function requireWithinLimits<N extends object>(
  root: N,
  childrenOf: (node: N) => readonly N[],
  weigh: (node: N) => number,
): void {
  const { depth, size } = measure(root, childrenOf, weigh, MAX_DEPTH);
  if (depth > MAX_DEPTH) {
    throw tooComplex(`The query chains more than ${MAX_DEPTH} operators or steps.`);
  }
  if (size > MAX_SIZE) {
    throw tooComplex(`Written out in full, the query has more than ${MAX_SIZE} terms.`);
  }
}

/** For an expression that an alias is about to repeat. Each repeat could double the next. */
export function requireModestSize(expression: Expression): Expression {
  requireWithinLimits(expression, operandsOf, () => STEP_SIZE);
  return expression;
}

/** Views and steps can be stacked without any one statement passing a limit. */
export async function withinStack<T>(plan: () => Promise<T>): Promise<T> {
  try {
    return await plan();
  } catch (error) {
    throw unlessTooDeep(error, 'plan');
  }
}

/** Gives the error back, or its cause in plain words if the stack overflowed. */
export function unlessTooDeep(error: unknown, task: 'plan' | 'run'): unknown {
  const isOverflow = error instanceof RangeError && /call stack/i.test(error.message);
  return isOverflow ? tooComplex(`The query is too deep to ${task}.`) : error;
}
