/**
 * Matches a batch's flat lists of nodes and buffers with its fields, which they follow depth first.
 * The numbers in calls on a `Table` are the field ids of Message.fbs.
 */
import type { Column } from '../../../columns/column.js';
import type { FileSource } from '../../files/file.js';
import { type ArrowArray, type Bytes, invalid } from '../array.js';
import type { ArrowField } from '../field.js';
import { Id } from '../type-ids.js';
import { compressedBuffer, plainBuffer } from './buffers.js';
import { MessageType, Version } from './constants.js';
import type { Table } from './flatbuffer.js';
import type { Message } from './messages.js';

/** How many buffers follow the validity, where that is not one. */
const BUFFER_COUNTS: Partial<Record<number, number>> = {
  [Id.null]: 0,
  [Id.struct]: 0,
  [Id.fixedSizeList]: 0,
  [Id.runEndEncoded]: 0,
  [Id.binary]: 2,
  [Id.utf8]: 2,
  [Id.largeBinary]: 2,
  [Id.largeUtf8]: 2,
  [Id.listView]: 2,
  [Id.largeListView]: 2,
};

export interface RecordBatch {
  readonly length: number;
  readonly isCompressed: boolean;
  readonly arrays: readonly ArrowArray[];
}

/** Reads nothing of the body. `entriesOf` is called once a dictionary is needed. */
export function batchOf(
  message: Message,
  fields: readonly ArrowField[],
  source: FileSource,
  entriesOf: (field: ArrowField) => Column,
): RecordBatch {
  const header = message.type === MessageType.DICTIONARY ? message.header.table(1) : message.header;
  const walk = new Walk(header, message, source, entriesOf);
  const arrays = fields.map((field) => walk.array(field));
  walk.checkEnd();
  const length = header.count(0);
  if (arrays.some((array) => array.length !== length)) throw invalid('its row counts disagree');
  return { length, isCompressed: header.has(3), arrays };
}

class Walk {
  /** All are in reverse, with the next item last. */
  private readonly lengths: number[];
  private readonly nullCounts: number[];
  private readonly offsets: number[];
  private readonly sizes: number[];
  private readonly viewBufferCounts: number[];
  private readonly codec: number | undefined;

  constructor(
    header: Table,
    private readonly message: Message,
    private readonly source: FileSource,
    private readonly entriesOf: (field: ArrowField) => Column,
  ) {
    [this.lengths, this.nullCounts] = [0, 1].map((i) => header.counts(1, 2, i).reverse());
    [this.offsets, this.sizes] = [0, 1].map((i) => header.counts(2, 2, i).reverse());
    this.viewBufferCounts = header.counts(4).reverse();
    this.codec = header.has(3) ? header.table(3).byte(0) : undefined;
  }

  array(field: ArrowField): ArrowArray {
    const length = next(this.lengths);
    const hasNulls = next(this.nullCounts) > 0;
    const bitmap = this.hasBitmap(field) ? this.buffer() : undefined;
    const buffers: Bytes[] = [];
    for (let count = this.bufferCount(field); count > 0; count--) buffers.push(this.buffer());
    return {
      field,
      length,
      validity: hasNulls ? bitmap : undefined,
      firstBit: 0,
      buffers,
      children: field.dictionary ? [] : field.children.map((child) => this.array(child)),
      dictionary: field.dictionary && (() => this.entriesOf(field)),
    };
  }

  checkEnd(): void {
    if (this.lengths.length + this.offsets.length > 0) throw mismatch();
  }

  private hasBitmap({ arrow: { id }, dictionary }: ArrowField): boolean {
    if (dictionary) return true;
    if (id === Id.union) return this.message.version === Version.V4;
    return id !== Id.null && id !== Id.runEndEncoded;
  }

  private bufferCount({ arrow: { id, isDense }, dictionary }: ArrowField): number {
    if (dictionary) return 1;
    if (id === Id.binaryView || id === Id.utf8View) return 1 + next(this.viewBufferCounts);
    return isDense ? 2 : (BUFFER_COUNTS[id] ?? 1);
  }

  private buffer(): Bytes {
    const start = this.message.bodyStart + next(this.offsets);
    const stored = { source: this.source, start, end: start + next(this.sizes) };
    if (stored.end > this.message.end) throw invalid('a buffer lies outside its batch');
    return this.codec === undefined ? plainBuffer(stored) : compressedBuffer(stored, this.codec);
  }
}

function next(items: number[]): number {
  const item = items.pop();
  if (item === undefined) throw mismatch();
  return item;
}

function mismatch(): Error {
  return invalid('a batch does not match the schema');
}
