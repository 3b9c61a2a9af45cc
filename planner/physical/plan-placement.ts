/** Brings an Rdd's pairs to their keys' partitions, unless they are known to be there. */
import { type Attribute, type Expression, keep, literal } from '../expressions/expression.js';
import { assign } from '../logical/builders.js';
import type { Arrange, Partitioner, Placement, Seek } from '../logical/collections.js';
import { INT32 } from '../types/data-type.js';
import { ascending, provides, requires } from './contracts.js';
import { ensureOrdering } from './ensure-requirements.js';
import { outputOf, type PhysicalOf, type PhysicalPlan } from './plan.js';
import type { Sizing } from './sizing.js';

/** As in Spark, an input's partitioner is not kept if another input is this many times wider. */
const FAR_WIDER = 10;

export function planArrange(node: Arrange, input: PhysicalPlan, sizing: Sizing): PhysicalPlan {
  const { key, keys, order } = node;
  const [moved] = placed([input], [key], node.placement);
  if (keys === 'anywhere') return moved;
  const ordering =
    keys === 'grouped'
      ? { groupedBy: [key], sortedBy: order }
      : { groupedBy: [], sortedBy: [...ascending([key]), ...order] };
  return ensureOrdering(moved, ordering, sizing);
}

/** `node` has its inputs lowered. The placement may hold a closure, so it goes no further. */
export function planPlacedGroups(
  { placement, ...node }: PhysicalOf<'mapGroups'>,
  sizing: Sizing,
): PhysicalPlan {
  const keys = node.sides.map(({ key }) => key.fields[0]);
  const requirements = requires(node);
  const inputs = placed(node.inputs, keys, placement!).map((input, i) =>
    ensureOrdering(input, requirements[i].ordering, sizing),
  );
  return { ...node, inputs };
}

export function planSeek(node: Seek<unknown>, input: PhysicalPlan): PhysicalPlan {
  const partitioner = partitionerOf(input, node.key);
  return partitioner ? { ...node, input, partitioner } : input;
}

function partitionerOf(input: PhysicalPlan, key: Attribute): Partitioner | undefined {
  const { routedBy } = provides(input).partitioning;
  return routedBy?.key.id === key.id ? routedBy.partitioner : undefined;
}

function countOf(input: PhysicalPlan): number {
  return provides(input).partitioning.count;
}

function placed(
  inputs: readonly PhysicalPlan[],
  keys: readonly Attribute[],
  placement: Placement,
): PhysicalPlan[] {
  const wanted = partitionerFor(inputs, keys, placement);
  return inputs.map((input, i) =>
    isPlaced(input, keys[i], wanted) ? input : routed(input, keys[i], wanted),
  );
}

export function partitionerFor(
  inputs: readonly PhysicalPlan[],
  keys: readonly Attribute[],
  placement: Placement,
): Partitioner {
  const deciding = placement.followsFirst ? inputs.slice(0, 1) : inputs;
  return placement.partitioner ?? defaultPartitioner(deciding, keys, placement);
}

export function isPlaced(input: PhysicalPlan, key: Attribute, wanted: Partitioner): boolean {
  const isSingle = wanted.count === 1 && countOf(input) === 1;
  return isSingle || samePartitioner(partitionerOf(input, key), wanted);
}

function defaultPartitioner(
  inputs: readonly PhysicalPlan[],
  keys: readonly Attribute[],
  { isDirect }: Placement,
): Partitioner {
  const count = Math.max(...inputs.map(countOf));
  const known = inputs.flatMap((input, i) => partitionerOf(input, keys[i]) ?? []);
  const widest = known.toSorted((a, b) => b.count - a.count).at(0);
  if (widest && widest.count * FAR_WIDER > count) return widest;
  return { kind: isDirect ? 'direct' : 'hash', count };
}

function samePartitioner(a: Partitioner | undefined, b: Partitioner): boolean {
  if (a?.kind !== b.kind || a.count !== b.count) return false;
  return a.kind !== 'custom' || b.kind !== 'custom' || a.id === b.id;
}

function routed(input: PhysicalPlan, key: Attribute, partitioner: Partitioner): PhysicalPlan {
  const target = assign(partitionOf(key, partitioner), 'partition');
  return {
    kind: 'exchange',
    input: { kind: 'project', input, columns: [...outputOf(input).map(keep), target] },
    keys: [key],
    partitioner,
    partitions: partitioner.count,
    requested: true,
    buckets: 1,
    order: [],
  };
}

export function partitionOf(key: Attribute, partitioner: Partitioner): Expression {
  if (partitioner.kind === 'direct') return key;
  const args = [key, literal(partitioner.count, INT32)];
  const fn = partitioner.kind === 'custom' ? partitioner.fn : undefined;
  return { kind: 'call', name: 'partition_of', args, fn, type: INT32, nullable: false };
}
