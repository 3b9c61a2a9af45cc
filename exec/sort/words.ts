/** The word of a key that one step of the sort goes by. */
import { eachLoop, foldLoop } from '../codegen.js';
import type { KeyPart } from '../keys/key.js';

/** A word of a string holds three bytes, then how many were left, with 4 standing for more. */
export const BYTES_PER_WORD = 3;
const MORE_BYTES = 4;
const LEFT_MASK = 7;

/** Whether rows that share this word of a part have more of that part to compare. */
export function goesOn({ kind, flip }: KeyPart, word: number): boolean {
  return kind === 'bytes' && ((word ^ flip) & LEFT_MASK) === MORE_BYTES;
}

/** Puts each row's word beside it. Returns their depth, which is past any bytes that all share. */
export function loadWords(
  part: KeyPart,
  depth: number,
  rows: Int32Array,
  start: number,
  end: number,
  to: Int32Array,
): number {
  if (part.kind !== 'bytes') {
    gather(start, end, part.words, rows, to);
    return depth;
  }
  const deeper = depth + sharedPrefix(part, rows, start, end, depth);
  loadBytes(part, rows, start, end, deeper, to);
  return deeper;
}

/** How far to shift the distances within a span, for them to take no more than `bits`. */
export function shiftFor(span: number, bits: number): number {
  return Math.max(32 - Math.clz32(span) - bits, 0);
}

export const leastOf = foldLoop((least: number, i, words: Int32Array) => Math.min(least, words[i]));
export const greatestOf = foldLoop((greatest: number, i, words: Int32Array) =>
  Math.max(greatest, words[i]),
);

const gather = eachLoop((i, from: Int32Array, rows: Int32Array, to: Int32Array) => {
  to[i] = from[rows[i]];
});

function loadBytes(
  { words: starts, ends, bytes, view, flip }: KeyPart,
  rows: Int32Array,
  start: number,
  end: number,
  depth: number,
  to: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const at = starts[rows[i]] + depth;
    const left = ends[rows[i]] - at;
    let word = 0;
    if (left >= MORE_BYTES) word = view.getUint32(at) >>> 8;
    else
      for (let k = 0; k < BYTES_PER_WORD; k++) word = (word << 8) | (k < left ? bytes[at + k] : 0);
    to[i] = ((word << 3) | Math.min(left, MORE_BYTES)) ^ flip;
  }
}

/** How many bytes from `depth` on are the same in all the rows. */
function sharedPrefix(
  { words: starts, ends, bytes, view }: KeyPart,
  rows: Int32Array,
  start: number,
  end: number,
  depth: number,
): number {
  const first = starts[rows[start]] + depth;
  let shared = ends[rows[start]] - first;
  for (let i = start + 1; i < end && shared > 0; i++) {
    const other = starts[rows[i]] + depth;
    const limit = Math.min(shared, ends[rows[i]] - other);
    shared = 0;
    while (
      shared + 4 <= limit &&
      view.getInt32(first + shared, true) === view.getInt32(other + shared, true)
    )
      shared += 4;
    while (shared < limit && bytes[first + shared] === bytes[other + shared]) shared++;
  }
  return shared;
}
