/** Files that were written in buckets are read that way when it saves a shuffle, and only then. */
import { inputsOf, mapInputs } from '../tree.js';
import { provides } from './contracts.js';
import { isDistributed, isOrdered } from './facts.js';
import type { Distribution, Requirement } from './layout.js';
import type { PhysicalPlan } from './plan.js';
import { estimateBytes } from './sizing.js';

/** The input, with its scan reading buckets that keep the required keys together, if it can. */
export function inBuckets(
  input: PhysicalPlan,
  { distribution, ordering }: Requirement,
): PhysicalPlan {
  if (distribution.kind === 'any') return input;
  const useful = readingsOf(input).filter((reading) =>
    isDistributed(reading, asStored(distribution)),
  );
  return useful.find((reading) => isOrdered(reading, ordering)) ?? useful.at(0) ?? input;
}

/** For a join, which has no use for one side's order unless it can merge it with the other's. */
export function inBucketsIfAll(
  inputs: PhysicalPlan[],
  needs: readonly Requirement[],
): PhysicalPlan[] {
  const readings = inputs.map((input, i) => inBuckets(input, needs[i]));
  const areUseful = readings.every((reading, i) => isDistributed(reading, needs[i].distribution));
  return areUseful ? readings : inputs;
}

/** If the largest input lies in stored buckets, the others are to be hashed as it was. */
export function withSharedHash(
  needs: readonly Requirement[],
  inputs: readonly PhysicalPlan[],
): readonly Requirement[] {
  const largest = inputs.reduce((a, b) => (estimateBytes(b) > estimateBytes(a) ? b : a));
  if (provides(largest).partitioning.hash !== 'stored') return needs;
  const stored = needs.map((need) => ({ ...need, distribution: asStored(need.distribution) }));
  return isDistributed(largest, stored[inputs.indexOf(largest)].distribution) ? stored : needs;
}

function asStored(distribution: Distribution): Distribution {
  return distribution.kind === 'hashed' ? { ...distribution, hash: 'stored' } : distribution;
}

/** Passes through the steps that treat each row alike, whichever partition it is in. */
function readingsOf(node: PhysicalPlan): PhysicalPlan[] {
  const through = (side: number): PhysicalPlan[] =>
    readingsOf(inputsOf(node)[side]).map((reading) =>
      mapInputs<PhysicalPlan>(node, (input, i) => (i === side ? reading : input)),
    );
  switch (node.kind) {
    case 'scan':
      return node.relation.bucketed?.map((relation) => ({ ...node, relation })) ?? [];
    case 'project':
    case 'filter':
    case 'filterRows':
    case 'validate':
    case 'explode':
      return through(0);
    case 'join':
      return node.strategy === 'broadcast' ? through(1 - node.build) : [];
    default:
      return [];
  }
}
