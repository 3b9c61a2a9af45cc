import type { Allocator } from './allocator.js';
import type { Column } from './column.js';
import { take } from './take.js';
import { isNull } from './validity.js';

/** A list or map whose children hold exactly the elements of its rows, and none under a null. */
export function compact(column: Column, allocator: Allocator): Column {
  const { length, offsets: from } = column;
  const offsets = allocator.array(Int32Array, length + 1);
  const elements = allocator.array(Int32Array, from[length] - from[0]);
  let count = 0;
  offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    const end = isNull(column, row) ? from[row] : from[row + 1];
    for (let element = from[row]; element < end; element++) elements[count++] = element;
    offsets[row + 1] = count;
  }
  const kept = elements.subarray(0, count);
  return { ...column, offsets, children: column.children.map((c) => take(c, kept, allocator)) };
}
