/** A session's hold on a Spark cluster: its connection, and our programs on the executors. */
import { readFile } from 'node:fs/promises';
import type { Plan } from '../../planner/logical/plan.js';
import type { Relation } from '../../planner/logical/relation.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { planPhysical } from '../../planner/physical/planner.js';
import { transformUp } from '../../planner/tree.js';
import { type Field, field, INT64 } from '../../planner/types/data-type.js';
import type { Batch } from '../columns/column.js';
import type { Progress } from '../runtime/job.js';
import { settingsFor } from '../settings.js';
import { valuesOf } from '../values/reader.js';
import { bundleOfExecutor } from './bridge/bundle.js';
import { shipped } from './bridge/ship.js';
import { ANSWER_FIELDS, type PlanWork, type Task } from './bridge/task.js';
import { type Installed, pythonNamedIn, taskAsFunction, unwrapped } from './bridge/udf.js';
import { Client } from './connect/client.js';
import type { Message } from './connect/protocol.js';
import { decodeBatches } from './ipc.js';
import type { Remote } from './remote.js';
import { clusterSourceOf } from './sources/source.js';
import { range, type SparkRelation } from './translate/relations.js';

/** Relative to the build, which holds only JavaScript. */
const BRIDGE = new URL('../../../exec/spark/bridge/bridge.py', import.meta.url);
/** Only a first guess: Spark corrects it. */
const USUAL_PYTHON = '3.12';
/** The version of Python that each server has been found to run. */
const pythons = new Map<string, string>();

/** The translation counts on these, whatever the server's defaults are. */
const FIXED_CONFIG = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.caseSensitive': 'true',
  'spark.sql.crossJoin.enabled': 'true',
  'spark.sql.execution.arrow.useLargeVarTypes': 'false',
  'spark.sql.legacy.timeParserPolicy': 'CORRECTED',
  'spark.sql.mapKeyDedupPolicy': 'EXCEPTION',
  // An aggregate of no rows, or mapPartitions, needs its empty partition.
  'spark.sql.optimizer.excludedRules':
    'org.apache.spark.sql.catalyst.optimizer.PropagateEmptyRelation',
  'spark.sql.adaptive.optimizer.excludedRules':
    'org.apache.spark.sql.execution.adaptive.AQEPropagateEmptyRelation',
  'spark.sql.parquet.inferTimestampNTZ.enabled': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.unionOutputPartitioning': 'false',
  'spark.sql.variable.substitute': 'false',
};
const DEFAULT_CONFIG = {
  'spark.sql.execution.arrow.maxBytesPerBatch': '4m',
  'spark.sql.execution.arrow.maxRecordsPerBatch': '65536',
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
};

/** The action on whose behalf a call is made. */
export type Caller = Readonly<{ signal: AbortSignal; onProgress?: (progress: Progress) => void }>;

/** `label` names the task in Spark's plan. */
type Order = Omit<Task, 'limits'> & Readonly<{ label: string }>;
type PlanOrder = Omit<PlanWork, 'kind' | 'plan'> & Readonly<{ plan: Plan }>;

export class Cluster {
  readonly client: Client;
  private isOpen: boolean = false;
  private installed: Installed | undefined;
  private dropping: Promise<void> = Promise.resolve();

  constructor(
    private readonly remote: Remote,
    private readonly timeZone: string,
  ) {
    this.client = new Client(remote.address, remote.ca);
  }

  /** Actions that start together may each do this, and it does no harm. */
  async open({ signal }: Caller): Promise<void> {
    if (this.isOpen) return;
    const zone = { 'spark.sql.session.timeZone': this.timeZone };
    await this.client.open(
      { ...DEFAULT_CONFIG, ...this.remote.config, ...FIXED_CONFIG, ...zone },
      signal,
    );
    this.isOpen = true;
  }

  /** Runs a relation or a command, and yields the Arrow streams of its result. */
  async *execute(plan: Message, caller: Caller): AsyncGenerator<Uint8Array, void, void> {
    let rows = 0;
    try {
      for await (const response of this.client.execute(plan, caller.signal)) {
        const { arrowBatch, executionProgress, resultComplete } = response;
        rows += arrowBatch?.rowCount ?? 0;
        // A copy, so that Arrow's buffers are aligned.
        if (arrowBatch) yield new Uint8Array(arrowBatch.data);
        if (!executionProgress && !resultComplete) continue;
        let [tasks, finished] = [0, 0];
        for (const { numTasks = 0, numCompletedTasks = 0 } of executionProgress?.stages ?? [])
          [tasks, finished] = [tasks + numTasks, finished + numCompletedTasks];
        const fraction = resultComplete ? 1 : Math.min(finished / Math.max(tasks, 1), 1);
        caller.onProgress?.({ stage: 'Spark', rows, fraction });
      }
    } catch (error) {
      throw unwrapped(error);
    }
  }

