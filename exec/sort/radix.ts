/**
 * The one sort: a stable radix sort from the most significant end of a normalized key, a word at
 * a time. Each step spreads a stretch of rows over the range that its words really span, so that
 * clustered values and outliers cost a pass or two, and only rows that still tie go further.
 */
import { eachLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { orderByBin, sequence } from '../columns/indices.js';
import type { Key } from '../keys/key.js';
import { setApartDominant } from './dominant.js';
import { Pending } from './pending.js';
import { MAX_STRETCH, sortStretch } from './stretch.js';
import { greatestOf, leastOf, loadWords, shiftFor } from './words.js';

/** Few enough bins for their next places to stay in the cache. */
const SPLIT_BITS = 9;
/** A good size for a stretch. */
const BIN_ROWS = 16_384;

/** The rows `0..length` in the order of their keys. */
export function sortedOrder(key: Key, length: number, allocator: Allocator): Int32Array {
  const parts = key.filter(({ kind }) => kind !== 'present');
  const order = sequence(length, allocator);
  if (parts.length === 0) return order;
  const pending = new Pending(parts, length, 0, 0);
  let spare: Spare | undefined;
  while (pending.next()) {
    const rows = order.subarray(pending.start, pending.end);
    if (rows.length <= MAX_STRETCH) sortStretch(rows, parts, pending.part, pending.depth);
    else
      split(
        rows,
        pending,
        (spare ??= [allocator.array(Int32Array, length), allocator.array(Int32Array, length)]),
      );
  }
  return order;
}

type Spare = readonly [Int32Array, Int32Array];

/** One pass over a stretch that is too long to be finished in the cache. */
function split(rows: Int32Array, pending: Pending, spare: Spare): void {
  const { length } = rows;
  const words = spare[0].subarray(0, length);
  pending.depth = loadWords(pending.keyPart, pending.depth, rows, 0, length, words);
  const least = leastOf(0, length, words[0], words);
  const span = (greatestOf(0, length, least, words) - least) | 0;
  if (span === 0) return pending.addTie(pending.start, pending.end, least);
  const dominant = setApartDominant(rows, words, spare[1]);
  if (dominant) return pending.addAround(dominant, pending.part);

  const shift = shiftFor(span, Math.min(32 - Math.clz32(length / BIN_ROWS), SPLIT_BITS));
  const ends = new Int32Array((span >>> shift) + 1);
  toBins(0, length, words, least, shift);
  const moved = orderByBin(words, ends, spare[1].subarray(0, length));
  lookUp(0, length, moved, rows);
  rows.set(moved);
  for (const [bin, end] of ends.entries()) {
    const [from, to] = [pending.start + (bin > 0 ? ends[bin - 1] : 0), pending.start + end];
    if (shift === 0) pending.addTie(from, to, (least + bin) | 0);
    else pending.add(from, to);
  }
}

const toBins = eachLoop((i, words: Int32Array, least: number, shift: number) => {
  words[i] = (words[i] - least) >>> shift;
});

const lookUp = eachLoop((i, places: Int32Array, rows: Int32Array) => {
  places[i] = rows[places[i]];
});
