/** The kernels by which a `KeyTable` keeps its keys, and checks rows against them. */
import { eachLoop, foldLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { copyBytes } from '../columns/concat.js';
import { withRoom } from '../columns/grow.js';
import { SKETCH_WORDS } from './hash.js';
import { bytePart, equalBytes, type KeyPart, wordPart } from './key.js';

export const findUnequalWords = eachLoop(
  (row, words: Int32Array, stored: Int32Array, ids: Int32Array, found: Set<number>) => {
    if (ids[row] >= 0 && words[row] !== stored[ids[row]]) found.add(row);
  },
);

/** Returns the size of the longest string. */
export const findUnequalSketches = foldLoop(
  (
    longest: number,
    row,
    given: Int32Array,
    stored: Int32Array,
    ids: Int32Array,
    found: Set<number>,
  ) => {
    const a = row * SKETCH_WORDS;
    const b = ids[row] * SKETCH_WORDS;
    if (b < 0) return longest;
    const difference =
      (given[a] ^ stored[b]) |
      (given[a + 1] ^ stored[b + 1]) |
      (given[a + 2] ^ stored[b + 2]) |
      (given[a + 3] ^ stored[b + 3]);
    if (difference !== 0) found.add(row);
    return Math.max(longest, given[a]);
  },
);

export const appendSketches = eachLoop(
  (i, from: Int32Array, rows: Int32Array, to: Int32Array, firstId: number) => {
    for (let word = 0; word < SKETCH_WORDS; word++)
      to[(firstId + i) * SKETCH_WORDS + word] = from[rows[i] * SKETCH_WORDS + word];
  },
);

export function findUnequalBytes(
  part: KeyPart,
  stored: KeyPart,
  ids: Int32Array,
  found: Set<number>,
): void {
  const { view, words: starts, ends } = part;
  const { view: storedView, words: offsets } = stored;
  for (let row = 0; row < ids.length; row++) {
    const id = ids[row];
    if (
      id < 0 ||
      equalBytes(view, starts[row], ends[row], storedView, offsets[id], offsets[id + 1])
    )
      continue;
    found.add(row);
  }
}

export function appendWords(
  stored: KeyPart,
  part: KeyPart,
  rows: Int32Array,
  firstId: number,
  allocator: Allocator,
): KeyPart {
  const words = withRoom(stored.words, firstId + rows.length, allocator);
  if (part.kind === 'present') return wordPart(stored.kind, words);
  for (let i = 0; i < rows.length; i++) words[firstId + i] = part.words[rows[i]];
  return wordPart(part.kind, words);
}

export function appendBytes(
  stored: KeyPart,
  part: KeyPart,
  rows: Int32Array,
  firstId: number,
  allocator: Allocator,
): KeyPart {
  const offsets = withRoom(stored.words, firstId + rows.length + 1, allocator);
  let { bytes } = stored;
  for (let i = 0, at = offsets[firstId]; i < rows.length; i++) {
    const start = part.words[rows[i]];
    const end = part.ends[rows[i]];
    if (at + end - start > bytes.length)
      bytes = withRoom(bytes, at + end - start + 1024, allocator);
    at = copyBytes(part.bytes, start, end, bytes, at);
    offsets[firstId + i + 1] = at;
  }
  return bytePart(offsets, offsets.subarray(1), bytes, 0);
}
