import type { Plan } from '../logical/plan.js';
import { inputsOf, transformUp, withInputs } from '../tree.js';
import { provides } from './contracts.js';
import { ensureOrdering, ensureRequirements } from './ensure-requirements.js';
import { satisfiesDistribution } from './layout.js';
import { markSynchronous, placeClosures } from './place-closures.js';
import type { PhysicalPlan } from './plan.js';
import { bucketCount, estimateBytes, type Sizing } from './sizing.js';

/** Turns an optimized logical plan into one that the embedded executor can run. */
export function planPhysical(plan: Plan, sizing: Sizing): PhysicalPlan {
  return markSynchronous(transformUp(lower(plan, sizing), placeClosures));
}

function lower(node: Plan, sizing: Sizing): PhysicalPlan {
  const inputs = inputsOf(node).map((input) => lower(input, sizing));
  const [input] = inputs;
  switch (node.kind) {
    case 'repartition': {
      const { keys, partitions: count } = node;
      const { partitioning } = provides(input);
      const inPlace =
        keys.length > 0 &&
        partitioning.count > 1 &&
        satisfiesDistribution(partitioning, { kind: 'hashed', keys, count });
      if (inPlace) return input;
      const partitions = count ?? bucketCount(estimateBytes(input), sizing);
      const requested = count !== undefined;
      return { kind: 'exchange', input, keys, partitions, requested, buckets: 1, order: [] };
    }
    case 'sort':
      return ensureOrdering(input, { groupedBy: [], sortedBy: node.order }, sizing);
    default:
      // The other nodes differ from their physical forms only in the type of their inputs.
      return ensureRequirements(withInputs(node as PhysicalPlan, inputs), sizing);
  }
}
