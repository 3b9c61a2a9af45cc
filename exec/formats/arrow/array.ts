/** Arrow's arrays, whose buffers may be in memory or still in a file. Nothing in them is trusted. */
import type { Allocator } from '../../columns/allocator.js';
import type { Column, Values, ValuesConstructor } from '../../columns/column.js';
import { TWO_32 } from '../../columns/wide.js';
import { Fault } from '../fault.js';
import type { ArrowField, ArrowType } from './field.js';

/** Gives a stretch of a buffer, and throws if that lies outside it. */
export type Bytes = (start: number, end: number, allocator: Allocator) => Uint8Array;

export interface ArrowArray {
  readonly field: ArrowField;
  readonly length: number;
  /** Absent if no row is null. */
  readonly validity: Bytes | undefined;
  /** The bit of a bitmap at which the rows start. */
  readonly firstBit: number;
  /** Those that follow the validity, in the order of the format. */
  readonly buffers: readonly Bytes[];
  readonly children: readonly ArrowArray[];
  /** Gives the entries that the rows are indices of. */
  readonly dictionary?: () => Column;
}

/** Some consecutive rows of an array, on their way to a column. */
export interface Rows {
  readonly array: ArrowArray;
  readonly start: number;
  readonly length: number;
  readonly validity: Uint8Array | null;
  readonly allocator: Allocator;
}

/** Offsets, sizes or indices. */
export type Positions = Int32Array | Float64Array;

export function invalid(detail: string, options?: ErrorOptions): Fault {
  return new Fault('MALFORMED_FILE', `The Arrow data is damaged: ${detail}.`, options);
}

export function checkStretch(start: number, end: number, size: number): void {
  if (!(start >= 0 && start <= end && end <= size)) throw invalid('a value lies outside its array');
}

export function bytesInMemory(memory: ArrayBufferView): Bytes {
  const bytes = new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength);
  return (start, end) => {
    checkStretch(start, end, bytes.length);
    return bytes.subarray(start, end);
  };
}

/** The elements from `start` of a buffer that holds `kind`. */
export function readValues<V extends Values>(
  buffer: Bytes,
  kind: ValuesConstructor<V>,
  start: number,
  count: number,
  allocator: Allocator,
): V {
  const width = kind.BYTES_PER_ELEMENT;
  const bytes = buffer(start * width, (start + count) * width, allocator);
  if (bytes.byteOffset % width === 0) return new kind(bytes.buffer, bytes.byteOffset, count);
  const values = allocator.array(kind, count);
  new Uint8Array(values.buffer, values.byteOffset, bytes.length).set(bytes);
  return values;
}

/** A byte for each bit. */
export function readBits(
  buffer: Bytes,
  start: number,
  count: number,
  allocator: Allocator,
): Uint8Array {
  const bits = buffer(Math.floor(start / 8), Math.ceil((start + count) / 8), allocator);
  const bytes = allocator.array(Uint8Array, count);
  for (let i = 0, bit = start % 8; i < count; i++, bit++) {
    bytes[i] = (bits[bit >>> 3] >> (bit & 7)) & 1;
  }
  return bytes;
}

/** An unsigned integer that is too large for any position comes out negative. */
export function readPositions(
  buffer: Bytes,
  { bitWidth, isSigned }: Pick<ArrowType, 'bitWidth' | 'isSigned'>,
  start: number,
  count: number,
  allocator: Allocator,
): Positions {
  if (bitWidth === 32) return readValues(buffer, Int32Array, start, count, allocator);
  if (bitWidth === 64) {
    const words = readValues(buffer, Int32Array, start * 2, count * 2, allocator);
    return wordsToNumbers(words, allocator.array(Float64Array, count));
  }
  const narrow = readValues<Values>(
    buffer,
    bitWidth === 8 ? Int8Array : Int16Array,
    start,
    count,
    allocator,
  );
  const positions = allocator.array(Int32Array, count);
  positions.set(narrow);
  if (!isSigned) dropSign(positions, bitWidth === 8 ? 0xff : 0xffff);
  return positions;
}

function wordsToNumbers(words: Int32Array, numbers: Float64Array): Float64Array {
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = words[i * 2 + 1] * TWO_32 + (words[i * 2] >>> 0);
  }
  return numbers;
}

function dropSign(values: Int32Array, mask: number): void {
  for (let i = 0; i < values.length; i++) values[i] &= mask;
}
