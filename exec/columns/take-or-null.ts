import type { Allocator } from './allocator.js';
import { type Column, makeColumn, storageOf } from './column.js';
import { take } from './take.js';
import { nullColumn } from './validity.js';

/** As `take`, where the row -1 gives a null. */
export function takeOrNull(column: Column, rows: Int32Array, allocator: Allocator): Column {
  const { type } = column;
  const { length } = rows;
  if (!rows.includes(-1)) return take(column, rows, allocator);
  if (column.length === 0) return nullColumn(type, length, allocator);
  const validity = validityAt(column.validity, rows, allocator);
  const { kind } = storageOf(type);
  if (kind === 'fixed') return { ...take(column, clamped(rows, allocator), allocator), validity };
  if (kind === 'struct') {
    const children = column.children.map((child) => takeOrNull(child, rows, allocator));
    return makeColumn(type, length, { validity, children });
  }
  // A stand-in row could be large, so nulls get no contents at all.
  const present = take(column, presentRows(rows, allocator), allocator);
  return { ...present, length, validity, offsets: spreadOffsets(present.offsets, rows, allocator) };
}

function validityAt(from: Uint8Array | null, rows: Int32Array, allocator: Allocator): Uint8Array {
  const validity = allocator.array(Uint8Array, rows.length);
  for (let i = 0; i < rows.length; i++) validity[i] = rows[i] < 0 ? 0 : from ? from[rows[i]] : 1;
  return validity;
}

function clamped(rows: Int32Array, allocator: Allocator): Int32Array {
  const result = allocator.array(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) result[i] = Math.max(rows[i], 0);
  return result;
}

function presentRows(rows: Int32Array, allocator: Allocator): Int32Array {
  const present = allocator.array(Int32Array, rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) present[count++] = rows[i];
  return present.subarray(0, count);
}

function spreadOffsets(from: Int32Array, rows: Int32Array, allocator: Allocator): Int32Array {
  const offsets = allocator.array(Int32Array, rows.length + 1);
  offsets[0] = from[0];
  for (let i = 0, taken = 0; i < rows.length; i++)
    offsets[i + 1] = from[rows[i] < 0 ? taken : ++taken];
  return offsets;
}
