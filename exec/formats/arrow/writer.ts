/** Arrow IPC as a sink. Each fragment is one record batch, and the file form adds a list of them. */
import { MetadataVersion, Schema } from 'apache-arrow';
import { FileBlock, Footer } from 'apache-arrow/ipc/metadata/file';
import { Message } from 'apache-arrow/ipc/metadata/message';
import { BIGINT, type DataType, sameType } from '../../../planner/types/data-type.js';
import { aligned, HEAP } from '../../columns/allocator.js';
import { type Batch, type Range, whole } from '../../columns/column.js';
import { concatRows, copyRows } from '../../columns/concat.js';
import { rangeBytes } from '../../columns/slice.js';
import type { FormatEncoder, FormatWriter, Fragment, WriteRequest } from '../format.js';
import { type Capacity, requireWritable } from '../writable.js';
import { exportField } from './export.js';
import { JS_FORM_KEY, MAGIC } from './ipc/constants.js';
import { type BlockMeta, encodeBatch, framed } from './ipc/encode.js';

/** As in pyarrow's Feather files. */
const BATCH_ROWS = 2 ** 16;
/** Arrow's C++ reader takes 64 levels, and a map is two. */
const CAPACITY: Capacity = { format: 'Arrow', maxNesting: 31, holdsEmptyStructs: true };

export type ArrowWriteOptions = Readonly<{ compression?: 'lz4' | 'none'; isStream?: boolean }>;

type Request = WriteRequest<ArrowWriteOptions>;

export const writer: FormatWriter<ArrowWriteOptions, BlockMeta> = {
  check: ({ fields }) => requireWritable(fields, CAPACITY),
  encoder: (request) => new BatchEncoder(request),
  header,
  footer,
};

function schemaOf({ fields }: Request): Schema {
  return new Schema(fields.map((field) => exportField(field, jsFormOf)));
}

function jsFormOf(type: DataType): Map<string, string> | undefined {
  if (sameType(type, BIGINT)) return new Map([[JS_FORM_KEY, 'bigint']]);
  return type.kind === 'struct' && type.tuple ? new Map([[JS_FORM_KEY, 'tuple']]) : undefined;
}

function header(request: Request): Uint8Array {
  const schema = framed(Message.encode(Message.from(schemaOf(request))));
  if (request.options.isStream) return schema;
  return Buffer.concat([Buffer.from(MAGIC.padEnd(aligned(MAGIC.length), '\0')), schema]);
}

function footer(
  request: Request,
  batches: readonly Readonly<{ offset: number; meta: BlockMeta }>[],
): Uint8Array {
  const endOfStream = framed();
  if (request.options.isStream) return endOfStream;
  const blocks = batches.map(
    ({ offset, meta }) => new FileBlock(meta.metadataBytes, meta.bodyBytes, offset),
  );
  const encoded = Footer.encode(new Footer(schemaOf(request), MetadataVersion.V5, blocks, []));
  const length = Buffer.alloc(4);
  length.writeInt32LE(encoded.length);
  return Buffer.concat([endOfStream, encoded, length, Buffer.from(MAGIC)]);
}

class BatchEncoder implements FormatEncoder<BlockMeta> {
  private held: Range[] = [];
  private rows: number = 0;
  private bytes: number = 0;

  constructor(private readonly request: Request) {}

  add(batch: Batch): Fragment<BlockMeta> | undefined {
    if (batch.length === 0) return undefined;
    this.held.push(whole(copyRows(batch, HEAP)));
    this.rows += batch.length;
    this.bytes += rangeBytes(whole(batch));
    // The rows are held, joined and then encoded, which makes three copies.
    const isFull = this.rows >= BATCH_ROWS || this.bytes * 3 >= this.request.settings.chunkBytes;
    return isFull ? this.flush() : undefined;
  }

  flush(): Fragment<BlockMeta> | undefined {
    const { held, request } = this;
    if (held.length === 0) return undefined;
    this.held = [];
    this.rows = this.bytes = 0;
    const batch = held.length === 1 ? held[0].batch : concatRows(held, HEAP);
    return encodeBatch(request.fields, batch, request.options.compression === 'lz4');
  }
}
