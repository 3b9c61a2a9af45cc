/** Columns to normalized keys, in Spark's order: NaN last, -0 as 0, strings by code point. */
import { ASCENDING, DESCENDING, type Direction } from '../../planner/expressions/syntax.js';
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { type Batch, type Column, storageOf, type Values } from '../columns/column.js';
import { slice } from '../columns/slice.js';
import { masked } from '../columns/validity.js';
import { bytePart, type Key, type KeyPart, wordPart } from './key.js';
import { listPart } from './lists.js';

export type KeyColumn = Direction & Readonly<{ position: number }>;

const SIGN_BIT = 1 << 31;
const INFINITY_HIGH = 0x7ff00000;
let zeros = new Int32Array(0);

export function ascendingAt(positions: readonly number[]): KeyColumn[] {
  return positions.map((position) => ({ position, ...ASCENDING }));
}

export function keyOf(batch: Batch, columns: readonly KeyColumn[], allocator: Allocator): Key {
  return columns.flatMap((key) => normalize(batch.columns[key.position], key, allocator));
}

export function normalize(column: Column, direction: Direction, allocator: Allocator): KeyPart[] {
  return [nullsPart(column, direction, allocator), ...valueParts(column, direction, allocator)];
}

function nullsPart(column: Column, { nullsFirst }: Direction, allocator: Allocator): KeyPart {
  const { validity, length } = column;
  if (validity === null || !validity.includes(0)) {
    if (zeros.length < length) zeros = new Int32Array(length * 2);
    return wordPart('present', zeros);
  }
  const words = allocator.array(Int32Array, length);
  const place = nullsFirst ? -1 : 1;
  for (let i = 0; i < length; i++) words[i] = validity[i] === 0 ? place : 0;
  return wordPart('nulls', words);
}

/** Whatever lies under the nulls is replaced, so that they all tie. */
function valueParts(column: Column, { descending }: Direction, allocator: Allocator): KeyPart[] {
  const { type, validity, values, offsets, length } = column;
  const flip = descending ? -1 : 0;
  const { kind, width } = storageOf(type);
  if (kind === 'struct') {
    // As in Spark, a direction reverses the whole struct, nulls within it included.
    const inner = descending ? DESCENDING : ASCENDING;
    return column.children.flatMap((child) =>
      normalize(masked(child, validity, allocator), inner, allocator),
    );
  }
  if (kind === 'list') {
    const elements = column.children.flatMap((child) =>
      normalize(slice(child, offsets[0], offsets[length]), ASCENDING, allocator),
    );
    return [listPart(column, elements, flip, allocator)];
  }
  if (kind === 'bytes') {
    return [bytePart(offsets, endsOf(column, allocator), values as Uint8Array, flip)];
  }
  if (values instanceof Int32Array && width === 1 && flip === 0 && validity === null) {
    return [wordPart('words', values)];
  }

  const isFloat = type.kind === 'float32' || type.kind === 'float64';
  const words = Array.from({ length: isFloat ? 2 : width }, () =>
    allocator.array(Int32Array, length),
  );
  if (isFloat) floatWords(asDoubles(values, allocator), flip, words[0], words[1]);
  else if (values instanceof Int32Array)
    words.forEach((to, i) => wideWord(values, width, i, flip, to));
  else narrowWords(values, flip, words[0]);
  if (validity) for (const part of words) clearNulls(part, validity);
  return words.map((part) => wordPart('words', part));
}

function endsOf({ offsets, validity, length }: Column, allocator: Allocator): Int32Array {
  if (validity === null) return offsets.subarray(1);
  const ends = allocator.array(Int32Array, length);
  for (let i = 0; i < length; i++) ends[i] = offsets[i + validity[i]];
  return ends;
}

function clearNulls(words: Int32Array, validity: Uint8Array): void {
  for (let i = 0; i < words.length; i++) if (validity[i] === 0) words[i] = 0;
}

function narrowWords(values: Values, flip: number, to: Int32Array): void {
  for (let i = 0; i < to.length; i++) to[i] = values[i] ^ flip;
}

/** Word `rank` of each value, from the most significant. Only that one carries a sign. */
function wideWord(
  from: Int32Array,
  width: number,
  rank: number,
  flip: number,
  to: Int32Array,
): void {
  const mask = rank === 0 ? flip : flip ^ SIGN_BIT;
  maskWords(0, to.length, from, width, width - 1 - rank, mask, to);
}

const maskWords = eachLoop(
  (i, from: Int32Array, width: number, word: number, mask: number, to: Int32Array) => {
    to[i] = from[i * width + word] ^ mask;
  },
);

function asDoubles(values: Values, allocator: Allocator): Values {
  if (values instanceof Float64Array) return values;
  const doubles = allocator.array(Float64Array, values.length);
  doubles.set(values);
  return doubles;
}

/** The bits of a double order as an integer once those of a negative one are inverted. */
function floatWords(doubles: Values, flip: number, highs: Int32Array, lows: Int32Array): void {
  const bits = new Int32Array(doubles.buffer, doubles.byteOffset, highs.length * 2);
  orderBits(0, highs.length, bits, flip, highs, lows);
}

const orderBits = eachLoop(
  (i, bits: Int32Array, flip: number, highs: Int32Array, lows: Int32Array) => {
    let low = bits[2 * i];
    let high = bits[2 * i + 1];
    const magnitude = high & ~SIGN_BIT;
    if (magnitude >= INFINITY_HIGH && (magnitude > INFINITY_HIGH || low !== 0)) {
      high = INFINITY_HIGH + 1;
      low = 0;
    } else if ((magnitude | low) === 0) {
      high = 0;
    }
    highs[i] = high ^ ((high >> 31) >>> 1) ^ flip;
    lows[i] = low ^ (high >> 31) ^ SIGN_BIT ^ flip;
  },
);
