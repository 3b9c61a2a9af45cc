import { columnTestOf } from '../expressions/column-test.js';
import { conjunctsOf } from '../expressions/conjuncts.js';
import type { Plan } from '../logical/plan.js';

/**
 * Rows that a source's statistics rule out are not read. The filter stays, to judge the others.
 *   before: Filter (a > 1 AND a < b) > Scan [a, b]
 *   after:  Filter (a > 1 AND a < b) > Scan [a, b] skip=[(a > 1)]
 */
export function pushFilterIntoScan(node: Plan): Plan {
  if (node.kind !== 'filter' || node.input.kind !== 'scan') return node;
  const { input } = node;
  // Skipping would change which rows a limit counts.
  if (!input.relation.canSkip || input.limit !== undefined) return node;
  const skip = conjunctsOf(node.condition).filter((conjunct) => columnTestOf(conjunct));
  return skip.length === 0 ? node : { ...node, input: { ...input, skip } };
}
