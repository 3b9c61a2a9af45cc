import { type Attribute, includesColumn, keep, referencesOf } from '../expressions/expression.js';
import { expressionsOf } from '../logical/expressions.js';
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

const COPIES_ROWS = new Set([
  'repartition',
  'arrange',
  'backwards',
  'sort',
  'orderBy',
  'mapGroups',
  'window',
  'join',
  'limit',
]);

function prune(node: Plan, needed: readonly Attribute[]): Plan {
  const narrowed = dropUnneeded(node, needed);
  if (narrowed.kind === 'window' && narrowed.calls.length === 0)
    return prune(narrowed.input, needed);
  const copiesRows = COPIES_ROWS.has(node.kind);
  return mapInputs<Plan>(narrowed, (input, index) => {
    const used = usedColumns(narrowed, index, needed);
    const pruned = prune(input, used);
    return copiesRows ? projectOnto(pruned, used) : pruned;
  });
}

function dropUnneeded(node: Plan, needed: readonly Attribute[]): Plan {
  const ids = new Set(needed.map(({ id }) => id));
  const isNeeded = ({ id }: Attribute): boolean => ids.has(id);
  const output = outputOf(node);
  if (output.every(isNeeded)) return node;
  const pick = <T>(items: readonly T[]): T[] => items.filter((_, i) => isNeeded(output[i]));
  switch (node.kind) {
    case 'project':
      return { ...node, columns: pick(node.columns) };
    case 'scan':
      return { ...node, positions: pick(node.positions), output: pick(node.output) };
    case 'join':
      return { ...node, output: pick(node.output) };
    case 'union':
      return { ...node, columns: node.columns.map(pick), output: pick(node.output) };
    case 'explode':
      return { ...node, kept: pick(node.kept) };
    case 'aggregate':
      return { ...node, calls: node.calls.filter(({ outputs }) => outputs.some(isNeeded)) };
    case 'window':
      return { ...node, calls: node.calls.filter(({ outputs }) => outputs.some(isNeeded)) };
    default:
      return node;
  }
}

/** The columns that a node takes from one input, given those that are wanted from it. */
function usedColumns(
  node: Plan,
  index: number,
  needed: readonly Attribute[],
): readonly Attribute[] {
  const read = expressionsOf(node).flatMap(referencesOf);
  switch (node.kind) {
    case 'scan':
      return [];
    case 'project':
      return read;
    case 'filter':
    case 'limit':
    case 'coalesce':
    case 'backwards':
    case 'partitionRange':
    case 'throttle':
      return [...needed, ...read];
    case 'sample':
      // It picks rows by their places, and a shuffle of fewer columns would put them in others.
      return keepsPlaces(node.input) ? needed : outputOf(node.input);
    case 'join':
      return [...node.output, ...read];
    case 'explode':
      return [...node.kept, ...read];
    case 'union':
      return node.columns[index];
    case 'aggregate':
      return [...node.keys, ...node.order.map(({ column }) => column), ...read];
    case 'window':
      return [...needed, ...node.partitionBy, ...node.order.map(({ column }) => column), ...read];
    case 'repartition':
      return [...needed, ...node.keys];
    case 'seek':
      return [...needed, node.key];
    case 'arrange':
      return [...needed, node.key, ...node.order.map(({ column }) => column)];
    case 'sort':
    case 'orderBy':
      return [...needed, ...node.order.map(({ column }) => column)];
    case 'filterRows':
    case 'validate':
    case 'computeKeys':
      return [...needed, ...node.row.fields];
    case 'mapRows':
      return node.key ? [node.key, ...node.row.fields] : node.row.fields;
    case 'steps':
    case 'twoPass':
    case 'materialize':
      return node.row.fields;
    case 'mapGroups': {
      const { key, order, row } = node.sides[index];
      return [...key.fields, ...order.map(({ column }) => column), ...row.fields];
    }
  }
}

function keepsPlaces(node: Plan): boolean {
  return node.kind === 'project' || node.kind === 'filter'
    ? keepsPlaces(node.input)
    : node.kind === 'scan';
}

/** Never parts a sort from the shuffle below it or the limit above it, since they run as one. */
function projectOnto(input: Plan, used: readonly Attribute[]): Plan {
  const output = outputOf(input);
  const kept = output.filter((column) => includesColumn(used, column));
  if (kept.length === output.length || input.kind === 'repartition' || input.kind === 'orderBy')
    return input;
  return { kind: 'project', input, columns: kept.map(keep) };
}
