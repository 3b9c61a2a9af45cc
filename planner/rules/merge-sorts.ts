import type { Plan } from '../logical/plan.js';
import { withoutConstants } from '../physical/layout.js';

/**
 * Sorts are stable, so an earlier one only breaks the ties of a later one.
 *   before: Sort [a] > Sort [b] > Scan
 *   after:  Sort [a, b] > Scan
 */
export function mergeSorts(node: Plan): Plan {
  if (node.kind !== 'sort' && node.kind !== 'orderBy') return node;
  const { input } = node;
  if (input.kind !== node.kind) return node;
  // Ranges that the user asked for must keep the rows that tie on their own columns together.
  if (node.kind === 'orderBy' && (node.partitions !== undefined || node.keepsCount)) return node;
  return {
    ...node,
    input: input.input,
    order: withoutConstants([...node.order, ...input.order], []),
  };
}
