/** How much a task reads from sources that do not come in parts of bounded size. */
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { estimateBytes } from '../../planner/physical/sizing.js';
import { inputsOf } from '../../planner/tree.js';
import { sumOf } from '../memory/block.js';
import { partitionsOfShare, sideOfUnion } from '../operators/partitions.js';
import { type Source, sourceOf } from '../operators/scans/source.js';
import { rangeSize } from '../shuffle/ranges.js';
import { partitionBytes } from '../shuffle/shuffled.js';
import type { Stage } from './stage.js';

export function unboundedBytes(stage: Stage, task: number): number {
  if (stage.kind !== 'plan') return 0;
  const partitions = partitionsOfShare(stage.partitions, task, stage.tasks);
  return sumOf(partitions, (partition) => bytesUnder(stage.plan, partition));
}

function bytesUnder(node: PhysicalPlan, partition: number): number {
  switch (node.kind) {
    case 'scan':
      return bytesOf(sourceOf(node.relation), partition);
    case 'union': {
      const [side, within] = sideOfUnion(node, partition);
      return bytesUnder(node.inputs[side], within);
    }
    case 'partitionRange':
      return bytesUnder(node.input, node.start + partition);
    case 'coalesce':
    case 'limit':
      return estimateBytes(node) / provides(node).partitioning.count;
    default:
      return sumOf(inputsOf<PhysicalPlan>(node), (input) => bytesUnder(input, partition));
  }
}

function bytesOf(source: Source, partition: number): number {
  switch (source.kind) {
    case 'files':
      return source.hasLargeParts ? Infinity : 0;
    case 'buckets':
      return source.buckets[partition].bytes;
    case 'shuffled':
      return partitionBytes(source.shuffled, partition);
    case 'ranges':
      return rangeSize(source.ranges, partition);
    default:
      return 0;
  }
}
