/** A stage is work that needs nothing more from other stages, cut into independent tasks. */
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { mapInputs } from '../../planner/tree.js';
import type { Batch } from '../columns/column.js';
import type { WriteRequest } from '../formats/format.js';
import type { FormatName } from '../formats/registry.js';
import type { RangeSpec } from '../shuffle/ranges.js';
import type { ShuffleSpec } from '../shuffle/write.js';
import type { Pause } from '../stream.js';
import type { FolderSplit } from './encode.js';
import type { StoreSpec } from './store.js';

/** What becomes of a plan's rows. */
export type Sink =
  | Readonly<{ kind: 'rows' | 'count' }>
  | Readonly<{ kind: 'shuffle'; spec: ShuffleSpec }>
  | Readonly<{ kind: 'runs'; spec: RangeSpec }>
  | Readonly<{ kind: 'store'; spec: StoreSpec }>
  | Readonly<{
      kind: 'encode';
      format: FormatName;
      request: WriteRequest<unknown>;
      split?: FolderSplit;
    }>;

/** Plain data, unless its plan needs the calling thread. Each task runs consecutive partitions. */
export type Stage = Readonly<{ tasks: number }> &
  (
    | Readonly<{ kind: 'plan'; plan: PhysicalPlan; partitions: number; sink: Sink }>
    | Readonly<{ kind: 'survey'; format: FormatName; items: readonly unknown[] }>
  );

/** By default each partition is a task. */
export function planStage(plan: PhysicalPlan, sink: Sink, tasks?: number): Stage {
  const partitions = provides(plan).partitioning.count;
  return { kind: 'plan', plan, partitions, tasks: tasks ?? partitions, sink };
}

/** A small result of a task, which crosses threads as a message. */
export class Note<T = unknown> {
  constructor(readonly value: T) {}
}

export type Outputs = Generator<Batch | Note | Pause, void, void>;

/** A stage, ready on one thread. */
export type Work = (task: number) => Outputs;

/** Gives each node the slot of its row counter, which stays with it when the plan is cut or sent. */
export function withSlots(plan: PhysicalPlan, nextSlot: () => number): PhysicalPlan {
  const slot = nextSlot();
  return Object.assign(
    { slot },
    mapInputs(plan, (input) => withSlots(input, nextSlot)),
  );
}

export function slotOf(node: PhysicalPlan): number {
  return (node as PhysicalPlan & { slot: number }).slot;
}
