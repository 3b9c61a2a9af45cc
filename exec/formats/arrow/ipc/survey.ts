/** Reads the metadata of a whole file, and cuts its rows into parts. */
import type { Int64Type } from '../../../../planner/types/data-type.js';
import type { Column } from '../../../columns/column.js';
import { USUAL_COMPRESSION } from '../../files/cut.js';
import type { OpenRequest } from '../../format.js';
import { invalid } from '../array.js';
import type { ArrowField } from '../field.js';
import { batchOf, type RecordBatch } from './batch.js';
import { MessageType } from './constants.js';
import { addDictionary, type Versions } from './dictionaries.js';
import { contentsOf, type IpcFile, type Message } from './messages.js';
import { readSchema } from './schema.js';

/** Batches share a part while together they stay within both of these. */
const SMALL_PART_BYTES = 2 ** 20;
const SMALL_PART_ROWS = 2 ** 16;

/** Consecutive rows of a file: some whole batches, or a share of one. */
export interface Span {
  /** Where the message of each batch starts. */
  readonly batches: number[];
  /** How many rows of the file come before it, and how many of its first batch. */
  readonly firstRow: number;
  readonly skipped: number;
  rows: number;
  /** A guess, if they are compressed. */
  bytes: number;
}

export interface Survey {
  readonly columns: readonly ArrowField[];
  readonly isStream: boolean;
  readonly dictionaries: Versions;
  readonly spans: readonly Span[];
}

export async function surveyFile(
  file: IpcFile,
  int64: Int64Type['js'] | undefined,
  request: Pick<OpenRequest<unknown>, 'settings' | 'breathe'>,
): Promise<Survey> {
  const { schema, isStream, messages } = contentsOf(file);
  const fields = readSchema(schema, int64);
  // Arrow's writers do not hold a column to its word that it has no nulls.
  const nullable = fields.map((field) => field.nullable);
  const dictionaries: Versions = new Map();
  const spans: Span[] = [];
  for (const message of messages) {
    if (message.type === MessageType.DICTIONARY) addDictionary(dictionaries, message, isStream);
    else if (message.type !== MessageType.BATCH) throw invalid('a message is not a batch');
    else {
      const batch = batchOf(message, fields, file.source, unread);
      batch.arrays.forEach(({ validity }, i) => (nullable[i] ||= validity !== undefined));
      if (batch.length > 0) addBatch(spans, message, batch, request.settings.chunkBytes);
    }
    await request.breathe();
  }
  const columns = fields.map((field, i) => ({ ...field, nullable: nullable[i] }));
  return { columns, isStream, dictionaries, spans };
}

function unread(): Column {
  throw new RangeError('A survey reads no values.');
}

function addBatch(spans: Span[], message: Message, batch: RecordBatch, chunkBytes: number): void {
  const { length, isCompressed } = batch;
  const bytes = (message.end - message.bodyStart) * (isCompressed ? USUAL_COMPRESSION : 1);
  const last = spans.at(-1);
  const isSmall =
    last?.skipped === 0 &&
    last.bytes + bytes <= Math.min(chunkBytes, SMALL_PART_BYTES) &&
    last.rows + length <= SMALL_PART_ROWS;
  if (isSmall) {
    last.batches.push(message.start);
    last.rows += length;
    last.bytes += bytes;
    return;
  }
  // A compressed buffer can be entered only at its start.
  const shares = isCompressed ? 1 : Math.max(1, Math.ceil(bytes / chunkBytes));
  const step = Math.ceil(length / shares);
  const before = last ? last.firstRow + last.rows : 0;
  for (let skipped = 0; skipped < length; skipped += step) {
    const rows = Math.min(step, length - skipped);
    const firstRow = before + skipped;
    spans.push({
      batches: [message.start],
      firstRow,
      skipped,
      rows,
      bytes: (bytes * rows) / length,
    });
  }
}
