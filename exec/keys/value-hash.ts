/**
 * The hash behind `HashPartitioner`. It depends on a key's JS value alone, whatever column holds it,
 * and is unrelated to the hash that splits a partition into buckets.
 */
import { ByteBuffer } from '../columns/byte-buffer.js';
import { canonicalBytes } from '../values/by-value.js';

const FNV_BASIS = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;
/** Deeper arrays are hashed by their canonical bytes, which notice a cycle. */
const MAX_DEPTH = 4;

const text = new ByteBuffer();

/** Each bit of the input flips about half of the result's. */
export function scramble(value: number): number {
  const first = Math.imul((value + 0x9e3779b9) ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

export function hashBytes(bytes: ArrayLike<number>, start: number, end: number): number {
  let hash = FNV_BASIS;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], FNV_PRIME);
  return hash;
}

export function hashValue(value: unknown, depth: number = 0): number {
  if (typeof value === 'number') return hashNumber(value);
  if (typeof value === 'string') {
    text.length = 0;
    text.text(value);
    return hashBytes(text.bytes, 0, text.length);
  }
  if (Array.isArray(value) && depth < MAX_DEPTH) {
    let hash = value.length;
    for (const item of value) hash = scramble(hash) ^ hashValue(item, depth + 1);
    return hash;
  }
  const bytes = canonicalBytes(value);
  return hashBytes(bytes, 0, bytes.length);
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashNumber(value: number): number {
  if (value === (value | 0) || Number.isNaN(value)) return value | 0;
  double[0] = value;
  return scramble(halves[0]) ^ halves[1];
}

export function partitionOfHash(hash: number, count: number): number {
  return ((scramble(hash) >>> 0) * (count / 2 ** 32)) | 0;
}
