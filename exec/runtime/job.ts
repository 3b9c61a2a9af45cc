/** One action: its memory, its cancellation, and the stages that it has running. */
import { describe } from '../../planner/physical/explain.js';
import { needsCaller } from '../../planner/physical/place-closures.js';
import { functionsOf, type Handoff, type PhysicalPlan } from '../../planner/physical/plan.js';
import { estimateBytes } from '../../planner/physical/sizing.js';
import { nodesOf } from '../../planner/tree.js';
import type { Batch } from '../columns/column.js';
import type { Costs } from '../costs.js';
import { endLease, type Lease, startLease } from '../memory/lease.js';
import { Memory } from '../memory/memory.js';
import { Pool } from '../memory/pool.js';
import { Counter, Counters, createMetrics, type Metrics } from '../metrics.js';
import type { Context, Meter, Operator } from '../operators/operator.js';
import type { Settings } from '../settings.js';
import { Pause, TICK } from '../stream.js';
import { TimeZone } from '../values/time/zone.js';
import { Gather } from './gather.js';
import { interruptible, unwatchInterrupts, watchInterrupts } from './interrupt.js';
import { Pacer } from './pacer.js';
import { type Note, type Outputs, planStage, slotOf, type Stage } from './stage.js';
import { unboundedBytes } from './task-size.js';
import { meterFor, prepareWork } from './work.js';
import { Workers } from './workers.js';

/** How far the stage that is running has come. */
export interface Progress {
  /** The stage's last step, as `explain()` shows it. */
  readonly stage: string;
  /** The rows that it has produced. */
  readonly rows: number;
  /** The share of its tasks that are finished, from 0 to 1. */
  readonly fraction: number;
}

/** What every action takes. */
export interface ActionOptions {
  /** Stops the action, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second, and at the end of each stage. */
  readonly onProgress?: (progress: Progress) => void;
}

export type Resources = Readonly<{ settings: Settings; pool: Pool; workers: Workers }>;

export function resourcesFor(settings: Settings): Resources {
  const pool = new Pool(Pool.newHandle(), settings);
  return { settings, pool, workers: new Workers(settings, pool.handle) };
}

/** A task's output, and the task that it came from. */
export type Delivery<T> = Readonly<{ task: number; output: T }>;

/** The results of a stage whose tasks each end in one note. */
export async function notesOf<T>(deliveries: AsyncIterable<Delivery<Note<T>>>): Promise<T[]> {
  const values: T[] = [];
  for await (const { output } of deliveries) values.push(output.value);
  return values;
}

const PROGRESS_MS = 100;
/** A function may take a noticeable time over a group of this size. */
const HUGE_TASK_BYTES = 8 * 1024 * 1024;

export class Job {
  readonly metrics: Metrics = createMetrics();
  readonly lease: Lease;
  private readonly leases = new Set<Lease>();
  private readonly pacer: Pacer = new Pacer();
  private readonly cleanups = new Set<() => Promise<void>>();
  private readonly aborter: AbortController = new AbortController();
  private stopped: { reason: unknown } | undefined;
  private interrupt: (() => void) | undefined;
  private readonly onAbort = (): void => this.stop(this.options.signal?.reason);

  constructor(
    readonly resources: Resources,
    private readonly options: ActionOptions,
  ) {
    options.signal?.throwIfAborted();
    options.signal?.addEventListener('abort', this.onAbort);
    this.lease = this.startLease();
  }

  /** For work elsewhere. It aborts when the job is stopped. */
  get signal(): AbortSignal {
    return this.aborter.signal;
  }

  get onProgress(): ActionOptions['onProgress'] {
    return this.options.onProgress;
  }

  /** The lease ends with the job, unless it is ended or kept before. */
  startLease(): Lease {
    const lease = startLease(this.resources.settings.tempDir);
    this.leases.add(lease);
    return lease;
  }

  endLease(lease: Lease): void {
    if (this.leases.delete(lease)) endLease(lease, this.resources.pool);
  }

  keepLease(lease: Lease): void {
    this.check();
    this.leases.delete(lease);
  }

  /** From now on, Ctrl-C removes the job's temporary files before it ends the process. */
  expectFiles(): void {
    watchInterrupts(this);
  }

  stop(reason: unknown): void {
    this.stopped ??= { reason };
    this.aborter.abort(reason);
    this.interrupt?.();
  }

  check(): void {
    if (this.stopped) throw this.stopped.reason;
  }

  /** Waits as a pause asks, but no longer than the job lasts. */
  async pause(pause: Pause = TICK): Promise<void> {
    this.check();
    await this.waitFor(pause);
    this.check();
  }

