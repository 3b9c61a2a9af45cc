/** The layouts in which rows point to values that they may share. Ours hold each row's own copy. */
import type { Allocator } from '../../columns/allocator.js';
import type { Buffers, Column } from '../../columns/column.js';
import { rangeBytes, rowsThatFit } from '../../columns/slice.js';
import { take } from '../../columns/take.js';
import { masked } from '../../columns/validity.js';
import { gallop } from '../../keys/key.js';
import { type ArrowArray, invalid, type Positions, readPositions, type Rows } from './array.js';
import { positionsOf } from './import-bytes.js';
import { MAX_BYTES, TooLarge } from './slices.js';

type Import = (array: ArrowArray, start: number, length: number, allocator: Allocator) => Column;

/** How many values may be taken from a column with no fear for the offsets of the result. */
const safeCounts = new WeakMap<Column, number>();
const SAFE = { batchRows: Infinity, batchBytes: 2 ** 28 };

function gather(column: Column, indices: Int32Array, allocator: Allocator): Column {
  const safeCount = safeCounts.get(column) ?? rowsThatFit([column], SAFE);
  safeCounts.set(column, safeCount);
  if (indices.length > safeCount) {
    const batch = { length: column.length, columns: [column] };
    const bytes = indices.reduce((sum, i) => sum + rangeBytes({ batch, start: i, end: i + 1 }), 0);
    if (bytes > MAX_BYTES) throw new TooLarge();
  }
  return take(column, indices, allocator);
}

export function importIndices(rows: Rows, entries: Column): Column {
  const { array, start, length, validity, allocator } = rows;
  const { dictionary } = array.field;
  const stored = readPositions(array.buffers[0], dictionary!.index, start, length, allocator);
  const indices = allocator.array(Int32Array, length);
  for (let row = 0; row < length; row++) {
    const index = validity !== null && validity[row] === 0 ? 0 : stored[row];
    if (index < 0 || index >= entries.length) {
      throw invalid(`the index ${index} is outside its dictionary of ${entries.length} values`);
    }
    indices[row] = index;
  }
  return masked(gather(entries, indices, allocator), validity, allocator);
}

/** One child holds the row at which each run ends, and the other each run's value. */
export function importRuns({ array, start, length, allocator }: Rows, importArray: Import): Column {
  const [runs, values] = array.children;
  const endsOf = (first: number, count: number): Positions =>
    readPositions(runs.buffers[0], runs.field.arrow, first, count, allocator);
  const first = gallop(0, runs.length, (run) => endsOf(run, 1)[0] > start);
  const ends = endsOf(first, Math.min(length, runs.length - first));
  const indices = allocator.array(Int32Array, length);
  let count = 0;
  for (let row = 0; row < length; count++) {
    const end = Math.min(ends[count] - start, length);
    if (!(end > row)) throw invalid('its runs do not cover its rows');
    indices.fill(count, row, end);
    row = end;
  }
  return gather(importArray(values, first, count, allocator), indices, allocator);
}

/** Each row has an offset and a size of its own, so lists may overlap and come in any order. */
export function importListViews(rows: Rows, importArray: Import): Buffers {
  const { array, length, validity, allocator } = rows;
  const [starts, sizes] = [0, 1].map((index) => positionsOf(rows, index, length));
  const [child] = array.children;
  const offsets = allocator.array(Int32Array, length + 1);
  let [first, end] = [child.length, 0];
  offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    const size = validity?.[row] === 0 ? 0 : sizes[row];
    if (size < 0) throw invalid('a list has a negative length');
    if (offsets[row] + size > MAX_BYTES) throw new TooLarge();
    offsets[row + 1] = offsets[row] + size;
    if (size === 0) continue;
    first = Math.min(first, starts[row]);
    end = Math.max(end, starts[row] + size);
  }

  const elements = importArray(child, first, Math.max(0, end - first), allocator);
  const indices = allocator.array(Int32Array, offsets[length]);
  for (let row = 0, at = 0; row < length; row++) {
    for (let index = starts[row] - first; at < offsets[row + 1];) indices[at++] = index++;
  }
  return { offsets, children: [gather(elements, indices, allocator)] };
}
