/** The one pass that adds exchanges and sorts. Operators only state what they need. */
import { includesColumn } from '../expressions/expression.js';
import { inputsOf, mapInputs, withInputs } from '../tree.js';
import { ascending, provides, requires } from './contracts.js';
import { isDistributed, isOrdered } from './facts.js';
import { type Distribution, type Ordering, type Requirement, withoutConstants } from './layout.js';
import type { Exchange, PhysicalPlan } from './plan.js';
import { bucketCount, estimateBytes, type Sizing } from './sizing.js';
import { inBuckets, withSharedHash } from './stored-layouts.js';

export function ensureRequirements(node: PhysicalPlan, sizing: Sizing): PhysicalPlan {
  const needs = requires(node);
  if (needs.every(({ distribution }) => distribution.kind === 'any')) return node;
  return withInputs(node, arrangeInputs(inputsOf(node), needs, sizing));
}

export function arrangeInputs(
  given: readonly PhysicalPlan[],
  needs: readonly Requirement[],
  sizing: Sizing,
): PhysicalPlan[] {
  const inputs = given.map((input, i) => inBuckets(input, needs[i]));
  const requirements = withSharedHash(needs, inputs);
  const count = sharedPartitionCount(inputs, requirements, sizing);
  return inputs.map((input, i) => {
    const { distribution, ordering } = requirements[i];
    return ensureOrdering(ensureDistribution(input, distribution, count), ordering, sizing);
  });
}

/** Inputs are read partition by partition, so all need one count. An input's own is preferred. */
function sharedPartitionCount(
  inputs: readonly PhysicalPlan[],
  requirements: readonly Requirement[],
  sizing: Sizing,
): number {
  const [{ distribution }] = requirements;
  if (distribution.kind !== 'any' && distribution.count !== undefined) return distribution.count;
  const largest = inputs.reduce((a, b) => (estimateBytes(b) > estimateBytes(a) ? b : a));
  const required = requirements[inputs.indexOf(largest)].distribution;
  if (isDistributed(largest, required)) return provides(largest).partitioning.count;
  const { groupedBy, sortedBy } = requirements[0].ordering;
  const bucketBytes =
    groupedBy.length + sortedBy.length > 0 ? sizing.bucketBytes : sizing.tableBytes;
  return bucketCount(estimateBytes(largest), { ...sizing, bucketBytes });
}

function ensureDistribution(
  input: PhysicalPlan,
  required: Distribution,
  partitions: number,
): PhysicalPlan {
  if (required.kind === 'any') return input;
  if (isDistributed(input, { ...required, count: partitions })) return input;
  return {
    kind: 'exchange',
    // An exchange that only spreads rows is undone by this one.
    input: onlySpreads(input) ? input.input : input,
    keys: required.keys,
    partitions,
    requested: required.count !== undefined && required.keys.length > 0,
    buckets: 1,
    order: [],
    hash: required.kind === 'hashed' ? required.hash : undefined,
  };
}

function onlySpreads(node: PhysicalPlan): node is Exchange {
  return node.kind === 'exchange' && node.order.length === 0 && !node.partitioner;
}

export function ensureOrdering(
  input: PhysicalPlan,
  required: Ordering,
  sizing: Sizing,
): PhysicalPlan {
  if (isOrdered(input, required)) return input;
  const unsplit = withoutBuckets(input);
  if (isOrdered(unsplit, required)) return unsplit;
  const order = withoutConstants([...ascending(required.groupedBy), ...required.sortedBy], []);
  if (input.kind !== 'exchange' || input.order.length > 0) return { kind: 'sort', input, order };
  return { ...input, order, buckets: bucketsPerPartition(input, required, sizing) };
}

/** A partition that is not split comes out sorted by its keys, which spares a second sort. */
function withoutBuckets(node: PhysicalPlan): PhysicalPlan {
  if (node.kind === 'exchange') return node.partitioner ? { ...node, buckets: 1 } : node;
  return inputsOf(node).length === 1 ? mapInputs<PhysicalPlan>(node, withoutBuckets) : node;
}

/** A partition may be split into buckets as long as every group stays within one of them. */
function bucketsPerPartition(exchange: Exchange, required: Ordering, sizing: Sizing): number {
  const { keys, partitions } = exchange;
  const keepsGroupsWhole = keys.every((key) => includesColumn(required.groupedBy, key));
  if (keys.length === 0 || !keepsGroupsWhole) return 1;
  return Math.ceil(bucketCount(estimateBytes(exchange), sizing) / partitions);
}
