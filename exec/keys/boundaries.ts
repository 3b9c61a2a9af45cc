/** Where keys change, in rows whose equal keys are adjacent. */
import type { Allocator } from '../columns/allocator.js';
import type { Batch } from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { compareBytes, compareKeys, gallop, type Key, type KeyPart } from './key.js';
import { type KeyColumn, keyOf } from './normalize.js';

/** One row's key, as row 0, in memory that outlasts its borrowed batch. */
export function copyKey(
  batch: Batch,
  row: number,
  columns: readonly KeyColumn[],
  allocator: Allocator,
): Key {
  const keys = {
    length: batch.length,
    columns: columns.map(({ position }) => batch.columns[position]),
  };
  const copy = concatRows([{ batch: keys, start: row, end: row + 1 }], allocator);
  return keyOf(
    copy,
    columns.map((column, position) => ({ ...column, position })),
    allocator,
  );
}

/** Up to this many rows, a scan that the CPU can predict beats a search. */
const SCANNED_ROWS = 256;

/** The first row after `first`, and at most `end`, that has another key. */
export function endOfKey(key: Key, first: number, end: number): number {
  const near = Math.min(first + SCANNED_ROWS, end);
  let found = near;
  let hasBytes = false;
  for (let i = 0; i < key.length; i++) {
    const { kind, words } = key[i];
    if (kind === 'bytes') hasBytes = true;
    else if (kind !== 'present') found = endOfWord(words, first, found);
  }
  if (found < near && !hasBytes) return found;
  const [from, to] = [hasBytes ? first + 1 : near, found < near ? found : end];
  return gallop(from, to, (row) => compareKeys(key, row, key, first) !== 0);
}

function endOfWord(words: Int32Array, first: number, end: number): number {
  const word = words[first];
  let row = first + 1;
  while (row < end && words[row] === word) row++;
  return row;
}

/** The first row that has the same key as the last. */
export function startOfLastKey(key: Key, length: number): number {
  return gallop(0, length, (row) => compareKeys(key, row, key, length - 1) === 0);
}

/** Writes `mark` for each row after the first whose key differs from that of the row before. */
export function markChanges(key: Key, marks: Uint8Array, mark: number): void {
  for (const part of key) {
    if (part.kind === 'bytes') markBytes(part, marks, mark);
    else if (part.kind !== 'present') markWords(part.words, marks, mark);
  }
}

function markWords(words: Int32Array, marks: Uint8Array, mark: number): void {
  for (let i = 1; i < marks.length; i++) if (words[i] !== words[i - 1]) marks[i] = mark;
}

function markBytes(part: KeyPart, marks: Uint8Array, mark: number): void {
  for (let i = 1; i < marks.length; i++)
    if (compareBytes(part, i, part, i - 1) !== 0) marks[i] = mark;
}
