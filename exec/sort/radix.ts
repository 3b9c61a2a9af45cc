/**
 * The one sort: a stable radix sort from the most significant end of a normalized key, a word at
 * a time. Each step spreads a stretch of rows over the range that its words really span, so that
 * clustered values and outliers cost a pass or two, and only rows that still tie go further.
 */
import type { Allocator } from '../columns/allocator.js';
import { countsToStarts, fillSequence } from '../columns/indices.js';
import type { Key, KeyPart } from '../keys/key.js';

/** Up to this many rows, insertion beats another pass. */
const SMALL = 20;
const MAX_BITS = 12;
/** A word of a string holds three bytes, then how many were left, with 4 standing for more. */
const BYTES_PER_WORD = 3;
const MORE_BYTES = 4;
const LEFT_MASK = 7;

const counts = new Int32Array(2 ** MAX_BITS);

/** The rows `0..length` in the order of their keys. */
export function sortedOrder(key: Key, length: number, allocator: Allocator): Int32Array {
  const parts = key.filter(({ kind }) => kind !== 'present');
  return new RadixSort(parts, length, allocator).run();
}

class RadixSort {
  private readonly order: Int32Array;
  /** The word being sorted on, beside each entry of `order`. */
  private readonly words: Int32Array;
  private readonly spreadOrder: Int32Array;
  private readonly spreadWords: Int32Array;
  /** Stretches still to sort, four numbers each: start, end, part and depth in bytes. */
  private readonly pending: number[] = [];
  private part: number = 0;
  private depth: number = 0;

  constructor(
    private readonly parts: Key,
    length: number,
    allocator: Allocator,
  ) {
    this.order = allocator.array(Int32Array, length);
    this.words = allocator.array(Int32Array, length);
    this.spreadOrder = allocator.array(Int32Array, length);
    this.spreadWords = allocator.array(Int32Array, length);
  }

  run(): Int32Array {
    const { order, pending, parts } = this;
    fillSequence(order);
    if (parts.length > 0 && order.length > 1) pending.push(0, order.length, 0, 0);
    while (pending.length > 0) {
      this.depth = pending.pop()!;
      this.part = pending.pop()!;
      const end = pending.pop()!;
      this.sortStretch(pending.pop()!, end);
    }
    return order;
  }

  private sortStretch(start: number, end: number): void {
    const { order, words } = this;
    const part = this.parts[this.part];
    if (part.kind === 'bytes') {
      this.depth += sharedPrefix(part, order, start, end, this.depth);
      loadBytes(part, order, start, end, this.depth, words);
    } else {
      loadWords(part.words, order, start, end, words);
    }
    if (end - start <= SMALL) this.settle(order, words, start, end);
    else if (isAscending(words, start, end)) this.deferTies(start, end);
    else this.distribute(start, end);
  }

  /** One counting pass. Small bins are finished at once, and large ones come round again. */
  private distribute(start: number, end: number): void {
    const { words } = this;
    const least = leastOf(words, start, end);
    const span = (greatestOf(words, start, end) - least) | 0;
    const bits = Math.min(32 - Math.clz32(end - start), MAX_BITS);
    const shift = Math.max(32 - Math.clz32(span) - bits, 0);
    const bins = (span >>> shift) + 1;
    counts.fill(0, 0, bins);
    countBins(words, start, end, least, shift);
    countsToStarts(counts, bins, start);
    this.spread(start, end, least, shift);
    this.finishBins(start, bins, shift === 0);
  }

  /** Leaves `counts` holding the end of each bin. */
  private spread(start: number, end: number, least: number, shift: number): void {
    const { order, words, spreadOrder, spreadWords } = this;
    for (let i = start; i < end; i++) {
      const to = counts[(words[i] - least) >>> shift]++;
      spreadOrder[to] = order[i];
      spreadWords[to] = words[i];
    }
  }

