/** What each operator needs of its inputs, and what it promises of its output. */
import type { Attribute, Expression, SortKey } from '../expressions/expression.js';
import { ASCENDING } from '../expressions/syntax.js';
import type { Scan } from '../logical/plan.js';
import { keepsUnmatched } from '../logical/relational.js';
import { inputsOf } from '../tree.js';
import {
  type Layout,
  renameLayout,
  type Requirement,
  satisfiesOrdering,
  UNORDERED,
} from './layout.js';
import { type Exchange, outputOf, type PhysicalOf, type PhysicalPlan } from './plan.js';

const NOTHING: Requirement = { distribution: { kind: 'any' }, ordering: UNORDERED };

export function ascending(columns: readonly Attribute[]): SortKey[] {
  return columns.map((column) => ({ column, ...ASCENDING }));
}

/** One requirement for each input. */
export function requires(node: PhysicalPlan): Requirement[] {
  switch (node.kind) {
    case 'mapGroups': {
      const requirement = node.sides.length === 1 ? grouped : merged;
      return node.sides.map(({ key, order }) => requirement(key.fields, order, node.partitions));
    }
    case 'window':
      return [grouped(node.partitionBy, node.order)];
    case 'aggregate': {
      if (node.step === 'partial') return [NOTHING];
      const needed = grouped(node.keys, node.order);
      return [node.order.length > 0 ? needed : { ...needed, ordering: UNORDERED }];
    }
    case 'join':
      return node.keys.map((keys) => {
        if (node.strategy === 'broadcast') return NOTHING;
        return node.strategy === 'merge' ? merged(keys) : { ...merged(keys), ordering: UNORDERED };
      });
    default:
      return inputsOf(node).map(() => NOTHING);
  }
}

/** With no keys, all rows are one group. */
export function grouped(
  keys: readonly Attribute[],
  order: readonly SortKey[] = [],
  count?: number,
): Requirement {
  return {
    distribution: { kind: 'clustered', keys, count: keys.length === 0 ? 1 : count },
    ordering: { groupedBy: keys, sortedBy: order },
  };
}

/** Inputs that are walked side by side also need their groups in one order. */
export function merged(
  keys: readonly Attribute[],
  order: readonly SortKey[] = [],
  count?: number,
): Requirement {
  return {
    distribution: { kind: 'hashed', keys, count: keys.length === 0 ? 1 : count },
    ordering: { groupedBy: [], sortedBy: [...ascending(keys), ...order] },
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
      return resultLayout(node, node.key);
    case 'mapGroups':
      return resultLayout(
        node,
        node.consumer.kind === 'routine' ? node.sides[0].key.fields[0] : undefined,
      );
    case 'steps':
      return { ...resultLayout(node, node.key), ordering: UNORDERED };
    case 'twoPass':
      return resultLayout(node, undefined);
    case 'backwards':
      return { ...provides(node.input), ordering: UNORDERED };
    case 'partitionRange':
      return unordered(node.end - node.start);
    case 'join':
      return joinLayout(node);
    case 'aggregate':
    case 'topK':
      return within(node, { ...provides(node.input), ordering: UNORDERED });
    case 'explode':
      return within(node, provides(node.input));
    case 'union':
      return unordered(
        node.inputs.reduce((sum, input) => sum + provides(input).partitioning.count, 0),
      );
    case 'broadcast':
      return unordered(1);
    case 'limit':
      return joinedLayout(provides(node.input), 1, false);
    case 'coalesce':
      return joinedLayout(provides(node.input), node.partitions, true);
    default:
      return provides(node.input);
  }
}

function unordered(count: number): Layout {
  return { partitioning: { count, requested: false }, ordering: UNORDERED };
}

