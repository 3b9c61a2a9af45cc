import { canFail } from '../expressions/failure.js';
import type { Plan } from '../logical/plan.js';
import { call } from '../signatures/registry.js';

/**
 * Stacked filters copy the rows once. The lower condition stays first, since it may guard the other.
 *   before: Filter b > Filter a > Scan
 *   after:  Filter (a AND b) > Scan
 *
 * AND goes on to its right side where the left is null, which a filter would have dropped, so the
 * lower condition must not be nullable unless the upper one cannot fail.
 */
export function mergeFilters(node: Plan): Plan {
  if (node.kind !== 'filter' || node.input.kind !== 'filter') return node;
  const lower = node.input;
  if (lower.condition.nullable && canFail(node.condition)) return node;
  return { ...lower, condition: call('and', [lower.condition, node.condition]) };
}
