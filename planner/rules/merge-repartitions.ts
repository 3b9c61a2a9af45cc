import type { Plan } from '../logical/plan.js';

/**
 * A repartition undoes the one directly below it.
 *   before: Repartition hash(a) x4 > Repartition roundRobin x8 > Scan
 *   after:  Repartition hash(a) x4 > Scan
 */
export function mergeRepartitions(node: Plan): Plan {
  if (node.kind !== 'repartition' || node.input.kind !== 'repartition') return node;
  return { ...node, input: node.input.input };
}