  private finishBins(start: number, bins: number, areTies: boolean): void {
    const { order, spreadOrder, spreadWords } = this;
    let unsettled = start;
    for (let bin = 0, binStart = start; bin < bins; binStart = counts[bin++]) {
      const binEnd = counts[bin];
      if (binEnd - binStart <= SMALL) continue;
      this.settle(spreadOrder, spreadWords, unsettled, binStart);
      copyRange(spreadOrder, binStart, binEnd, order);
      if (areTies) this.deferTie(binStart, binEnd, spreadWords[binStart]);
      else this.pending.push(binStart, binEnd, this.part, this.depth);
      unsettled = binEnd;
    }
    this.settle(spreadOrder, spreadWords, unsettled, counts[bins - 1]);
  }

  /** Insertion sort, for rows that are each within `SMALL` places of where they belong. */
  private settle(fromOrder: Int32Array, fromWords: Int32Array, start: number, end: number): void {
    const { order, words } = this;
    for (let i = start; i < end; i++) {
      const row = fromOrder[i];
      const word = fromWords[i];
      let to = i;
      for (; to > start && words[to - 1] > word; to--) {
        order[to] = order[to - 1];
        words[to] = words[to - 1];
      }
      order[to] = row;
      words[to] = word;
    }
    this.deferTies(start, end);
  }

  private deferTies(start: number, end: number): void {
    const { words } = this;
    for (let i = start + 1; i < end; i++) {
      if (words[i] !== words[i - 1]) continue;
      const first = i - 1;
      while (i < end && words[i] === words[first]) i++;
      this.deferTie(first, i, words[first]);
    }
  }

  /** Rows that share `word` are ordered by whatever comes after it. */
  private deferTie(start: number, end: number, word: number): void {
    const { kind, flip } = this.parts[this.part];
    if (kind === 'bytes' && ((word ^ flip) & LEFT_MASK) === MORE_BYTES) {
      this.pending.push(start, end, this.part, this.depth + BYTES_PER_WORD);
    } else if (this.part + 1 < this.parts.length) {
      this.pending.push(start, end, this.part + 1, 0);
    }
  }
}

// Each hot loop has a function of its own. V8 compiles a running loop together with the loops
// after it, which have not run yet, and then throws that code away again and again.

function leastOf(words: Int32Array, start: number, end: number): number {
  let least = words[start];
  for (let i = start + 1; i < end; i++) if (words[i] < least) least = words[i];
  return least;
}

function greatestOf(words: Int32Array, start: number, end: number): number {
  let greatest = words[start];
  for (let i = start + 1; i < end; i++) if (words[i] > greatest) greatest = words[i];
  return greatest;
}

function countBins(
  words: Int32Array,
  start: number,
  end: number,
  least: number,
  shift: number,
): void {
  for (let i = start; i < end; i++) counts[(words[i] - least) >>> shift]++;
}

function copyRange(from: Int32Array, start: number, end: number, to: Int32Array): void {
  for (let i = start; i < end; i++) to[i] = from[i];
}

function isAscending(words: Int32Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) if (words[i] < words[i - 1]) return false;
  return true;
}

function loadWords(
  from: Int32Array,
  order: Int32Array,
  start: number,
  end: number,
  to: Int32Array,
): void {
  for (let i = start; i < end; i++) to[i] = from[order[i]];
}

function loadBytes(
  { words: starts, ends, bytes, flip }: KeyPart,
  order: Int32Array,
  start: number,
  end: number,
  depth: number,
  to: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const at = starts[order[i]] + depth;
    const left = ends[order[i]] - at;
    let word = 0;
    for (let k = 0; k < BYTES_PER_WORD; k++) word = (word << 8) | (k < left ? bytes[at + k] : 0);
    to[i] = ((word << 3) | Math.min(left, MORE_BYTES)) ^ flip;
  }
}

/** How many bytes from `depth` on are the same in all the rows. */
function sharedPrefix(
  { words: starts, ends, bytes }: KeyPart,
  order: Int32Array,
  start: number,
  end: number,
  depth: number,
): number {
  const first = starts[order[start]] + depth;
  let shared = ends[order[start]] - first;
  for (let i = start + 1; i < end && shared > 0; i++) {
    const other = starts[order[i]] + depth;
    const limit = Math.min(shared, ends[order[i]] - other);
    shared = 0;
    while (shared < limit && bytes[first + shared] === bytes[other + shared]) shared++;
  }
  return shared;
}
