/**
 * The hash that assigns rows to the buckets of a sorted layout. Files on users' disks depend on
 * every bit of it, so it shares nothing with the shuffle's own hash, which is free to change.
 * docs/formats/sorted-layout.md defines it.
 */
import type { DataType } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, storageOf } from '../columns/column.js';
import { viewOf } from '../columns/concat.js';

/** The bucket of each row, from 0 to `count - 1`. */
export function storedBuckets(
  keys: readonly Column[],
  length: number,
  count: number,
  allocator: Allocator,
): Int32Array {
  const hashes = storedHashes(keys, length, allocator);
  for (let row = 0; row < length; row++) hashes[row] = ((hashes[row] >>> 0) * count) / 2 ** 32;
  return hashes;
}

/** MurmurHash3 (x86, 32 bits) of each value that is not null, seeded with the hash so far. */
export function storedHashes(
  keys: readonly Column[],
  length: number,
  allocator: Allocator,
): Int32Array {
  const hashes = allocator.array(Int32Array, length).fill(0);
  for (const column of keys) {
    if (column.type.kind === 'null') continue;
    const hash = hasherOf(column);
    const { validity } = column;
    for (let row = 0; row < length; row++) {
      if (validity === null || validity[row] !== 0) hashes[row] = hash(row, hashes[row]);
    }
  }
  return hashes;
}

/** Types of one encoding hash and order equal values alike. Nested types have none. */
export function encodingOf(type: DataType): string | undefined {
  switch (type.kind) {
    case 'int8':
    case 'int16':
    case 'int32':
    case 'int64':
      return 'integer';
    case 'float32':
    case 'float64':
      return 'float';
    case 'string':
    case 'binary':
      return 'bytes';
    case 'boolean':
    case 'date':
      return type.kind;
    case 'timestamp':
      return `timestamp(${type.unit})`;
    case 'decimal':
      return `decimal(${type.scale})`;
    default:
      return undefined;
  }
}

type Hasher = (row: number, seed: number) => number;

function hasherOf({ type, values, offsets }: Column): Hasher {
  const { kind, width } = storageOf(type);
  if (kind === 'bytes') {
    const view = viewOf(values as Uint8Array);
    return (row, seed) => hashBytes(view, offsets[row], offsets[row + 1], seed);
  }
  if (encodingOf(type) === 'float') return (row, seed) => hashDouble(values[row], seed);
  if (width === 1) return (row, seed) => hashPair(values[row], values[row] >> 31, seed);
  return (row, seed) => hashWords(values as Int32Array, row * width, width, seed);
}

const DOUBLE = new DataView(new ArrayBuffer(8));
const NAN_HIGH = 0x7ff80000;

function hashDouble(value: number, seed: number): number {
  if (Number.isNaN(value)) return hashPair(0, NAN_HIGH, seed);
  DOUBLE.setFloat64(0, value === 0 ? 0 : value, true);
  return hashPair(DOUBLE.getInt32(0, true), DOUBLE.getInt32(4, true), seed);
}

function hashPair(low: number, high: number, seed: number): number {
  return finish(absorb(absorb(seed, low), high), 8);
}

function hashWords(words: Int32Array, start: number, count: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < start + count; at++) hash = absorb(hash, words[at]);
  return finish(hash, count * 4);
}

function hashBytes(bytes: DataView, start: number, end: number, seed: number): number {
  let hash = seed;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = absorb(hash, bytes.getInt32(at, true));
  let tail = 0;
  for (let last = end - 1; last >= at; last--) tail = (tail << 8) | bytes.getUint8(last);
  return finish(hash ^ scramble(tail), end - start);
}

function scramble(word: number): number {
  return Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
}

function absorb(hash: number, word: number): number {
  return (Math.imul(rotate(hash ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, bytes: number): number {
  const first = hash ^ bytes;
  const second = Math.imul(first ^ (first >>> 16), 0x85ebca6b);
  const third = Math.imul(second ^ (second >>> 13), 0xc2b2ae35);
  return third ^ (third >>> 16);
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
