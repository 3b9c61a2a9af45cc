/** The least and greatest value of a column chunk. Readers skip data by these, so none may lie. */
import { isFloat } from '../../../../planner/types/data-type.js';
import { HEAP } from '../../../columns/allocator.js';
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { type Column, storageOf, whole } from '../../../columns/column.js';
import { concatRows } from '../../../columns/concat.js';
import { take } from '../../../columns/take.js';
import { bufferOf } from '../../../values/strings.js';
import { appendPlain } from './encodings.js';
import type { Leaf } from './schema.js';

/** Longer bounds are cut, to keep the footer small. */
const MAX_BOUND_BYTES = 64;
const LAST_CODE_POINT = 0x10ffff;
const BEFORE_SURROGATES = 0xd7ff;

export interface Bound {
  readonly bytes: Uint8Array;
  readonly isExact: boolean;
}

export class Bounds {
  /** Two rows: the least value so far, and the greatest. */
  private extremes: Column | undefined;
  private hasNaN: boolean = false;

  constructor(private readonly leaf: Leaf) {}

  /** The column has no nulls. */
  add(column: Column): void {
    if (column.length === 0 || this.hasNaN) return;
    this.hasNaN = isFloat(column.type) && includesNaN(column);
    const found = extremesOf(column);
    if (this.extremes === undefined) {
      this.extremes = found;
      return;
    }
    const ranges = [this.extremes, found].map((pair) => whole({ length: 2, columns: [pair] }));
    this.extremes = extremesOf(concatRows(ranges, HEAP).columns[0]);
  }

  /** With a NaN there are none: the format leaves it out, yet engines take it as the greatest. */
  finish(): Readonly<{ min?: Bound; max?: Bound }> {
    const { extremes, leaf } = this;
    if (extremes === undefined || this.hasNaN) return {};
    const { values, offsets } = extremes;
    if (storageOf(leaf.type).kind === 'bytes') {
      const isText = leaf.type.kind === 'string';
      const [least, greatest] = [0, 1].map((i) => values.slice(offsets[i], offsets[i + 1]));
      return {
        min: lowerBound(least as Uint8Array, isText),
        max: upperBound(greatest as Uint8Array, isText),
      };
    }
    // The two zeros compare equal, so a bound of zero must cover both.
    if (values[0] === 0 && isFloat(leaf.type)) values[0] = -0;
    if (values[1] === 0 && isFloat(leaf.type)) values[1] = 0;
    const plain = new ByteBuffer();
    appendPlain(plain, extremes, leaf.physical);
    const half = plain.length / 2;
    return {
      min: { bytes: plain.bytes.slice(0, half), isExact: true },
      max: { bytes: plain.bytes.slice(half, plain.length), isExact: true },
    };
  }
}

function includesNaN({ values, length }: Column): boolean {
  for (let row = 0; row < length; row++) if (Number.isNaN(values[row])) return true;
  return false;
}

function extremesOf(column: Column): Column {
  const { kind, width } = storageOf(column.type);
  const find = kind === 'bytes' ? extremeBytes : width > 1 ? extremeWords : extremeNumbers;
  return take(column, Int32Array.from(find(column)), HEAP);
}

/** The rows of the least and the greatest value. */
type Extremes = [number, number];

function extremeNumbers({ values, length }: Column): Extremes {
  let [least, greatest] = [0, 0];
  for (let row = 1; row < length; row++) {
    if (values[row] < values[least]) least = row;
    else if (values[row] > values[greatest]) greatest = row;
  }
  return [least, greatest];
}

function extremeWords({ type, values, length }: Column): Extremes {
  const words = values as Int32Array;
  const { width } = storageOf(type);
  let [least, greatest] = [0, 0];
  for (let row = 1; row < length; row++) {
    if (wordsPrecede(words, width, row, least)) least = row;
    else if (wordsPrecede(words, width, greatest, row)) greatest = row;
  }
  return [least, greatest];
}

function wordsPrecede(words: Int32Array, width: number, a: number, b: number): boolean {
  let word = width - 1;
  while (word > 0 && words[a * width + word] === words[b * width + word]) word--;
  const x = words[a * width + word];
  const y = words[b * width + word];
  return word === width - 1 ? x < y : x >>> 0 < y >>> 0;
}

function extremeBytes({ values, offsets, length }: Column): Extremes {
  const bytes = values as Uint8Array;
  let [least, greatest] = [0, 0];
  for (let row = 1; row < length; row++) {
    if (bytesPrecede(bytes, offsets, row, least)) least = row;
    else if (bytesPrecede(bytes, offsets, greatest, row)) greatest = row;
  }
  return [least, greatest];
}

function bytesPrecede(bytes: Uint8Array, offsets: Int32Array, a: number, b: number): boolean {
  const endOfA = offsets[a + 1];
  const endOfB = offsets[b + 1];
  let j = offsets[b];
  for (let i = offsets[a]; i < endOfA && j < endOfB; i++, j++) {
    if (bytes[i] !== bytes[j]) return bytes[i] < bytes[j];
  }
  return j < endOfB;
}

/** The value itself, or a prefix that ends between characters. */
function lowerBound(value: Uint8Array, isText: boolean): Bound {
  if (value.length <= MAX_BOUND_BYTES) return { bytes: value, isExact: true };
  let end = MAX_BOUND_BYTES;
  while (isText && (value[end] & 0xc0) === 0x80) end--;
  return { bytes: value.slice(0, end), isExact: false };
}

/** The value itself, or a prefix whose last unit is raised, if any can be. */
function upperBound(value: Uint8Array, isText: boolean): Bound | undefined {
  const prefix = lowerBound(value, isText);
  if (prefix.isExact) return prefix;
  const bytes = isText ? raisedText(prefix.bytes) : raisedBytes(prefix.bytes);
  return bytes && { bytes, isExact: false };
}

function raisedBytes(prefix: Uint8Array): Uint8Array | undefined {
  const last = prefix.findLastIndex((byte) => byte < 0xff);
  return last < 0 ? undefined : prefix.with(last, prefix[last] + 1).slice(0, last + 1);
}

function raisedText(prefix: Uint8Array): Uint8Array | undefined {
  const points = Array.from(bufferOf(prefix).toString(), (char) => char.codePointAt(0) ?? 0);
  const last = points.findLastIndex((p) => p !== LAST_CODE_POINT && p !== BEFORE_SURROGATES);
  if (last < 0) return undefined;
  const text = String.fromCodePoint(...points.slice(0, last), points[last] + 1);
  return new TextEncoder().encode(text);
}
