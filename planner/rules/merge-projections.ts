import { inline, referencesOf } from '../expressions/expression.js';
import type { Plan } from '../logical/plan.js';

/**
 * Stacked projections become one, unless that would compute something twice.
 *   before: Project [c=b * 2] > Project [b=a + 1] > Scan
 *   after:  Project [c=(a + 1) * 2] > Scan
 */
export function mergeProjections(node: Plan): Plan {
  if (node.kind !== 'project' || node.input.kind !== 'project') return node;
  const inner = node.input;
  const uses = new Map<number, number>();
  for (const { id } of node.columns.flatMap(({ value }) => referencesOf(value))) {
    uses.set(id, (uses.get(id) ?? 0) + 1);
  }
  const repeatsWork = inner.columns.some(
    ({ to, value }) => value.kind !== 'attribute' && (uses.get(to.id) ?? 0) > 1,
  );
  if (repeatsWork) return node;
  const columns = node.columns.map(({ to, value }) => ({
    to,
    value: inline(value, inner.columns),
  }));
  return { kind: 'project', input: inner.input, columns };
}
