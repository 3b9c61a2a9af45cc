/** Readies a stage on one thread: its operators, and the sink that their rows go to. */
import { BINARY, field, SERIALIZED } from '../../planner/types/data-type.js';
import { type Batch, makeColumn } from '../columns/column.js';
import type { FormatEncoder, Fragment } from '../formats/format.js';
import { loadReader, loadWriter } from '../formats/registry.js';
import { buildOperator } from '../operators/build.js';
import type { Context } from '../operators/operator.js';
import { shareOf } from '../operators/partitions.js';
import { withReadContext } from '../operators/scan.js';
import { RunWriter } from '../shuffle/ranges.js';
import { ShuffleWriter } from '../shuffle/write.js';
import { eachBatch, Pause, type Stream, TICK } from '../stream.js';
import { buildColumn } from '../values/builder.js';
import { valuesOf } from '../values/reader.js';
import { Note, type Outputs, type Stage, type Work } from './stage.js';
import { storeRows } from './store.js';

export async function prepareWork(stage: Stage, context: Context): Promise<Work> {
  if (stage.kind === 'survey') {
    const reader = await loadReader(stage.format);
    return (task) =>
      withReadContext(context, (lent) => [new Note(reader.survey!(stage.items[task], lent))]);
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
      return (task) => encodeRows(rows(task), encoder);
    }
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

function* encodeRows(rows: Stream, encoder: FormatEncoder<unknown>): Outputs {
  for (const item of rows) {
    if (item instanceof Pause) yield item;
    else yield fragmentAsBatch(encoder.add(item));
  }
  yield fragmentAsBatch(encoder.flush());
}

/** As a batch of one row, a fragment travels and waits its turn like any other output. */
function fragmentAsBatch(fragment: Fragment<unknown> | undefined): Batch | Pause {
  if (fragment === undefined) return TICK;
  const { bytes, meta } = fragment;
  const offsets = Int32Array.of(0, bytes.length);
  const encoded = makeColumn(BINARY, 1, { values: bytes, offsets });
  return { length: 1, columns: [encoded, buildColumn(field('meta', SERIALIZED), [meta])] };
}

export function batchAsFragment({ columns: [encoded, meta] }: Batch): Fragment<unknown> {
  return { bytes: encoded.values as Uint8Array, meta: valuesOf(meta, 'meta')[0] };
}
