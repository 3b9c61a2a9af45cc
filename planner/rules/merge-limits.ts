import type { Plan } from '../logical/plan.js';

/**
 * Stacked limits and offsets become one.
 *   before: Limit 3 > Limit all offset=10 > Scan
 *   after:  Limit 3 offset=10 > Scan
 */
export function mergeLimits(node: Plan): Plan {
  if (node.kind !== 'limit' || node.input.kind !== 'limit') return node;
  const inner = node.input;
  const count = Math.max(0, Math.min(node.count, inner.count - node.offset));
  return { ...inner, count, offset: inner.offset + node.offset };
}
