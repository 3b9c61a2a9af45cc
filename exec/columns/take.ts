/** Gathers rows by index. Each element type has its own loop, to keep every one monomorphic. */
import { eachLoop, foldLoop } from '../codegen.js';
import type { Allocator } from './allocator.js';
import { type Batch, type Column, makeColumn, storageOf, type Values } from './column.js';
import { copyBytes, SHORT_COPY, viewOf } from './concat.js';

export function takeRows(batch: Batch, rows: Int32Array, allocator: Allocator): Batch {
  return { length: rows.length, columns: batch.columns.map((c) => take(c, rows, allocator)) };
}

export function take(column: Column, rows: Int32Array, allocator: Allocator): Column {
  const { type } = column;
  const { length } = rows;
  const validity = column.validity && allocator.array(Uint8Array, length);
  if (validity) takeUint8(0, length, column.validity!, rows, validity);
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
  const { length } = rows;
  if (from instanceof Float64Array) takeFloat64(0, length, from, rows, to as Float64Array);
  else if (from instanceof Uint8Array) takeUint8(0, length, from, rows, to as Uint8Array);
  else if (!(from instanceof Int32Array)) takeNarrow(0, length, from, rows, to);
  else if (width === 1) takeInt32(0, length, from, rows, to as Int32Array);
  else
    for (let word = 0; word < width; word += 2)
      takeWordPair(0, length, from, rows, to as Int32Array, width, word);
}

const takeUint8 = eachLoop((i, from: Uint8Array, rows: Int32Array, to: Uint8Array) => {
  to[i] = from[rows[i]];
});

const takeInt32 = eachLoop((i, from: Int32Array, rows: Int32Array, to: Int32Array) => {
  to[i] = from[rows[i]];
});

const takeFloat64 = eachLoop((i, from: Float64Array, rows: Int32Array, to: Float64Array) => {
  to[i] = from[rows[i]];
});

const takeNarrow = eachLoop((i, from: Values, rows: Int32Array, to: Values) => {
  to[i] = from[rows[i]];
});

const takeWordPair = eachLoop(
  (i, from: Int32Array, rows: Int32Array, to: Int32Array, width: number, word: number) => {
    const source = rows[i] * width + word;
    to[i * width + word] = from[source];
    to[i * width + word + 1] = from[source + 1];
  },
);

function takeOffsets(from: Int32Array, rows: Int32Array, allocator: Allocator): Int32Array {
  const offsets = allocator.array(Int32Array, rows.length + 1);
  offsets[0] = 0;
  addSizes(0, rows.length, 0, from, rows, offsets);
  return offsets;
}

const addSizes = foldLoop((end: number, i, from: Int32Array, rows: Int32Array, to: Int32Array) => {
  return (to[i + 1] = (end + from[rows[i] + 1] - from[rows[i]]) | 0);
});

function takeBytes({ offsets, values }: Column, rows: Int32Array, to: Uint8Array): void {
  const from = values as Uint8Array;
  const [source, target] = [viewOf(from), viewOf(to)];
  for (let i = 0, at = 0; i < rows.length; i++) {
    const start = offsets[rows[i]];
    const size = offsets[rows[i] + 1] - start;
    // Whole words may spill over, into what the next value overwrites.
    const isRoomy = start + size + 4 <= from.length && at + size + 4 <= to.length;
    if (size > SHORT_COPY || !isRoomy) copyBytes(from, start, start + size, to, at);
    else
      for (let k = 0; k < size; k += 4)
        target.setInt32(at + k, source.getInt32(start + k, true), true);
    at += size;
  }
}

function listElements(offsets: Int32Array, rows: Int32Array, elements: Int32Array): void {
  let at = 0;
  for (let i = 0; i < rows.length; i++) {
    const end = offsets[rows[i] + 1];
    for (let element = offsets[rows[i]]; element < end; element++) elements[at++] = element;
  }
}

const CACHE_LINE_BYTES = 64;
const touched = new Uint8Array(1);

/** Reads a column's values once in order, which the CPU can fetch ahead, before a gather jumps about. */
export function prefetched(column: Column): Column {
  const { values, type } = column;
  if (storageOf(type).kind !== 'fixed') return column;
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  // The result is stored so that the reads are not optimized away.
  touched[0] = touchLines(0, Math.floor(bytes.length / CACHE_LINE_BYTES), 0, bytes);
  return column;
}

const touchLines = foldLoop(
  (seen: number, line, bytes: Uint8Array) => seen | bytes[line * CACHE_LINE_BYTES],
);
