import { sameColumns } from '../expressions/expression.js';
import type { Plan } from '../logical/plan.js';
import { outputOf } from '../physical/plan.js';

/**
 * A projection that passes on exactly its input does nothing.
 *   before: Project [a, b] > Scan [a, b]
 *   after:  Scan [a, b]
 */
export function removeIdleProjection(node: Plan): Plan {
  if (node.kind !== 'project') return node;
  return sameColumns(outputOf(node), outputOf(node.input)) ? node.input : node;
}
