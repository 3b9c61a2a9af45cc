import { type Expression, operandsOf } from '../../planner/expressions/expression.js';
import { expressionsOf } from '../../planner/logical/expressions.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { pieces } from '../columns/slice.js';
import { sumOf } from '../memory/block.js';
import type { Settings } from '../settings.js';
import { Pause } from '../stream.js';
import { roughBytes } from '../values/weigh.js';
import type { Operator } from './operator.js';

/** Smaller literals weigh no more than the intermediate columns that any expression has. */
const LARGE_BYTES = 256;

/** A literal is repeated for every row of a batch, so a node with a large one gets short batches. */
export function withRoomForLiterals(
  input: Operator,
  node: PhysicalPlan,
  { batchBytes }: Settings,
): Operator {
  const bytes = sumOf(expressionsOf(node), literalBytes);
  if (bytes === 0) return input;
  const limits = { batchBytes, batchRows: Math.ceil(batchBytes / bytes) };
  return function* (partition) {
    for (const item of input(partition))
      yield* item instanceof Pause ? [item] : pieces(item, limits);
  };
}

function literalBytes(expression: Expression): number {
  if (expression.kind === 'literal') {
    const bytes = roughBytes(expression.value);
    return bytes > LARGE_BYTES ? bytes : 0;
  }
  // The candidates of `in` are not repeated.
  const isIn = expression.kind === 'call' && expression.name === 'in';
  return sumOf(operandsOf(expression).slice(0, isIn ? 1 : undefined), literalBytes);
}
