/**
 * A normalized key is a list of parts whose plain comparison, one after another, is the order of
 * the rows. Sorting, merging, hashing, grouping and comparing all use it, so they cannot disagree.
 */
import { viewOf } from '../columns/concat.js';

export interface KeyPart {
  /**
   * `words` compare as signed integers, and `bytes` as unsigned bytes. Each nullable level begins
   * with words that place the nulls: `nulls` if the batch has any, else `present`, which is all 0.
   */
  readonly kind: 'words' | 'bytes' | 'nulls' | 'present';
  /** A word for each row, or where its bytes start. */
  readonly words: Int32Array;
  /** Where each row's bytes end. */
  readonly ends: Int32Array;
  readonly bytes: Uint8Array;
  /** The same bytes, for reading four at a time. */
  readonly view: DataView;
  /** -1 when bytes are in descending order, else 0. Words are already inverted. */
  readonly flip: number;
}

/** Keys of the same types and directions have the same parts, whichever batch they come from. */
export type Key = readonly KeyPart[];

const NO_ENDS = new Int32Array(0);
const NO_BYTES = new Uint8Array(0);
const NO_VIEW = viewOf(NO_BYTES);

export function wordPart(kind: KeyPart['kind'], words: Int32Array): KeyPart {
  return { kind, words, ends: NO_ENDS, bytes: NO_BYTES, view: NO_VIEW, flip: 0 };
}

export function bytePart(
  starts: Int32Array,
  ends: Int32Array,
  bytes: Uint8Array,
  flip: number,
): KeyPart {
  return { kind: 'bytes', words: starts, ends, bytes, view: viewOf(bytes), flip };
}

/** Negative when row `i` of `a` comes before row `j` of `b`, and 0 when they tie. */
export function compareKeys(a: Key, i: number, b: Key, j: number): number {
  for (let part = 0; part < a.length; part++) {
    const left = a[part];
    const right = b[part];
    if (left.kind === 'bytes') {
      const order = compareBytes(left, i, right, j);
      if (order !== 0) return left.flip === 0 ? order : -order;
    } else if (left.words[i] !== right.words[j]) {
      return left.words[i] < right.words[j] ? -1 : 1;
    }
  }
  return 0;
}

export function compareBytes(a: KeyPart, i: number, b: KeyPart, j: number): number {
  const leftStart = a.words[i];
  const rightStart = b.words[j];
  const leftSize = a.ends[i] - leftStart;
  const rightSize = b.ends[j] - rightStart;
  const shared = Math.min(leftSize, rightSize);
  let k = 0;
  while (
    k + 4 <= shared &&
    a.view.getInt32(leftStart + k, true) === b.view.getInt32(rightStart + k, true)
  )
    k += 4;
  for (; k < shared; k++) {
    const difference = a.bytes[leftStart + k] - b.bytes[rightStart + k];
    if (difference !== 0) return difference;
  }
  return leftSize - rightSize;
}

/** The last four bytes of a value, which may overlap its other words, or all that it has. */
export function lastWord(bytes: DataView, start: number, end: number): number {
  if (end - start >= 4) return bytes.getInt32(end - 4, true);
  let word = 0;
  for (let at = start; at < end; at++) word = (word << 8) | bytes.getUint8(at);
  return word;
}

export function equalBytes(
  a: DataView,
  start: number,
  end: number,
  b: DataView,
  otherStart: number,
  otherEnd: number,
): boolean {
  if (end - start !== otherEnd - otherStart) return false;
  for (let at = start; at < end - 4; at += 4) {
    if (a.getInt32(at, true) !== b.getInt32(at + otherStart - start, true)) return false;
  }
  return lastWord(a, start, end) === lastWord(b, otherStart, otherEnd);
}

/**
 * The first row in `start..end` for which `isPast` holds, given that it holds for all later ones.
 * It gallops from the start, so a short stretch is found in few steps and a long one in log n.
 */
export function gallop(start: number, end: number, isPast: (row: number) => boolean): number {
  let low = start;
  let high = start;
  for (let step = 1; high < end && !isPast(high); step *= 2) {
    low = high + 1;
    high = Math.min(high + step, end);
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
