/** Runs a task with the embedded executor, on one thread. */
import { DataError } from '../../../planner/errors.js';
import type { Scan } from '../../../planner/logical/plan.js';
import type { Relation } from '../../../planner/logical/relation.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import { nodesOf, transformUp } from '../../../planner/tree.js';
import { type Field, typeName } from '../../../planner/types/data-type.js';
import { type Batch, whole } from '../../columns/column.js';
import { pieces } from '../../columns/slice.js';
import { isNull } from '../../columns/validity.js';
import { pick } from '../../operators/binding.js';
import type { Source } from '../../operators/scans/source.js';
import { Execution } from '../../runtime/execution.js';
import type { Job } from '../../runtime/job.js';
import { Typer } from '../../runtime/store.js';
import { batchAsFragment } from '../../runtime/encode.js';
import { buildColumn } from '../../values/builder.js';
import { Fetched } from './fetched.js';
import { packFrame, unpackFrame } from './frames.js';
import { Inbox } from './inbox.js';
import { Outbox, withPart } from './outbox.js';
import type { Pipe } from './pipe.js';
import {
  ANSWER_FIELDS,
  type Inlet,
  type PlanWork,
  SPOOLED_FIELDS,
  type Task,
  TEXT_FIELDS,
  type Work,
} from './task.js';

export class TaskRun {
  private readonly inbox: Inbox;
  private readonly outbox: Outbox;
  private readonly fetched: Fetched;

  constructor(
    private readonly task: Task,
    pipe: Pipe,
    private readonly job: Job,
  ) {
    const { work, input, output } = task;
    this.inbox = new Inbox(pipe, input, work.kind === 'plan' && work.tags !== undefined);
    this.outbox = new Outbox(
      (bytes) => pipe.send('batch', bytes),
      output,
      job.resources.settings.batchBytes / 4,
    );
    this.fetched = new Fetched(job);
  }

  async run(): Promise<void> {
    const { work } = this.task;
    try {
      if (work.kind === 'plan') await this.runPlan(work);
      else this.outbox.add(rowOf(ANSWER_FIELDS, [await this.answer(work)]));
      this.outbox.flush();
    } catch (error) {
      this.fetched.restoreNames(error);
      throw error;
    }
  }

  private async answer(work: Exclude<Work, PlanWork>): Promise<unknown> {
    if (work.kind === 'probe') return process.versions.node;
    return (await this.fetched.open(this.inbox.take(0), work.spec)).row;
  }

  private async runPlan(work: PlanWork): Promise<void> {
    const { plan, tags } = work;
    const { inbox, outbox } = this;
    if (tags === undefined) {
      for await (const batch of this.results(await this.bound(plan, 0), work)) outbox.add(batch);
      return;
    }
    const { stride, isKept, isNumber } = tags;
    for (let tag = inbox.nextTag(); tag !== undefined; tag = inbox.nextTag()) {
      const part = Math.floor(tag / stride);
      const input = await this.bound(plan, part * stride);
      const one: PhysicalPlan = isNumber
        ? { kind: 'partitionRange', input, start: part, end: part + 1 }
        : input;
      for await (const batch of this.results(one, work))
        outbox.add(isKept ? withPart(batch, part) : batch);
      for (let i = 0; i < stride; i++) inbox.skip(part * stride + i);
    }
  }

  /** The plan with a real source for each scan. They take the runs from `firstTag` on. */
  private async bound(plan: PhysicalPlan, firstTag: number): Promise<PhysicalPlan> {
    const scans = nodesOf(plan).filter((node) => node.kind === 'scan');
    const replacements = new Map<PhysicalPlan, PhysicalPlan>();
    for (const [i, scan] of scans.entries()) {
      const rows = this.inbox.take(firstTag + i);
      replacements.set(scan, await this.boundScan(scan, rows, i === scans.length - 1));
    }
    return transformUp(plan, (node) => replacements.get(node) ?? node);
  }

  private async boundScan(
    scan: Scan,
    rows: Iterable<Batch>,
    isLast: boolean,
  ): Promise<PhysicalPlan> {
    const inlet = scan.relation.source as Inlet;
    if (inlet.kind === 'fetched') {
      const relation = await this.fetched.open(rows, inlet.spec, inlet.schema);
      requireSameColumns(relation, scan.relation);
      return { kind: 'coalesce', input: { ...scan, relation }, partitions: 1 };
    }
    const batches = this.batchesOf(inlet, rows);
    let source: Source = {
      kind: 'streamed',
      batches,
      whole: inlet.kind === 'spooled' ? inlet.whole : undefined,
    };
    if (!isLast) {
      // The sides come one after another but are read together, so all except the last are stored.
      const blocks = this.job.withMemory((memory) =>
        Array.from(batches, (batch) => memory.write([[whole(batch)]])),
      );
      source = { kind: 'stored', partitions: Array(scan.relation.partitions).fill(blocks) };
    }
    return { ...scan, relation: { ...scan.relation, source } };
  }

  private *batchesOf(
    inlet: Exclude<Inlet, { kind: 'fetched' }>,
    rows: Iterable<Batch>,
  ): Generator<Batch, void, void> {
    for (const batch of rows) {
      if (inlet.kind === 'piped') {
        yield* pieces(pick(batch, inlet.positions), this.job.resources.settings);
        continue;
      }
      const [frames] = batch.columns;
      const { values, offsets } = frames;
      for (let row = 0; row < batch.length; row++)
        if (!isNull(frames, row))
          yield unpackFrame((values as Uint8Array).subarray(offsets[row], offsets[row + 1]));
    }
  }

  private async *results(
    plan: PhysicalPlan,
    { outlet, wanted = Infinity }: PlanWork,
  ): AsyncIterable<Batch> {
    const execution = new Execution(plan, this.job);
    if (outlet.kind === 'print') {
      const request = { ...outlet, settings: this.job.resources.settings };
      for await (const { output } of execution.run<Batch>(
        { kind: 'encode', format: outlet.format, request },
        'each',
      )) {
        const { bytes } = batchAsFragment(output);
        yield rowOf(TEXT_FIELDS, [
          new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, -1)),
        ]);
      }
      return;
    }
    const typer = outlet.kind === 'spool' ? new Typer(outlet.columns) : undefined;
    let rows = 0;
    for await (const { output } of execution.run<Batch>({ kind: 'rows' }, 'each')) {
      rows += output.length;
      yield typer ? rowOf(SPOOLED_FIELDS, [packFrame(typer.typed(output)), null]) : output;
      if (rows >= wanted) return;
    }
    if (typer) yield rowOf(SPOOLED_FIELDS, [null, { rows, shapes: typer.shapes }]);
  }
}

function rowOf(fields: readonly Field[], values: readonly unknown[]): Batch {
  return { length: 1, columns: fields.map((field, i) => buildColumn(field, [values[i]])) };
}

/** A format that takes no schema may find other types in this file than it did in the first. */
function requireSameColumns({ row, label }: Relation, expected: Relation): void {
  const [given, wanted] = [row, expected.row].map(({ fields }) =>
    fields.map(({ type }) => typeName(type)).join(', '),
  );
  if (given === wanted) return;
  throw new DataError(
    'SCHEMA_MISMATCH',
    `${label} has (${given}), where the first file has (${wanted}).`,
  );
}
