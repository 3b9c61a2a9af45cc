/** Runs one physical plan. Its shuffles go first, and each then stands in the plan as a scan. */
import type { Relation } from '../../planner/logical/relation.js';
import { provides } from '../../planner/physical/contracts.js';
import {
  type Exchange,
  outputOf,
  type PhysicalOf,
  type PhysicalPlan,
} from '../../planner/physical/plan.js';
import { estimateBytes, PARTITIONS_PER_THREAD } from '../../planner/physical/sizing.js';
import { inputsOf, nodesOf, withInputs } from '../../planner/tree.js';
import type { Batch } from '../columns/column.js';
import { ascendingAt } from '../keys/normalize.js';
import type { Lease } from '../memory/lease.js';
import { Counters } from '../metrics.js';
import { orderIn, positionsIn } from '../operators/binding.js';
import type { Source } from '../operators/source.js';
import { chooseRanges, type FencedRun } from '../shuffle/ranges.js';
import type { Piece } from '../shuffle/shuffled.js';
import { type Delivery, type Job, notesOf } from './job.js';
import { type Note, type Sink, slotOf, type Stage, withSlots } from './stage.js';
import type { StoredPartition } from './store.js';

/** `each` makes a task of every partition. `few` joins small ones, for sinks that write chunks. */
export type Tasking = 'each' | 'few';

export class Execution {
  readonly plan: PhysicalPlan;
  private readonly rowCounts: Counters;

  constructor(
    plan: PhysicalPlan,
    private readonly job: Job,
  ) {
    let slots = 0;
    this.plan = withSlots(plan, () => slots++);
    this.rowCounts = Counters.create(slots);
  }

  /** The plan's nodes, output first, with the rows that each has produced. */
  operators(): { node: PhysicalPlan; rows: number }[] {
    const nodes = nodesOf(this.plan).sort((a, b) => slotOf(a) - slotOf(b));
    return nodes.map((node) => ({ node, rows: this.rowCounts.get(slotOf(node)) }));
  }

  async *run<T extends Batch | Note>(
    sink: Sink,
    tasking: Tasking,
    plan: PhysicalPlan = this.plan,
  ): AsyncGenerator<Delivery<T>, void, void> {
    const leases: Lease[] = [];
    const ready = await this.withShufflesDone(plan, leases);
    const partitions = provides(ready).partitioning.count;
    const tasks = tasking === 'each' ? partitions : this.fewTasks(plan);
    const stage: Stage = { kind: 'plan', plan: ready, partitions, tasks, sink };
    yield* this.job.run<T>(stage, this.rowCounts);
    for (const lease of leases) this.job.endLease(lease);
  }

  private fewTasks(plan: PhysicalPlan): number {
    const { threads, chunkBytes } = this.job.resources.settings;
    const wanted = Math.max(
      threads * PARTITIONS_PER_THREAD,
      Math.ceil(estimateBytes(plan) / chunkBytes),
    );
    return Math.min(wanted, provides(plan).partitioning.count);
  }

  private async withShufflesDone(node: PhysicalPlan, leases: Lease[]): Promise<PhysicalPlan> {
    if (node.kind === 'exchange' || node.kind === 'broadcast') {
      const lease = leases[leases.push(this.job.startLease()) - 1];
      if (node.kind === 'broadcast')
        return this.scanOf(node, await this.broadcast(node.input, lease));
      return this.scanOf(
        node,
        await (node.ranged ? this.sortRanges(node, lease) : this.shuffle(node, lease)),
      );
    }
    const inputs: PhysicalPlan[] = [];
    for (const input of inputsOf<PhysicalPlan>(node))
      inputs.push(await this.withShufflesDone(input, leases));
    return withInputs(node, inputs);
  }

  private async shuffle(node: Exchange, lease: Lease): Promise<Source> {
    const { input, partitions, buckets } = node;
    const { chunkBytes } = this.job.resources.settings;
    const order = orderIn(input, node.order);
    const spec = {
      keys: ascendingAt(positionsIn(input, node.keys)),
      hash: node.hash,
      order,
      buckets: partitions * buckets,
      heavyBytes: Math.max(chunkBytes / 16, chunkBytes / 2 / this.fewTasks(input)),
      lease,
    };
    const pieces = await notesOf<Piece[]>(this.run({ kind: 'shuffle', spec }, 'few', input));
    return { kind: 'shuffled', shuffled: { pieces: pieces.flat(), buckets, order } };
  }

  private async sortRanges({ input, order, partitions }: Exchange, lease: Lease): Promise<Source> {
    const spec = { order: orderIn(input, order), partitions, lease };
    const runs = await notesOf<FencedRun[]>(this.run({ kind: 'runs', spec }, 'few', input));
    return {
      kind: 'ranges',
      ranges: this.job.withMemory((memory) => chooseRanges(runs.flat(), spec, memory)),
    };
  }

  private async broadcast(input: PhysicalPlan, lease: Lease): Promise<Source> {
    const columns = outputOf(input).map(({ name }, position) => ({ name, position }));
    const stored = await notesOf<StoredPartition>(
      this.run({ kind: 'store', spec: { columns, lease } }, 'few', input),
    );
    return { kind: 'stored', partitions: [stored.flatMap(({ blocks }) => blocks)] };
  }

  private scanOf(node: PhysicalOf<'exchange' | 'broadcast'>, source: Source): PhysicalPlan {
    const output = outputOf(node);
    const relation: Relation = {
      label: node.kind,
      row: { form: 'object', fields: output },
      rows: this.rowCounts.get(slotOf(node.input)),
      partitions: provides(node).partitioning.count,
      source,
    };
    const scan = { kind: 'scan', relation, positions: [...output.keys()], output } as const;
    return Object.assign({ slot: slotOf(node) }, scan);
  }
}
