/** Physical values to a column with no nulls. */
import {
  BINARY,
  type DataType,
  decimal,
  INT32,
  MAX_PRECISION,
} from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf, type Values } from '../../columns/column.js';
import { readDivided, readWide, TWO_32, writeMultiplied } from '../../columns/wide.js';
import { SECONDS_PER_DAY } from '../../values/time/calendar.js';
import { halfToFloat } from '../../values/half.js';
import { Fault } from '../fault.js';
import { bytesOf } from './cursor.js';
import { malformed } from './fault.js';
import type { Conversion } from './metadata/leaf-type.js';
import type { Leaf } from './metadata/schema.js';
import type { ValueBuffer } from './encodings/value-buffer.js';

const JULIAN_DAY_OF_1970 = 2_440_588;
const UUID_CHARACTERS = 36;
const HEX_DIGITS = Buffer.from('0123456789abcdef');
const HYPHEN = 0x2d;

/** The type that values have until `conform` has checked them against the narrower one. */
function uncheckedType(type: DataType): DataType {
  if (type.kind === 'string') return BINARY;
  if (type.kind === 'decimal') return decimal(MAX_PRECISION, type.scale);
  return type.kind === 'int8' || type.kind === 'int16' ? INT32 : type;
}

/** The first `count` values, as views of `from` where no work is needed. */
export function convert(
  leaf: Leaf,
  from: ValueBuffer,
  count: number,
  allocator: Allocator,
): Column {
  const type = uncheckedType(leaf.type);
  const { kind, array, width } = storageOf(type);
  if (kind === 'bytes') return bytesColumn(leaf, from, count, allocator);
  const kernel = KERNELS[leaf.conversion];
  const values = kernel
    ? allocator.array(array, count * width)
    : new array(from.bytes.buffer, from.bytes.byteOffset, count * width);
  kernel?.(from, values, count);
  return makeColumn(type, count, { values });
}

function bytesColumn(leaf: Leaf, from: ValueBuffer, count: number, allocator: Allocator): Column {
  let values = from.bytes.subarray(0, from.startOf(count));
  if (from.width === 0) {
    return makeColumn(BINARY, count, { values, offsets: from.offsets.subarray(0, count + 1) });
  }
  const isUuid = leaf.conversion === 'uuid';
  const width = isUuid ? UUID_CHARACTERS : from.width;
  if (isUuid) values = spellUuids(values, allocator.array(Uint8Array, count * width));
  const offsets = allocator.array(Int32Array, count + 1);
  for (let i = 0; i <= count; i++) offsets[i] = i * width;
  return makeColumn(BINARY, count, { values, offsets });
}

function spellUuids(bytes: Uint8Array, text: Uint8Array): Uint8Array {
  for (let i = 0, at = 0; i < bytes.length; i++) {
    const place = i % 16;
    if (place >= 4 && place <= 10 && place % 2 === 0) text[at++] = HYPHEN;
    text[at++] = HEX_DIGITS[bytes[i] >> 4];
    text[at++] = HEX_DIGITS[bytes[i] & 15];
  }
  return text;
}

type Kernel = (from: ValueBuffer, to: Values, count: number) => void;

const KERNELS: Partial<Record<Conversion, Kernel>> = {
  boolean: booleans,
  signed: (from, to, count) => extend(from, to, count, -1),
  unsigned: (from, to, count) => extend(from, to, count, 0),
  bigEndian: bigEndianDecimals,
  millis: millisToMicros,
  int96: int96ToMicros,
  float16: halfFloats,
};

function booleans({ words }: ValueBuffer, to: Values, count: number): void {
  for (let i = 0; i < count; i++) to[i] = words[i] & 1;
}

/** Widens integers by whole words. `signMask` is -1 to carry the sign, or 0. */
function extend({ words, width }: ValueBuffer, to: Values, count: number, signMask: number): void {
  const narrow = width / 4;
  const wide = to.length / count;
  for (let i = 0, source = 0, at = 0; i < count; i++) {
    for (let word = 0; word < narrow; word++) to[at++] = words[source++];
    const fill = (words[source - 1] >> 31) & signMask;
    for (let word = narrow; word < wide; word++) to[at++] = fill;
  }
}

function bigEndianDecimals(from: ValueBuffer, to: Values, count: number): void {
  const { bytes } = from;
  const target = bytesOf(to);
  for (let i = 0; i < count; i++) {
    const start = from.startOf(i);
    const end = from.startOf(i + 1);
    if (start === end) throw malformed('a decimal has no bytes');
    const fill = bytes[start] < 0x80 ? 0 : 0xff;
    const kept = Math.min(16, end - start);
    for (let j = 0; j < kept; j++) target[i * 16 + j] = bytes[end - 1 - j];
    for (let j = kept; j < 16; j++) target[i * 16 + j] = fill;
    let lost = (bytes[end - kept] ^ fill) & 0x80;
    for (let j = start; j < end - kept; j++) lost |= bytes[j] ^ fill;
    if (lost !== 0) throw malformed('a decimal has more digits than its type');
  }
}

function millisToMicros({ words }: ValueBuffer, to: Values, count: number): void {
  for (let i = 0; i < count; i++) {
    const low = (words[i * 2] >>> 0) * 1000;
    const high = words[i * 2 + 1] * 1000 + Math.floor(low / TWO_32);
    if (high !== (high | 0)) {
      const problem = `${readWide(words, i, 2)} ms from 1970 is outside the range of a timestamp.`;
      throw new Fault('VALUE_OUT_OF_RANGE', problem);
    }
    to[i * 2] = low;
    to[i * 2 + 1] = high;
  }
}

/**
 * Nanoseconds of the day, then a Julian day. Overflow is left to wrap: Spark's writer wraps on far
 * dates, and this undoes it.
 */
function int96ToMicros({ words }: ValueBuffer, to: Values, count: number): void {
  const pair = new Int32Array(2);
  for (let i = 0; i < count; i++) {
    pair[0] = words[i * 3];
    pair[1] = words[i * 3 + 1];
    const micros = readDivided(pair, 0, 1000);
    writeMultiplied(pair, 0, (words[i * 3 + 2] - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY, 1e6);
    const low = (pair[0] >>> 0) + micros;
    to[i * 2] = low;
    to[i * 2 + 1] = pair[1] + Math.floor(low / TWO_32);
  }
}

function halfFloats({ bytes }: ValueBuffer, to: Values, count: number): void {
  for (let i = 0; i < count; i++) {
    to[i] = halfToFloat(bytes[i * 2] | (bytes[i * 2 + 1] << 8));
  }
}
