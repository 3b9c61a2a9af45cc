/** Gathers rows by index. Each element type has its own loop, to keep every one monomorphic. */
import type { Allocator } from './allocator.js';
import { type Batch, type Column, makeColumn, storageOf, type Values } from './column.js';
import { copyBytes } from './concat.js';

export function takeRows(batch: Batch, rows: Int32Array, allocator: Allocator): Batch {
  return { length: rows.length, columns: batch.columns.map((c) => take(c, rows, allocator)) };
}

export function take(column: Column, rows: Int32Array, allocator: Allocator): Column {
  const { type } = column;
  const { length } = rows;
  const validity =
    column.validity && takeUint8(column.validity, rows, allocator.array(Uint8Array, length));
  const { kind, array, width } = storageOf(type);
  switch (kind) {
    case 'fixed': {
      const values = allocator.array(array, length * width);
      takeFixed(column.values, rows, values, width);
      return makeColumn(type, length, { validity, values });
    }
    case 'bytes': {
      const offsets = takeOffsets(column.offsets, rows, allocator);
      const values = allocator.array(Uint8Array, offsets[length]);
      takeBytes(column, rows, values);
      return makeColumn(type, length, { validity, offsets, values });
    }
    case 'list': {
      const offsets = takeOffsets(column.offsets, rows, allocator);
      const elements = allocator.array(Int32Array, offsets[length]);
      listElements(column.offsets, rows, elements);
      const children = column.children.map((child) => take(child, elements, allocator));
      return makeColumn(type, length, { validity, offsets, children });
    }
    case 'struct': {
      const children = column.children.map((child) => take(child, rows, allocator));
      return makeColumn(type, length, { validity, children });
    }
    case 'objects':
      return makeColumn(type, length, {
        validity,
        objects: Array.from(rows, (row) => column.objects[row]),
      });
  }
}

function takeFixed(from: Values, rows: Int32Array, to: Values, width: number): void {
  if (from instanceof Float64Array) takeFloat64(from, rows, to as Float64Array);
  else if (from instanceof Uint8Array) takeUint8(from, rows, to as Uint8Array);
  else if (!(from instanceof Int32Array)) takeNarrow(from, rows, to);
  else if (width === 1) takeInt32(from, rows, to as Int32Array);
  else takeWords(from, rows, to as Int32Array, width);
}

function takeUint8(from: Uint8Array, rows: Int32Array, to: Uint8Array): Uint8Array {
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
  return to;
}

function takeInt32(from: Int32Array, rows: Int32Array, to: Int32Array): void {
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
}

function takeFloat64(from: Float64Array, rows: Int32Array, to: Float64Array): void {
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
}

function takeNarrow(from: Values, rows: Int32Array, to: Values): void {
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
}

function takeWords(from: Int32Array, rows: Int32Array, to: Int32Array, width: number): void {
  for (let word = 0; word < width; word += 2) {
    for (let i = 0; i < rows.length; i++) {
      const source = rows[i] * width + word;
      to[i * width + word] = from[source];
      to[i * width + word + 1] = from[source + 1];
    }
  }
}

function takeOffsets(from: Int32Array, rows: Int32Array, allocator: Allocator): Int32Array {
  const offsets = allocator.array(Int32Array, rows.length + 1);
  let end = 0;
  offsets[0] = 0;
  for (let i = 0; i < rows.length; i++) {
    end += from[rows[i] + 1] - from[rows[i]];
    offsets[i + 1] = end;
  }
  return offsets;
}

function takeBytes({ offsets, values }: Column, rows: Int32Array, to: Uint8Array): void {
  let at = 0;
  for (let i = 0; i < rows.length; i++) {
    at = copyBytes(values as Uint8Array, offsets[rows[i]], offsets[rows[i] + 1], to, at);
  }
}

function listElements(offsets: Int32Array, rows: Int32Array, elements: Int32Array): void {
  let at = 0;
  for (let i = 0; i < rows.length; i++) {
    const end = offsets[rows[i] + 1];
    for (let element = offsets[rows[i]]; element < end; element++) elements[at++] = element;
  }
}
