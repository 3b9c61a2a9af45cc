/** What each operator needs of its inputs, and what it promises of its output. */
import type { Attribute, SortKey } from '../expressions/expression.js';
import { ASCENDING } from '../expressions/syntax.js';
import type { GroupSide, Scan } from '../logical/plan.js';
import { inputsOf } from '../tree.js';
import { type Layout, renameLayout, type Requirement, UNORDERED } from './layout.js';
import type { Exchange, PhysicalOf, PhysicalPlan } from './plan.js';

const NOTHING: Requirement = { distribution: { kind: 'any' }, ordering: UNORDERED };

export function ascending(columns: readonly Attribute[]): SortKey[] {
  return columns.map((column) => ({ column, ...ASCENDING }));
}

/** One requirement for each input. */
export function requires(node: PhysicalPlan): Requirement[] {
  if (node.kind !== 'mapGroups') return inputsOf(node).map(() => NOTHING);
  const requirement = node.sides.length === 1 ? groupedInput : mergedInput;
  return node.sides.map((side) => requirement(side, node.partitions));
}

function groupedInput({ key, order }: GroupSide, count?: number): Requirement {
  return {
    distribution: { kind: 'clustered', keys: key.fields, count },
    ordering: { groupedBy: key.fields, sortedBy: order },
  };
}

/** Inputs that are walked side by side also need their groups in one order. */
function mergedInput({ key, order }: GroupSide, count?: number): Requirement {
  return {
    distribution: { kind: 'hashed', keys: key.fields, count },
    ordering: { groupedBy: [], sortedBy: [...ascending(key.fields), ...order] },
  };
}

export function provides(node: PhysicalPlan): Layout {
  switch (node.kind) {
    case 'scan':
      return scanLayout(node);
    case 'exchange':
      return exchangeLayout(node);
    case 'sort':
      return { ...provides(node.input), ordering: { groupedBy: [], sortedBy: node.order } };
    case 'project':
      return projectLayout(node);
    case 'materialize':
      return renameLayout(provides(node.input), ({ id }) =>
        node.output.find((_, i) => node.row.fields[i].id === id),
      );
    case 'mapRows':
    case 'mapGroups':
      // A function may return anything, so no column is known to survive it.
      return renameLayout(provides(inputsOf<PhysicalPlan>(node)[0]), () => undefined);
    default:
      return provides(node.input);
  }
}

function scanLayout({ relation, positions, output }: Scan): Layout {
  const { layout, partitions } = relation;
  if (!layout)
    return { partitioning: { count: partitions, requested: false }, ordering: UNORDERED };
  return renameLayout(layout.of, ({ id }) =>
    output.find((_, i) => layout.ids[positions[i]] === id),
  );
}

function exchangeLayout({ keys, partitions, requested, buckets, order }: Exchange): Layout {
  const spread = keys.length > 0 ? keys : undefined;
  return {
    partitioning: { count: partitions, requested, hashedBy: partitions === 1 ? [] : spread },
    ordering: { groupedBy: buckets > 1 ? keys : [], sortedBy: order },
  };
}

function projectLayout({ input, columns }: PhysicalOf<'project'>): Layout {
  return renameLayout(provides(input), ({ id }) => {
    const copies = columns.filter(({ value }) => value.kind === 'attribute' && value.id === id);
    return (copies.find(({ to }) => to.id === id) ?? copies.at(0))?.to;
  });
}
