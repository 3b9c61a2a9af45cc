/** The standard Writables: how each turns into the bytes of a column, and back. */
import * as types from '../../../planner/types/data-type.js';
import type { DataType } from '../../../planner/types/data-type.js';
import type { ByteBuffer } from '../../columns/byte-buffer.js';
import { type Column, storageOf } from '../../columns/column.js';
import { fitsInt64, readWide, writeWide } from '../../columns/wide.js';
import type { ByteReader } from '../files/byte-reader.js';
import { damaged } from '../fault.js';
import { readLength, readVarint, writeVarint } from './varint.js';

export type ValueWriter = (row: number, out: ByteBuffer) => void;

export interface Writable {
  readonly type: DataType;
  /** Appends one value to `out`, as a column of `type` holds it. */
  read(input: ByteReader, out: ByteBuffer): void;
  /** The column is of `type`. */
  writer(column: Column): ValueWriter;
}

/** Spelled out, so that the public types do not reach the readers and writers. */
export type WritableName =
  | 'Text'
  | 'BytesWritable'
  | 'BooleanWritable'
  | 'ByteWritable'
  | 'ShortWritable'
  | 'IntWritable'
  | 'LongWritable'
  | 'FloatWritable'
  | 'DoubleWritable'
  | 'VIntWritable'
  | 'VLongWritable'
  | 'NullWritable';

/** A column type is written as the first of these that has it. */
export const WRITABLES: Readonly<Record<WritableName, Writable>> = {
  Text: prefixed(types.STRING, readLength, writeVarint),
  BytesWritable: prefixed(
    types.BINARY,
    (input) => input.int32(),
    (length, out) => out.int32(length),
  ),
  BooleanWritable: {
    ...bigEndian(types.BOOLEAN),
    read: (input, out) => out.byte(Number(input.byte() !== 0)),
  },
  ByteWritable: bigEndian(types.INT8),
  ShortWritable: bigEndian(types.INT16),
  IntWritable: bigEndian(types.INT32),
  LongWritable: bigEndian(types.BIGINT),
  FloatWritable: bigEndian(types.FLOAT32),
  DoubleWritable: bigEndian(types.FLOAT64),
  VIntWritable: variable(types.INT32),
  VLongWritable: variable(types.BIGINT),
  NullWritable: { type: types.NULL, read: () => {}, writer: () => () => {} },
};

export const WRITABLE_NAMES = Object.keys(WRITABLES) as WritableName[];

export function writableFor({ kind }: DataType): WritableName | undefined {
  return WRITABLE_NAMES.find((name) => WRITABLES[name].type.kind === kind);
}

function prefixed(
  type: DataType,
  readPrefix: (input: ByteReader) => number,
  writePrefix: (length: number, out: ByteBuffer) => void,
): Writable {
  return {
    type,
    read(input, out) {
      const length = readPrefix(input);
      const start = input.advance(length);
      out.append(input.bytes, start, start + length);
    },
    writer:
      ({ values, offsets }) =>
      (row, out) => {
        writePrefix(offsets[row + 1] - offsets[row], out);
        out.append(values as Uint8Array, offsets[row], offsets[row + 1]);
      },
  };
}

/** Columns are little-endian, so either way a value's bytes are reversed. */
function bigEndian(type: DataType): Writable {
  const { array, width } = storageOf(type);
  const size = width * array.BYTES_PER_ELEMENT;
  return {
    type,
    read(input, out) {
      const start = input.advance(size);
      appendReversed(input.bytes, start, size, out);
    },
    writer({ values }) {
      const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
      return (row, out) => appendReversed(bytes, row * size, size, out);
    },
  };
}

function appendReversed(from: Uint8Array, start: number, size: number, out: ByteBuffer): void {
  out.reserve(size);
  const { bytes, length } = out;
  for (let i = 0; i < size; i++) bytes[length + i] = from[start + size - 1 - i];
  out.length += size;
}

function variable(type: DataType): Writable {
  const isLong = type.kind === 'int64';
  const words = new Int32Array(2);
  const bytes = new Uint8Array(words.buffer, 0, isLong ? 8 : 4);
  return {
    type,
    read(input, out) {
      const value = readVarint(input);
      writeWide(words, 0, 2, value);
      const fits = isLong ? fitsInt64(value) : words[0] === value;
      if (!fits) throw damaged(`${value} is too large for its class`);
      out.append(bytes);
    },
    writer:
      ({ values }) =>
      (row, out) =>
        writeVarint(isLong ? readWide(values as Int32Array, row, 2) : values[row], out),
  };
}