  /** Yields the output of a stage in order. Batches are borrowed. */
  async *run<T extends Batch | Note>(
    stage: Stage,
    rowCounts: Counters = Counters.create(0),
    costs?: Costs,
  ): AsyncGenerator<Delivery<T>, void, void> {
    this.check();
    const { settings, pool } = this.resources;
    const memory = new Memory(settings, pool, this.metrics, this.lease);
    const gathers: Gather[] = [];
    let outputs: Outputs | undefined;
    let cleaned: Promise<void> | undefined;
    const cleanUp = (): Promise<void> => (cleaned ??= closeStage(outputs, gathers, memory));
    this.cleanups.add(cleanUp);
    try {
      const meter = costs && (await meterFor(costs, memory));
      const scope = { memory, rowCounts, costs, meter, gathers, width: widthOf(stage) };
      const gather = await this.gather(stage, false, scope);
      const report = this.progressReporter(stage, gather, rowCounts);
      const callsUser = stage.kind === 'plan' && runsUserCode(stage.plan);
      for (let task = 0; task < stage.tasks; task++) {
        this.check();
        outputs = gather.open(task);
        const mayHoldThread = callsUser && unboundedBytes(stage, task) > HUGE_TASK_BYTES;
        for (const output of mayHoldThread ? interruptible(outputs) : outputs) {
          if (this.metrics.get(Counter.spilledBytes) > 0) this.expectFiles();
          if (!(output instanceof Pause)) yield { task, output: output as T };
          const wait = this.waitFor(output instanceof Pause ? output : TICK);
          if (wait) await wait;
          this.check();
          report();
        }
        report();
      }
    } finally {
      await cleanUp();
      this.cleanups.delete(cleanUp);
    }
  }

  /** For the little work that the caller does between stages. */
  withMemory<T>(work: (memory: Memory) => T): T {
    const memory = new Memory(
      this.resources.settings,
      this.resources.pool,
      this.metrics,
      this.lease,
    );
    try {
      return work(memory);
    } finally {
      memory.close();
    }
  }

  /** Also ends a job whose reader has stopped in the middle. */
  async close(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.onAbort);
    await Promise.allSettled([...this.cleanups].map((cleanUp) => cleanUp()));
    for (const lease of this.leases) this.endLease(lease);
    unwatchInterrupts(this);
  }

  private waitFor(pause: Pause): Promise<void> | undefined {
    const wait = this.stopped ? undefined : this.pacer.wait(pause);
    if (wait === undefined) return undefined;
    return new Promise((resolve) => {
      this.interrupt = resolve;
      void wait.then(resolve);
    });
  }

  private async gather(stage: Stage, synchronous: boolean, scope: StageScope): Promise<Gather> {
    const { settings, pool, workers } = this.resources;
    const plan = stage.kind === 'plan' ? stage.plan : undefined;
    const helpers = Math.min(stage.tasks - Number(!settings.preferWorkers), scope.width - 1);
    const canShare = settings.threads > 1 && helpers > 0 && !(plan && needsCaller(plan));
    const gather = new Gather({
      tasks: stage.tasks,
      work: await prepareWork(stage, this.context(scope)),
      memory: scope.memory,
      synchronous,
      isCallerOnly: (task) => synchronous && unboundedBytes(stage, task) > settings.chunkBytes,
      isLarge: settings.preferWorkers || (!!plan && estimateBytes(plan) >= settings.parallelBytes),
      recruit: canShare ? () => workers.recruit(helpers) : undefined,
      order: () => ({
        stage,
        lease: this.lease,
        segments: pool.segments(),
        metrics: this.metrics.buffer,
        rowCounts: scope.rowCounts.buffer,
        costs: scope.costs?.handle,
      }),
    });
    scope.gathers.push(gather);
    return gather;
  }

  private context(scope: StageScope): Context {
    const { settings } = this.resources;
    return {
      settings,
      memory: scope.memory,
      meter: scope.meter,
      zone: TimeZone.named(settings.timeZone),
      functions: new Map(),
      advance: (node, rows) => {
        this.check();
        if (rows > 0) scope.rowCounts.add(slotOf(node), rows);
      },
      handoff: async ({ input: plan, synchronous }: Handoff): Promise<Operator> => {
        const gather = await this.gather(planStage(plan, { kind: 'rows' }), synchronous, scope);
        // A sink of rows sends no notes.
        return (partition) => gather.open(partition) as ReturnType<Operator>;
      },
    };
  }

  private progressReporter(stage: Stage, gather: Gather, rowCounts: Counters): () => void {
    const { onProgress } = this.options;
    let due = performance.now() + PROGRESS_MS;
    return () => {
      if (!onProgress || (gather.head < stage.tasks && performance.now() < due)) return;
      due = performance.now() + PROGRESS_MS;
      onProgress({
        stage: stage.kind === 'plan' ? describe(stage.plan) : `Infer types from ${stage.format}`,
        rows: stage.kind === 'plan' ? rowCounts.get(slotOf(stage.plan)) : 0,
        fraction: gather.head / stage.tasks,
      });
    };
  }
}

/** What a stage shares with the handoffs within it. */
type StageScope = Readonly<{
  memory: Memory;
  rowCounts: Counters;
  costs?: Costs;
  meter?: Meter;
  gathers: Gather[];
  width: number;
}>;

/** The most threads that may work on a stage at once. */
function widthOf(stage: Stage): number {
  const nodes = stage.kind === 'plan' ? nodesOf(stage.plan) : [];
  return Math.min(...nodes.flatMap((node) => (node.kind === 'throttle' ? node.size : [])));
}

function runsUserCode(plan: PhysicalPlan): boolean {
  return needsCaller(plan) || nodesOf(plan).some((node) => functionsOf(node).length > 0);
}

async function closeStage(
  outputs: Outputs | undefined,
  gathers: readonly Gather[],
  memory: Memory,
): Promise<void> {
  try {
    outputs?.return();
  } finally {
    await Promise.allSettled(gathers.map((gather) => gather.close()));
    memory.close();
  }
}
