/** Hashes of normalized keys. Equal keys hash alike in every batch and on every thread. */
import type { Allocator } from '../columns/allocator.js';
import type { Key, KeyPart } from './key.js';

const GOLDEN_RATIO = 0x9e3779b1 | 0;
const SCRAMBLER = 0x85ebca6b | 0;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, GOLDEN_RATIO);
  return Math.imul(product ^ (product >>> 15), SCRAMBLER);
}

/** The high bits are the well-mixed ones. */
export function hashKeys(key: Key, length: number, allocator: Allocator): Int32Array {
  const hashes = allocator.array(Int32Array, length).fill(0);
  for (const part of key) {
    if (part.kind === 'nulls') mixNulls(hashes, part.words);
    else if (part.kind === 'words') mixWords(hashes, part.words);
    else if (part.kind === 'bytes') mixBytes(hashes, part);
  }
  return hashes;
}

/** Leaves other rows alone, so that they hash as they would in a batch with no nulls. */
function mixNulls(hashes: Int32Array, places: Int32Array): void {
  for (let i = 0; i < hashes.length; i++) if (places[i] !== 0) hashes[i] ^= SCRAMBLER;
}

function mixWords(hashes: Int32Array, words: Int32Array): void {
  for (let i = 0; i < hashes.length; i++) hashes[i] = mix(hashes[i], words[i]);
}

function mixBytes(hashes: Int32Array, { words: starts, ends, bytes }: KeyPart): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < hashes.length; i++) {
    const end = ends[i];
    let at = starts[i];
    let hash = hashes[i] + end - at;
    for (; at + 4 <= end; at += 4) hash = mix(hash, view.getInt32(at, true));
    let tail = 0;
    for (; at < end; at++) tail = (tail << 8) | bytes[at];
    hashes[i] = mix(hash, tail);
  }
}

/** Replaces each hash with its share of `count`, from 0 to `count - 1`. */
export function hashesToBuckets(hashes: Int32Array, count: number): Int32Array {
  const scale = count / 2 ** 32;
  for (let i = 0; i < hashes.length; i++) hashes[i] = (hashes[i] >>> 0) * scale;
  return hashes;
}
