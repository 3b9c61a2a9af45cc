import { type Attribute, includesColumn, keep, referencesOf } from '../expressions/expression.js';
import type { Plan } from '../logical/plan.js';
import { outputOf } from '../physical/plan.js';
import { mapInputs } from '../tree.js';

/**
 * Columns that nothing uses are not read, computed, shuffled or sorted. Takes the whole plan.
 *   before: Project [a] > Sort [b] > Scan [a, b, c]
 *   after:  Project [a] > Sort [b] > Scan [a, b]
 */
export function pruneColumns(root: Plan): Plan {
  return prune(root, outputOf(root));
}

function prune(node: Plan, needed: readonly Attribute[]): Plan {
  const narrowed = dropUnneeded(node, needed);
  const copiesRows = ['repartition', 'sort', 'mapGroups'].includes(node.kind);
  return mapInputs<Plan>(narrowed, (input, index) => {
    const used = usedColumns(narrowed, index, needed);
    const pruned = prune(input, used);
    return copiesRows ? projectOnto(pruned, used) : pruned;
  });
}

function dropUnneeded(node: Plan, needed: readonly Attribute[]): Plan {
  if (outputOf(node).every((column) => includesColumn(needed, column))) return node;
  if (node.kind === 'project') {
    return { ...node, columns: node.columns.filter(({ to }) => includesColumn(needed, to)) };
  }
  if (node.kind !== 'scan') return node;
  return {
    ...node,
    positions: node.positions.filter((_, i) => includesColumn(needed, node.output[i])),
    output: node.output.filter((column) => includesColumn(needed, column)),
  };
}

/** The columns that a node takes from one input, given those that are wanted from it. */
function usedColumns(
  node: Plan,
  index: number,
  needed: readonly Attribute[],
): readonly Attribute[] {
  switch (node.kind) {
    case 'scan':
      return [];
    case 'project':
      return node.columns.flatMap(({ value }) => referencesOf(value));
    case 'filter':
      return [...needed, ...referencesOf(node.condition)];
    case 'repartition':
      return [...needed, ...node.keys];
    case 'sort':
      return [...needed, ...node.order.map(({ column }) => column)];
    case 'filterRows':
    case 'validate':
    case 'computeKeys':
      return [...needed, ...node.row.fields];
    case 'mapRows':
    case 'materialize':
      return node.row.fields;
    case 'mapGroups': {
      const { key, order, row } = node.sides[index];
      return [...key.fields, ...order.map(({ column }) => column), ...row.fields];
    }
  }
}

/** Never parts a sort from the shuffle below it, since the two can run as one. */
function projectOnto(input: Plan, used: readonly Attribute[]): Plan {
  const output = outputOf(input);
  const kept = output.filter((column) => includesColumn(used, column));
  if (kept.length === output.length || input.kind === 'repartition') return input;
  return { kind: 'project', input, columns: kept.map(keep) };
}
