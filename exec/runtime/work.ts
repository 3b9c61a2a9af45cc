/** Readies a stage on one thread: its operators, and the sink that their rows go to. */
import type { Costs } from '../costs.js';
import type { Steps } from '../formats/format.js';
import { loadReader, loadWriter } from '../formats/registry.js';
import type { Memory } from '../memory/memory.js';
import { buildOperator } from '../operators/build.js';
import type { Context, Meter } from '../operators/operator.js';
import { shareOf } from '../operators/partitions.js';
import { withReadContext } from '../operators/scans/scan.js';
import { RunWriter } from '../shuffle/ranges.js';
import { ShuffleWriter } from '../shuffle/write.js';
import { eachBatch, type Stream, TICK } from '../stream.js';
import { encodeRows } from './encode.js';
import { Note, type Outputs, type Stage, type Work } from './stage.js';
import { storeRows } from './store.js';

export async function meterFor(costs: Costs, memory: Memory): Promise<Meter> {
  const { CostMeter } = await import('../explain/meter.js');
  return new CostMeter(costs, memory);
}

export async function prepareWork(stage: Stage, context: Context): Promise<Work> {
  const work = await workOf(stage, context);
  const { meter } = context;
  const hasSink = stage.kind === 'plan' && stage.sink.kind !== 'rows';
  return meter && hasSink ? (task) => meter.sink(work(task)) : work;
}

async function workOf(stage: Stage, context: Context): Promise<Work> {
  if (stage.kind === 'survey') {
    const reader = await loadReader(stage.format);
    return (task) =>
      withReadContext(context, (lent) => noted(reader.survey!(stage.items[task], lent)));
  }

  const { plan, partitions, tasks, sink } = stage;
  const operator = await buildOperator(plan, context);
  const rows = (task: number): Stream => shareOf(operator, partitions, task, tasks);
  switch (sink.kind) {
    case 'rows':
      return rows;
    case 'count':
      return (task) => countRows(rows(task));
    case 'shuffle':
      return (task) => writePieces(rows(task), new ShuffleWriter(sink.spec, context.memory, task));
    case 'runs':
      return (task) => writePieces(rows(task), new RunWriter(sink.spec, context.memory));
    case 'store':
      return (task) => storeRows(rows(task), sink.spec, context.memory);
    case 'encode': {
      const writer = await loadWriter(sink.format);
      const encoder = writer.encoder(sink.request);
      return (task) => encodeRows(rows(task), encoder, sink.split, context.memory);
    }
  }
}

function* noted(steps: Steps<unknown>): Outputs {
  try {
    let step = steps.next();
    for (; !step.done; step = steps.next()) yield TICK;
    yield new Note(step.value);
  } finally {
    steps.return(undefined);
  }
}

function* countRows(rows: Stream): Outputs {
  let count = 0;
  yield* eachBatch(rows, ({ length }) => (count += length));
  yield new Note(count);
}

function* writePieces(rows: Stream, writer: ShuffleWriter | RunWriter): Outputs {
  try {
    yield* eachBatch(rows, (batch) => writer.add(batch));
    writer.flush();
  } finally {
    writer.release();
  }
  yield new Note(writer.pieces);
}
