import type { Plan, Repartition } from '../logical/plan.js';
import type { Aggregate, Limit, OrderBy } from '../logical/relational.js';
import { inputsOf, transformUp, withInputs } from '../tree.js';
import { grouped, provides } from './contracts.js';
import { ensureOrdering, ensureRequirements } from './ensure-requirements.js';
import { isDistributed } from './facts.js';
import { markSynchronous, placeClosures } from './place-closures.js';
import { planJoin } from './plan-join.js';
import { planArrange, planPlacedGroups, planSeek } from './plan-placement.js';
import type { PhysicalPlan } from './plan.js';
import { bucketCount, estimateBytes, PARTITIONS_PER_THREAD, type Sizing } from './sizing.js';
import { inBuckets } from './stored-layouts.js';

/** Beyond this many rows, picking the first ones costs about as much as sorting all. */
const MAX_TOP_K = 100_000;
/** Every range reads from every run, so more ranges mean smaller reads. */
const MAX_RANGES = 128;

/** Turns a logical plan, its aggregates lowered, into one that the embedded executor can run. */
export function planPhysical(plan: Plan, sizing: Sizing): PhysicalPlan {
  return markSynchronous(transformUp(lower(plan, sizing), placeClosures));
}

function lower(node: Plan, sizing: Sizing): PhysicalPlan {
  const lowered = (input: Plan): PhysicalPlan => lower(input, sizing);
  switch (node.kind) {
    case 'repartition':
      return planRepartition(node, lowered(node.input), sizing);
    case 'sort':
      return ensureOrdering(lowered(node.input), { groupedBy: [], sortedBy: node.order }, sizing);
    case 'orderBy':
      return planOrderBy(node, lowered(node.input), sizing);
    case 'limit':
      return { ...node, input: planLimitInput(node, sizing) };
    case 'aggregate':
      return planAggregate(node, lowered(node.input), sizing);
    case 'join':
      return ensureRequirements(planJoin(node, lowered, sizing), sizing);
    case 'arrange':
      return planArrange(node, lowered(node.input), sizing);
    case 'seek':
      return planSeek(node, lowered(node.input));
    default: {
      // The other nodes differ from their physical forms only in the type of their inputs.
      const physical = withInputs(node as PhysicalPlan, inputsOf<Plan>(node).map(lowered));
      const isPlaced = physical.kind === 'mapGroups' && physical.placement !== undefined;
      return isPlaced ? planPlacedGroups(physical, sizing) : ensureRequirements(physical, sizing);
    }
  }
}

function planRepartition(
  { keys, partitions: count }: Repartition,
  input: PhysicalPlan,
  sizing: Sizing,
): PhysicalPlan {
  const inPlace =
    keys.length > 0 &&
    provides(input).partitioning.count > 1 &&
    isDistributed(input, { kind: 'hashed', keys, count });
  if (inPlace) return input;
  const partitions = count ?? bucketCount(estimateBytes(input), sizing);
  return {
    kind: 'exchange',
    input,
    keys,
    partitions,
    requested: count !== undefined,
    buckets: 1,
    order: [],
  };
}

function planOrderBy(
  { order, partitions: asked, keepsCount }: OrderBy,
  input: PhysicalPlan,
  sizing: Sizing,
): PhysicalPlan {
  const count = asked ?? (keepsCount ? provides(input).partitioning.count : undefined);
  const wanted = bucketCount(estimateBytes(input) / PARTITIONS_PER_THREAD, sizing);
  const partitions = count ?? Math.min(wanted, MAX_RANGES);
  if (partitions === 1 && provides(input).partitioning.count === 1) {
    return ensureOrdering(input, { groupedBy: [], sortedBy: order }, sizing);
  }
  const requested = count !== undefined;
  return {
    kind: 'exchange',
    input,
    keys: [],
    partitions,
    requested,
    buckets: 1,
    order,
    ranged: partitions > 1,
  };
}

function planLimitInput({ input, count, offset }: Limit<Plan>, sizing: Sizing): PhysicalPlan {
  if (input.kind !== 'orderBy' || count + offset > MAX_TOP_K) return lower(input, sizing);
  const rows = inFewPartitions(lower(input.input, sizing), sizing);
  const top: PhysicalPlan = {
    kind: 'topK',
    input: rows,
    order: input.order,
    count: count + offset,
  };
  return planOrderBy({ ...input, partitions: 1 }, top, sizing);
}

/** Unless each group lies in one partition already, it is reduced before the shuffle. */
function planAggregate(node: Aggregate<Plan>, input: PhysicalPlan, sizing: Sizing): PhysicalPlan {
  const needed = grouped(node.keys);
  if (node.order.length > 0 || isDistributed(inBuckets(input, needed), needed.distribution)) {
    return ensureRequirements({ ...node, input }, sizing);
  }
  const partial: PhysicalPlan = { ...node, step: 'partial', input: inFewPartitions(input, sizing) };
  const calls = node.calls.map((call) => ({ ...call, args: call.outputs }));
  return ensureRequirements({ ...node, step: 'final', input: partial, calls }, sizing);
}

/** An operator that reduces each partition reduces more when they are larger. */
function inFewPartitions(input: PhysicalPlan, { threads }: Sizing): PhysicalPlan {
  const partitions = threads * 2;
  return provides(input).partitioning.count > partitions
    ? { kind: 'coalesce', input, partitions }
    : input;
}
