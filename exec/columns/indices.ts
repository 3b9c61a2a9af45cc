/** Small kernels over row numbers. */
import type { Allocator } from './allocator.js';

/** Fills with `first`, `first + 1` and so on. */
export function fillSequence(rows: Int32Array, first: number = 0): Int32Array {
  for (let i = 0; i < rows.length; i++) rows[i] = first + i;
  return rows;
}

/** Replaces the size of each of the first `bins` bins with where it starts. */
export function countsToStarts(counts: Int32Array, bins: number, first: number): void {
  for (let bin = 0, start = first; bin < bins; bin++) {
    const count = counts[bin];
    counts[bin] = start;
    start += count;
  }
}

/** The rows, bin by bin and else in order. `ends` starts as zeros, and gets each bin's end. */
export function orderByBin(bins: Int32Array, ends: Int32Array, allocator: Allocator): Int32Array {
  countEach(bins, ends);
  countsToStarts(ends, ends.length, 0);
  return placeRows(bins, ends, allocator.array(Int32Array, bins.length));
}

function countEach(bins: Int32Array, counts: Int32Array): void {
  for (let row = 0; row < bins.length; row++) counts[bins[row]]++;
}

function placeRows(bins: Int32Array, starts: Int32Array, rows: Int32Array): Int32Array {
  for (let row = 0; row < bins.length; row++) rows[starts[bins[row]]++] = row;
  return rows;
}

export function sequence(length: number, allocator: Allocator, first: number = 0): Int32Array {
  return fillSequence(allocator.array(Int32Array, length), first);
}

/** The rows whose flag is `wanted`. */
export function rowsWhere(flags: Uint8Array, wanted: number, allocator: Allocator): Int32Array {
  const rows = allocator.array(Int32Array, flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) {
    rows[count] = i;
    count += Number(flags[i] === wanted);
  }
  return rows.subarray(0, count);
}

export function gatherInts(from: Int32Array, rows: Int32Array, allocator: Allocator): Int32Array {
  const to = allocator.array(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
  return to;
}
