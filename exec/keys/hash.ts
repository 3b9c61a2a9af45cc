/** Hashes of normalized keys. Equal keys hash alike in every batch and on every thread. */
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { type Key, lastWord } from './key.js';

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
    else if (part.kind === 'words') mixWords(0, length, hashes, part.words);
    else if (part.kind === 'bytes') mixBytes(0, length, hashes, part.words, part.ends, part.view);
  }
  return hashes;
}

/** Leaves other rows alone, so that they hash as they would in a batch with no nulls. */
function mixNulls(hashes: Int32Array, places: Int32Array): void {
  for (let i = 0; i < hashes.length; i++) if (places[i] !== 0) hashes[i] ^= SCRAMBLER;
}

const mixWords = eachLoop((i, hashes: Int32Array, words: Int32Array) => {
  hashes[i] = mix(hashes[i], words[i]);
});

const mixBytes = eachLoop(
  (i, hashes: Int32Array, starts: Int32Array, ends: Int32Array, bytes: DataView) => {
    const start = starts[i];
    const end = ends[i];
    let hash = (hashes[i] + end - start) | 0;
    for (let at = start; at < end - 4; at += 4) hash = mix(hash, bytes.getInt32(at, true));
    hashes[i] = mix(hash, lastWord(bytes, start, end));
  },
);

/** Replaces each hash with its share of `count`, from 0 to `count - 1`. */
export function hashesToBuckets(hashes: Int32Array, count: number): Int32Array {
  scaleDown(0, hashes.length, hashes, count / 2 ** 32);
  return hashes;
}

const scaleDown = eachLoop((i, hashes: Int32Array, scale: number) => {
  hashes[i] = (hashes[i] >>> 0) * scale;
});
