/**
 * Finishes the sort of a stretch that fits in the cache. Its arrays are constants of the module,
 * since V8 then compiles their addresses and lengths into the loops, which run three times as fast.
 */
import type { Key } from '../keys/key.js';
import { kernels } from '../wasm/kernels.js';
import { packedStep } from './packed.js';
import { Pending } from './pending.js';
import { loadWords, shiftFor } from './words.js';

export const MAX_STRETCH = 2 ** 17;
/** Up to this many rows, insertion beats another pass. */
const SMALL = 20;
const MAX_BITS = 12;
/** From this many rows, fixed passes over many bits beat steps that depend on the rows. */
const MANY = 1024;

const order = new Int32Array(MAX_STRETCH);
/** The word being sorted on, beside each entry of `order`. */
const words = new Int32Array(MAX_STRETCH);
const spreadOrder = new Int32Array(MAX_STRETCH);
const spreadWords = new Int32Array(MAX_STRETCH);
const counts = new Int32Array(2 ** MAX_BITS);

/** Sorts `rows` in place. They tie on everything before `part`, and on `depth` bytes of it. */
export function sortStretch(rows: Int32Array, parts: Key, part: number, depth: number): void {
  order.set(rows);
  const pending = new Pending(parts, rows.length, part, depth);
  while (pending.next()) step(pending);
  rows.set(order.subarray(0, rows.length));
}

function step(pending: Pending): void {
  const { start, end } = pending;
  const wasm = end - start >= MANY && pending.keyPart.kind !== 'bytes' && kernels();
  if (wasm) return packedStep(order.subarray(start, end), pending, wasm);
  pending.depth = loadWords(pending.keyPart, pending.depth, order, start, end, words);
  if (end - start <= SMALL) return settle(start, end, pending);
  if (isAscending(start, end)) return addTies(start, end, pending);

  const least = leastWord(start, end);
  const span = (greatestWord(start, end) - least) | 0;
  const shift = shiftFor(span, Math.min(32 - Math.clz32(end - start), MAX_BITS));
  const bins = (span >>> shift) + 1;
  counts.fill(0, 0, bins);
  countBins(start, end, least, shift);
  const largest = countsToStarts(bins, start);
  spread(start, end, least, shift);
  if (largest <= SMALL) settle(start, end, pending);
  else finishBins(bins, shift === 0, pending);
}

// Each hot loop has a function of its own. V8 compiles a running loop together with the loops
// after it, which have not run yet, and then throws that code away again and again.

function isAscending(start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (words[i] < words[i - 1]) return false;
  return true;
}

function leastWord(start: number, end: number): number {
  let least = words[start];
  for (let i = start + 1; i < end; i++) if (words[i] < least) least = words[i];
  return least;
}

function greatestWord(start: number, end: number): number {
  let greatest = words[start];
  for (let i = start + 1; i < end; i++) if (words[i] > greatest) greatest = words[i];
  return greatest;
}

/** Also copies the stretch aside, for `spread` to bring it back in order. */
function countBins(start: number, end: number, least: number, shift: number): void {
  for (let i = start; i < end; i++) {
    counts[(words[i] - least) >>> shift]++;
    spreadOrder[i] = order[i];
    spreadWords[i] = words[i];
  }
}

/** Returns the size of the largest bin. */
function countsToStarts(bins: number, first: number): number {
  let largest = 0;
  for (let bin = 0, start = first; bin < bins; bin++) {
    const count = counts[bin];
    counts[bin] = start;
    start += count;
    if (count > largest) largest = count;
  }
  return largest;
}

/** Leaves `counts` holding the end of each bin. */
function spread(start: number, end: number, least: number, shift: number): void {
  for (let i = start; i < end; i++) {
    const to = counts[(spreadWords[i] - least) >>> shift]++;
    order[to] = spreadOrder[i];
    words[to] = spreadWords[i];
  }
}

/** Small bins are finished at once, many together. Large ones come round again. */
function finishBins(bins: number, areTies: boolean, pending: Pending): void {
  let unsettled = pending.start;
  for (let bin = 0, start = unsettled; bin < bins; start = counts[bin++]) {
    const end = counts[bin];
    if (end - start <= SMALL) continue;
    settle(unsettled, start, pending);
    if (areTies) pending.addTie(start, end, words[start]);
    else pending.add(start, end);
    unsettled = end;
  }
  settle(unsettled, pending.end, pending);
}

/** For rows that are each within `SMALL` places of where they belong. */
function settle(start: number, end: number, pending: Pending): void {
  insertionSort(start, end);
  addTies(start, end, pending);
}

function insertionSort(start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const word = words[i];
    if (words[i - 1] <= word) continue;
    const row = order[i];
    let to = i;
    for (; to > start && words[to - 1] > word; to--) {
      order[to] = order[to - 1];
      words[to] = words[to - 1];
    }
    order[to] = row;
    words[to] = word;
  }
}

function addTies(start: number, end: number, pending: Pending): void {
  for (let i = start + 1; i < end; i++) {
    if (words[i] !== words[i - 1]) continue;
    const first = i - 1;
    while (i < end && words[i] === words[first]) i++;
    pending.addTie(first, i, words[first]);
  }
}