/** A function may return anything, so at most the key that its results are paired with survives it. */
function resultLayout(
  node: PhysicalOf<'mapRows' | 'mapGroups' | 'steps' | 'twoPass'>,
  key: Attribute | undefined,
): Layout {
  const [first] = node.result.fields;
  return renameLayout(provides(inputsOf<PhysicalPlan>(node)[0]), ({ id }) =>
    id === key?.id && first.type.kind !== 'live' ? first : undefined,
  );
}

/** What a layout says of the columns that a node still emits. */
function within(node: PhysicalPlan, layout: Layout): Layout {
  const output = outputOf(node);
  return renameLayout(layout, ({ id }) => output.find((column) => column.id === id));
}

function joinedLayout(input: Layout, most: number, requested: boolean): Layout {
  const count = Math.min(most, input.partitioning.count);
  const unchanged = count === input.partitioning.count;
  const hashedBy = count === 1 ? [] : unchanged ? input.partitioning.hashedBy : undefined;
  return {
    partitioning: { count, requested, hashedBy, hash: input.partitioning.hash },
    ordering: unchanged ? input.ordering : UNORDERED,
  };
}

/** Streamed rows stay in their partition, and in their order within each key, however it runs. */
function joinLayout(node: PhysicalOf<'join'>): Layout {
  const { type, build, keys, inputs } = node;
  const { partitioning, ordering } = provides(inputs[1 - build]);
  const output = outputOf(node);
  if (keepsUnmatched(type, build)) {
    const built = provides(inputs[build]).partitioning;
    const kept =
      type === 'full' && built.count > 1
        ? { count: built.count, requested: built.requested }
        : built;
    return within(node, { partitioning: kept, ordering: UNORDERED });
  }
  const groupedBy = keys[1 - build];
  const isGrouped = satisfiesOrdering(ordering, { groupedBy, sortedBy: [] });
  const kept = groupedBy.length === 0 ? ordering : { groupedBy, sortedBy: ordering.sortedBy };
  return renameLayout({ partitioning, ordering: isGrouped ? kept : UNORDERED }, ({ id }) => {
    // In an inner join, a key that is not emitted lives on in its counterpart.
    const twin =
      type === 'inner' ? keys[build][groupedBy.findIndex((key) => key.id === id)] : undefined;
    return (
      output.find((column) => column.id === id) ?? output.find((column) => column.id === twin?.id)
    );
  });
}

function scanLayout({ relation, positions, output }: Scan): Layout {
  const { layout, partitions } = relation;
  if (!layout) return unordered(partitions);
  return renameLayout(layout.of, ({ id }) =>
    output.find((_, i) => layout.ids[positions[i]] === id),
  );
}

function exchangeLayout(node: Exchange): Layout {
  const { keys, partitioner, partitions: count, requested, buckets, order, hash } = node;
  const spread = keys.length > 0 && !partitioner ? keys : undefined;
  const routedBy = partitioner && { key: keys[0], partitioner };
  return {
    partitioning: { count, requested, hashedBy: count === 1 ? [] : spread, hash, routedBy },
    ordering: { groupedBy: buckets > 1 ? keys : [], sortedBy: order },
  };
}

function projectLayout({ input, columns }: PhysicalOf<'project'>): Layout {
  const given = provides(input);
  const layout = renameLayout(given, ({ id }) => {
    const copies = columns.filter(({ value }) => isColumn(value, id));
    return (copies.find(({ to }) => to.id === id) ?? copies.at(0))?.to;
  });
  // A partitioner sees JS values, so a key that is re-encoded still lies where it belongs.
  const { routedBy } = given.partitioning;
  const key = columns.find(
    ({ value }) =>
      value.kind === 'call' &&
      value.name === 'canonical' &&
      isColumn(value.args[0], routedBy?.key.id),
  )?.to;
  if (!routedBy || !key) return layout;
  return { ...layout, partitioning: { ...layout.partitioning, routedBy: { ...routedBy, key } } };
}

function isColumn(expression: Expression, id: number | undefined): boolean {
  return expression.kind === 'attribute' && expression.id === id;
}
