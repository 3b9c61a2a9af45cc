/** Batches to the bodies of record batches, and metadata to messages. */
import * as metadata from 'apache-arrow/ipc/metadata/message';
import { DataError } from '../../../../planner/errors.js';
import { childFields, type Field } from '../../../../planner/types/data-type.js';
import { aligned, HEAP } from '../../../columns/allocator.js';
import { type Batch, type Column, storageOf } from '../../../columns/column.js';
import { compact } from '../../../columns/compact.js';
import { viewOf } from '../../../columns/concat.js';
import { bothValid } from '../../../columns/validity.js';
import { encodeLz4Frame } from '../../codecs/lz4-frame.js';
import type { Fragment } from '../../format.js';
import { countNulls, packBits } from '../export.js';
import { Codec, CONTINUATION, NOT_COMPRESSED, SIZE_BYTES } from './constants.js';

const PREFIX_BYTES = 8;
const NOTHING = new Uint8Array(0);

/** The sizes of a message's two parts. */
export type BlockMeta = Readonly<{ metadataBytes: number; bodyBytes: number }>;

/** Metadata after its length, and padded. With none, it is the mark that ends a stream. */
export function framed(encoded: Uint8Array = NOTHING): Uint8Array {
  const bytes = new Uint8Array(PREFIX_BYTES + aligned(encoded.length));
  viewOf(bytes).setInt32(0, CONTINUATION, true);
  viewOf(bytes).setInt32(4, bytes.length - PREFIX_BYTES, true);
  bytes.set(encoded, PREFIX_BYTES);
  return bytes;
}

/** The batch must be a copy of its own: its offsets start at 0, and its values may be changed. */
export function encodeBatch(
  fields: readonly Field[],
  { length, columns }: Batch,
  isCompressed: boolean,
): Fragment<BlockMeta> {
  const body = new Body(isCompressed);
  fields.forEach((field, i) => body.addColumn(field, columns[i], null));
  const compression = isCompressed ? new metadata.BodyCompression(Codec.LZ4_FRAME) : null;
  const header = new metadata.RecordBatch(length, body.nodes, body.regions, compression);
  const head = framed(metadata.Message.encode(metadata.Message.from(header, body.size)));
  const meta = { metadataBytes: head.length, bodyBytes: body.size };
  return { bytes: Buffer.concat([head, ...body.pieces]), meta };
}

class Body {
  readonly nodes: metadata.FieldNode[] = [];
  readonly regions: metadata.BufferRegion[] = [];
  readonly pieces: Uint8Array[] = [];
  size: number = 0;

  constructor(private readonly isCompressed: boolean) {}

  /** `reached` is 0 under a null struct. */
  addColumn(field: Field, given: Column, reached: Uint8Array | null): void {
    const { type } = field;
    const { length } = given;
    if (type.kind === 'null') {
      this.nodes.push(new metadata.FieldNode(length, length));
      return;
    }
    if (!field.nullable) refuseNulls(field, given, reached);
    const present = bothValid(given.validity, reached, HEAP);
    const { values, offsets, children } = present ? blanked(given, present) : given;
    this.addNode(length, field.nullable ? present : null);

    const { kind } = storageOf(type);
    if (kind === 'bytes' || kind === 'list') this.addBuffer(offsets);
    if (kind === 'bytes' || kind === 'fixed') {
      this.addBuffer(type.kind === 'boolean' ? packBits(values as Uint8Array) : values);
    }
    // A map is a list of structs.
    if (type.kind === 'map') this.addNode(children[0].length, null);
    childFields(type).forEach((child, i) =>
      this.addColumn(child, children[i], kind === 'struct' ? present : null),
    );
  }

  private addNode(length: number, validity: Uint8Array | null): void {
    const nulls = countNulls(validity);
    this.nodes.push(new metadata.FieldNode(length, nulls));
    this.addBuffer(validity && nulls > 0 ? packBits(validity) : NOTHING);
  }

  private addBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    const plain = new Uint8Array(buffer, byteOffset, byteLength);
    const bytes = this.isCompressed && byteLength > 0 ? compressed(plain) : plain;
    this.regions.push(new metadata.BufferRegion(this.size, bytes.length));
    this.pieces.push(bytes, new Uint8Array(aligned(bytes.length) - bytes.length));
    this.size += aligned(bytes.length);
  }
}

function compressed(plain: Uint8Array): Uint8Array {
  const frame = encodeLz4Frame(plain);
  const pays = frame.length < plain.length;
  const size = Buffer.alloc(SIZE_BYTES);
  size.writeBigInt64LE(BigInt(pays ? plain.length : NOT_COMPRESSED));
  return Buffer.concat([size, pays ? frame : plain]);
}

function refuseNulls({ name }: Field, { validity }: Column, reached: Uint8Array | null): void {
  if (!validity?.some((valid, row) => valid === 0 && reached?.[row] !== 0)) return;
  const problem = 'A column that is not nullable holds a null.';
  throw new DataError('SCHEMA_MISMATCH', problem, { column: name, value: null });
}

/** Arrow stores what lies under a null. Ours is arbitrary, and may be a value that a query hid. */
function blanked(column: Column, validity: Uint8Array): Column {
  const { kind, width } = storageOf(column.type);
  if (kind === 'list') return compact({ ...column, validity }, HEAP);
  if (kind === 'bytes') return withoutHiddenBytes(column, validity);
  if (kind === 'fixed') {
    for (let row = validity.indexOf(0); row >= 0; row = validity.indexOf(0, row + 1)) {
      column.values.fill(0, row * width, (row + 1) * width);
    }
  }
  return column;
}

function withoutHiddenBytes(column: Column, validity: Uint8Array): Column {
  const { length, offsets } = column;
  const values = column.values as Uint8Array;
  let kept = 0;
  for (let row = 0, start = 0; row < length; row++) {
    const end = offsets[row + 1];
    if (validity[row] !== 0) {
      if (kept !== start) values.copyWithin(kept, start, end);
      kept += end - start;
    }
    offsets[row + 1] = kept;
    start = end;
  }
  return { ...column, values: values.subarray(0, kept) };
}
