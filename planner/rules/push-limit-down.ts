import type { Plan } from '../logical/plan.js';
import { mapInputs } from '../tree.js';

/**
 * Rows past a limit are not computed, joined or read. It also brings a limit next to a sort.
 *   before: Limit 3 > Project > Join left > (Scan a, Scan b)
 *   after:  Project > Limit 3 > Join left > (Limit 3 > Scan a limit=3, Scan b)
 */
export function pushLimitDown(node: Plan): Plan {
  if (node.kind !== 'limit') return node;
  const { input } = node;
  if (input.kind === 'project') return { ...input, input: { ...node, input: input.input } };
  const needed = node.count + node.offset;
  if (needed === Infinity) return node;
  if (input.kind === 'scan') {
    return (input.limit ?? Infinity) <= needed
      ? node
      : { ...node, input: { ...input, limit: needed } };
  }
  if (input.kind !== 'join' || (input.type !== 'left' && input.type !== 'right')) return node;
  // Each row of the kept side gives at least one row.
  const kept = input.type === 'left' ? 0 : 1;
  if (isLimitedTo(input.inputs[kept], needed)) return node;
  const limited = mapInputs<Plan>(input, (side, i) =>
    i === kept ? { kind: 'limit', input: side, count: needed, offset: 0 } : side,
  );
  return { ...node, input: limited };
}

function isLimitedTo(node: Plan, count: number): boolean {
  if (node.kind === 'project') return isLimitedTo(node.input, count);
  return node.kind === 'limit' && node.count <= count;
}
