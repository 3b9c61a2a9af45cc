import { inline, referencesOf } from '../expressions/expression.js';
import type { Plan } from '../logical/plan.js';

/**
 * Rows are dropped before they are copied, shuffled or sorted.
 *   before: Filter (a > 1) > Sort [b] > Repartition hash(a) > Scan
 *   after:  Sort [b] > Repartition hash(a) > Filter (a > 1) > Scan
 */
export function pushFilterDown(node: Plan): Plan {
  if (node.kind !== 'filter') return node;
  const { input, condition } = node;
  if (input.kind === 'sort' || input.kind === 'repartition') {
    return { ...input, input: { ...node, input: input.input } };
  }
  if (input.kind !== 'project') return node;
  const readsComputed = referencesOf(condition).some(
    (column) => inline(column, input.columns).kind !== 'attribute',
  );
  if (readsComputed) return node;
  const below = { ...node, input: input.input, condition: inline(condition, input.columns) };
  return { ...input, input: below };
}
