/** Small kernels over row numbers. */
import { eachLoop, foldLoop } from '../codegen.js';
import type { Allocator } from './allocator.js';

const countUp = eachLoop((i, rows: Int32Array, first: number) => {
  rows[i] = first + i;
});

/** Replaces the size of each bin with where it starts. The state is the first bin's start. */
const countsToStarts = foldLoop((start: number, bin, counts: Int32Array) => {
  const end = start + counts[bin];
  counts[bin] = start;
  return end;
});

/** Fills `rows` bin by bin, and else in order. `ends` starts as zeros, and gets each bin's end. */
export function orderByBin(bins: Int32Array, ends: Int32Array, rows: Int32Array): Int32Array {
  countEach(0, bins.length, bins, ends);
  countsToStarts(0, ends.length, 0, ends);
  placeRows(0, bins.length, bins, ends, rows);
  return rows;
}

const countEach = eachLoop((row, bins: Int32Array, counts: Int32Array) => {
  counts[bins[row]]++;
});

const placeRows = eachLoop((row, bins: Int32Array, starts: Int32Array, rows: Int32Array) => {
  rows[starts[bins[row]]++] = row;
});

/** `first`, `first + 1` and so on. */
export function sequence(length: number, allocator: Allocator, first: number = 0): Int32Array {
  const rows = allocator.array(Int32Array, length);
  countUp(0, length, rows, first);
  return rows;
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
