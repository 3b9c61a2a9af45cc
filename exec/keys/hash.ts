/** Hashes of normalized keys. Equal keys hash alike in every batch and on every thread. */
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { type Key, type KeyPart, lastWord } from './key.js';

const GOLDEN_RATIO = 0x9e3779b1 | 0;
const SCRAMBLER = 0x85ebca6b | 0;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, GOLDEN_RATIO);
  return Math.imul(product ^ (product >>> 15), SCRAMBLER);
}

/** The high bits are the well-mixed ones. `sketches` gets those of each part that is bytes. */
export function hashKeys(
  key: Key,
  length: number,
  allocator: Allocator,
  sketches: Int32Array[] = [],
  seed: number = 0,
): Int32Array {
  const hashes = allocator.array(Int32Array, length).fill(seed);
  for (const [i, part] of key.entries()) {
    if (part.kind === 'nulls') mixNulls(hashes, part.words);
    else if (part.kind === 'words') mixWords(0, length, hashes, part.words);
    else if (part.kind === 'bytes') {
      sketches[i] = allocator.array(Int32Array, length * SKETCH_WORDS);
      mixBytes(hashes, part, sketches[i]);
    }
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

/** A string's size, then its first, second and last four bytes. That is all of a short one. */
export const SKETCH_WORDS = 4;
export const SKETCHED_BYTES = 12;

function mixBytes(
  hashes: Int32Array,
  { words: starts, ends, view }: KeyPart,
  sketch: Int32Array,
): void {
  for (let i = 0; i < hashes.length; i++) {
    const start = starts[i];
    const size = ends[i] - start;
    const tail = lastWord(view, start, start + size);
    const head = size > 4 ? view.getInt32(start, true) : 0;
    const second = size > 8 ? view.getInt32(start + 4, true) : 0;
    let hash = mix(mix((hashes[i] + size) | 0, head), tail);
    if (size > 8) hash = mix(hash, second);
    for (let at = 8; at < size - 4; at += 4) hash = mix(hash, view.getInt32(start + at, true));
    hashes[i] = hash;
    sketch[i * SKETCH_WORDS] = size;
    sketch[i * SKETCH_WORDS + 1] = head;
    sketch[i * SKETCH_WORDS + 2] = second;
    sketch[i * SKETCH_WORDS + 3] = tail;
  }
}

/** Replaces each hash with its share of `count`, from 0 to `count - 1`. */
export function hashesToBuckets(hashes: Int32Array, count: number): Int32Array {
  scaleDown(0, hashes.length, hashes, count / 2 ** 32);
  return hashes;
}

const scaleDown = eachLoop((i, hashes: Int32Array, scale: number) => {
  hashes[i] = (hashes[i] >>> 0) * scale;
});