  async *batches(
    root: SparkRelation,
    fields: readonly Field[],
    caller: Caller,
  ): AsyncGenerator<Batch, void, void> {
    for await (const bytes of this.execute({ root }, caller)) yield* decodeBatches(bytes, fields);
  }

  /** The values of a small relation's first column. */
  async values<T>(root: SparkRelation, field: Field, caller: Caller): Promise<T[]> {
    const values: T[] = [];
    for await (const { columns } of this.batches(root, [field], caller))
      for (const value of valuesOf(columns[0], field.name)) values.push(value as T);
    return values;
  }

  async command(command: Message, caller: Caller): Promise<void> {
    for (const responses = this.execute({ command }, caller); !(await responses.next()).done;);
  }

  /** Spark keeps the relation's rows from when `fill` first reads them. */
  async persist<T>(
    relation: SparkRelation,
    fill: () => Promise<T>,
    { signal }: Caller,
  ): Promise<T> {
    try {
      await this.client.ask('AnalyzePlan', { persist: { relation } }, signal);
      return await fill();
    } catch (error) {
      await this.unpersist(relation);
      throw error;
    }
  }

  unpersist(relation: SparkRelation): Promise<void> {
    const told = this.client.tell('AnalyzePlan', { unpersist: { relation } });
    this.dropping = Promise.all([this.dropping, told]).then(() => undefined);
    return told;
  }

  drop(stored: Relation): void {
    const persisted = clusterSourceOf(stored)?.persisted;
    if (persisted) void this.unpersist(persisted);
  }

  /** Spark's cache is shared by all sessions, so ending ours would not empty it. */
  async close(): Promise<void> {
    await this.dropping;
    await this.client.close();
  }

  /** Passes each partition of `input` through a plan in Node. */
  async runPlan(
    input: SparkRelation,
    work: PlanOrder,
    shape: Omit<Order, 'work'>,
    caller: Caller,
  ): Promise<SparkRelation> {
    const portable = await shipped(work.plan, (bundle) => this.uploadScript(bundle, caller));
    const settings = settingsFor({ ...this.limits, threads: 1, tempDir: '' });
    const plan = transformUp(planPhysical(portable, settings), withoutLayout);
    return this.runTask(input, { ...shape, work: { ...work, kind: 'plan', plan } }, caller);
  }

  async runTask(input: SparkRelation, order: Order, caller: Caller): Promise<SparkRelation> {
    return this.mapped(input, order, (this.installed ??= await this.install(caller)));
  }

  private get limits(): Task['limits'] {
    return { memoryLimit: this.remote.taskMemory, timeZone: this.timeZone };
  }

  private mapped(
    input: SparkRelation,
    { label, ...task }: Order,
    installed: Installed,
  ): SparkRelation {
    return {
      mapPartitions: {
        input,
        func: taskAsFunction({ ...task, limits: this.limits }, label, installed),
      },
    };
  }

  /** Ends with a job of one row, so that executors without Node fail now and not after a shuffle. */
  private async install(caller: Caller): Promise<Installed> {
    const moduleOf = (hash: string): string => `sortframe_${hash}`;
    const nameOf = (hash: string): string => `pyfiles/${moduleOf(hash)}.py`;
    const module = moduleOf(
      await this.client.upload(await readFile(BRIDGE), nameOf, caller.signal),
    );
    const program = await this.uploadScript(await bundleOfExecutor(), caller);
    const probe = async (python: string): Promise<Installed> => {
      const installed = { module, program, node: this.remote.node ?? '', python };
      const task = {
        work: { kind: 'probe' },
        input: [field('id', INT64)],
        output: ANSWER_FIELDS,
        label: 'node_probe',
      } as const;
      await this.values(this.mapped(range(1, 1), task, installed), ANSWER_FIELDS[0], {
        signal: caller.signal,
      });
      return installed;
    };
    const { authority } = this.remote.address;
    try {
      return await probe(pythons.get(authority) ?? USUAL_PYTHON);
    } catch (error) {
      const python = pythonNamedIn(error);
      if (python === undefined) throw error;
      pythons.set(authority, python);
      return probe(python);
    }
  }

  private async uploadScript(bundle: Uint8Array, { signal }: Caller): Promise<string> {
    const fileOf = (hash: string): string => `sortframe-${hash.slice(0, 16)}.mjs`;
    return fileOf(await this.client.upload(bundle, (hash) => `files/${fileOf(hash)}`, signal));
  }
}

/** Only planning needs it, and it may name a partitioner that is a closure. */
function withoutLayout(node: PhysicalPlan): PhysicalPlan {
  return node.kind === 'scan'
    ? { ...node, relation: { ...node.relation, layout: undefined } }
    : node;
}
