import { dependsOnOrder } from '../aggregates/definitions.js';
import type { Plan } from '../logical/plan.js';
import { mapInputs } from '../tree.js';

/**
 * A sort does nothing for an aggregate that takes its rows in any order.
 *   before: Aggregate [sum(a)] > Project > Sort [b] > Scan
 *   after:  Aggregate [sum(a)] > Project > Scan
 */
export function removeUnusedSort(node: Plan): Plan {
  if (node.kind !== 'aggregate' || node.calls.some(dependsOnOrder)) return node;
  return mapInputs<Plan>(node, withoutSort);
}

function withoutSort(node: Plan): Plan {
  if (node.kind === 'project' || node.kind === 'filter') return mapInputs<Plan>(node, withoutSort);
  const onlySorts =
    node.kind === 'sort' || (node.kind === 'orderBy' && node.partitions === undefined);
  return onlySorts ? withoutSort(node.input) : node;
}
