/** Runs one physical plan. Its shuffles and first passes go first. A shuffle then stands in it as a scan. */
import { bindRow } from '../../planner/analyzer/context.js';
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
import { LIVE } from '../../planner/types/data-type.js';
import { rowTypeOf } from '../../planner/types/row-type.js';
import type { Batch } from '../columns/column.js';
import { Costs } from '../costs.js';
import { ascendingAt } from '../keys/normalize.js';
import { sumOf } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import { Counters } from '../metrics.js';
import { orderIn, positionsIn } from '../operators/binding.js';
import type { Source } from '../operators/scans/source.js';
import { chooseRanges, type FencedRun } from '../shuffle/ranges.js';
import { partitionBytes, type Piece, type Shuffled } from '../shuffle/shuffled.js';
import { valuesOf } from '../values/reader.js';
import { type Delivery, type Job, notesOf } from './job.js';
import { type Note, planStage, type Sink, slotOf, withSlots } from './stage.js';
import type { StoredPartition } from './store.js';

/** `each` makes a task of every partition. `few` joins small ones, for sinks that write chunks. */
export type Tasking = 'each' | 'few';

/** Short runs are sorted within the cache, but merging many more than this costs what that saves. */
const FEW_RUNS = 96;

export class Execution {
  readonly plan: PhysicalPlan;
  /** Only if the plan is analyzed. */
  readonly costs?: Costs;
  /** By the slot of each analyzed shuffle, the share of its bytes in its largest partition. */
  readonly largestShares = new Map<number, number>();
  private readonly rowCounts: Counters;
  private slots: number = 0;

  constructor(
    plan: PhysicalPlan,
    private readonly job: Job,
    isAnalyzed: boolean = false,
  ) {
    this.plan = withSlots(plan, () => this.slots++);
    this.rowCounts = Counters.create(this.slots);
    if (isAnalyzed) this.costs = Costs.create(this.slots);
  }

  rowsOf(node: PhysicalPlan): number {
    return this.rowCounts.get(slotOf(node));
  }

  /** The plan's nodes, output first, with the rows that each has produced. */
  operators(): { node: PhysicalPlan; rows: number }[] {
    const nodes = nodesOf(this.plan).sort((a, b) => slotOf(a) - slotOf(b));
    return nodes.map((node) => ({ node, rows: this.rowsOf(node) }));
  }

  /** With a `feeds`, it runs the input of that node, which pays for the sink. */
  async *run<T extends Batch | Note>(
    sink: Sink,
    tasking: Tasking,
    feeds?: PhysicalOf<'exchange' | 'broadcast'>,
  ): AsyncGenerator<Delivery<T>, void, void> {
    const plan = feeds?.input ?? this.plan;
    const costs = feeds ? this.costs?.withSink(slotOf(feeds)) : this.costs;
    const leases: Lease[] = [];
    const ready = await this.withShufflesDone(plan, leases);
    const tasks = tasking === 'each' ? undefined : this.fewTasks(plan);
    yield* this.job.run<T>(planStage(ready, sink, tasks), this.rowCounts, costs);
    for (const lease of leases) this.job.endLease(lease);
  }

  private fewTasks(plan: PhysicalPlan): number {
    const { threads, chunkBytes } = this.job.resources.settings;
    // An equal number for each thread leaves none idle during the last task.
    const each = Math.ceil(estimateBytes(plan) / chunkBytes / threads);
    const wanted = threads * Math.max(PARTITIONS_PER_THREAD, each);
    return Math.min(wanted, provides(plan).partitioning.count);
  }

  private async withShufflesDone(node: PhysicalPlan, leases: Lease[]): Promise<PhysicalPlan> {
    if (node.kind === 'exchange' || node.kind === 'broadcast') {
      const lease = leases[leases.push(this.job.startLease()) - 1];
      if (node.kind === 'broadcast') return this.scanOf(node, await this.broadcast(node, lease));
      return this.scanOf(
        node,
        await (node.ranged ? this.sortRanges(node, lease) : this.shuffle(node, lease)),
      );
    }
    const inputs: PhysicalPlan[] = [];
    for (const input of inputsOf<PhysicalPlan>(node))
      inputs.push(await this.withShufflesDone(input, leases));
    const ready = withInputs(node, inputs);
    if (ready.kind === 'twoPass') return this.secondPass(ready);
    // A layout may name a partitioner that is a closure, which could not be sent to a worker.
    if (ready.kind === 'scan')
      return { ...ready, relation: { ...ready.relation, layout: undefined } };
    return ready;
  }

  private async secondPass(node: PhysicalOf<'twoPass'>): Promise<PhysicalPlan> {
    const { carriesOf } = await import('../collections/summaries.js');
    const result = bindRow(rowTypeOf(LIVE, true));
    const first: PhysicalPlan = { ...node, kind: 'steps', pass: { kind: 'first' }, result };
    const summaries: unknown[] = [];
    // Its rows are those of the second pass, and are not counted twice.
    const counters = Counters.create(this.slots);
    for await (const { output } of this.job.run<Batch>(
      planStage(first, { kind: 'rows' }),
      counters,
      this.costs,
    )) {
      summaries.push(...valuesOf(output.columns[0], 'summary'));
    }
    const carries = await carriesOf(node.routine, summaries);
    return { ...node, kind: 'steps', pass: { kind: 'second', carries } };
  }

  private async shuffle(node: Exchange, lease: Lease): Promise<Source> {
    const { input, partitions, buckets } = node;
    const { chunkBytes, bucketBytes } = this.job.resources.settings;
    const order = orderIn(input, node.order);
    const spec = {
      keys: ascendingAt(positionsIn(input, node.keys)),
      hash: node.hash,
      order,
      buckets: partitions * buckets,
      routedInto: node.partitioner && buckets,
      heavyBytes: Math.max(chunkBytes / 16, chunkBytes / 2 / this.fewTasks(input)),
      runBytes: Math.max(3 * bucketBytes, estimateBytes(input) / FEW_RUNS),
      lease,
    };
    const pieces = await notesOf<Piece[]>(this.run({ kind: 'shuffle', spec }, 'few', node));
    const shuffled = { pieces: pieces.flat(), buckets, order };
    if (this.costs) this.largestShares.set(slotOf(node), largestShare(shuffled, partitions));
    return { kind: 'shuffled', shuffled };
  }

  private async sortRanges(node: Exchange, lease: Lease): Promise<Source> {
    const { input, order, partitions } = node;
    const spec = { order: orderIn(input, order), partitions, lease };
    const runs = await notesOf<FencedRun[]>(this.run({ kind: 'runs', spec }, 'few', node));
    return {
      kind: 'ranges',
      ranges: this.job.withMemory((memory) => chooseRanges(runs.flat(), spec, memory)),
    };
  }

  private async broadcast(node: PhysicalOf<'broadcast'>, lease: Lease): Promise<Source> {
    const columns = outputOf(node).map(({ name }, position) => ({ name, position }));
    const stored = await notesOf<StoredPartition>(
      this.run({ kind: 'store', spec: { columns, lease } }, 'few', node),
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

function largestShare(shuffled: Shuffled, partitions: number): number {
  const sizes = Array.from({ length: partitions }, (_, i) => partitionBytes(shuffled, i));
  return sizes.reduce((a, b) => Math.max(a, b)) / (sumOf(sizes, (size) => size) || 1);
}
