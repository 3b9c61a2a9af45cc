/** Views of consecutive rows, and their size. Nothing here copies. */
import { type Batch, type Column, makeColumn, type Range, storageOf } from './column.js';

export function sliceRows(batch: Batch, start: number, end: number): Batch {
  if (start === 0 && end === batch.length) return batch;
  return { length: end - start, columns: batch.columns.map((c) => slice(c, start, end)) };
}

export function slice(column: Column, start: number, end: number): Column {
  const { type, values, offsets, children, objects } = column;
  const length = end - start;
  const validity = column.validity?.subarray(start, end);
  const { kind, width } = storageOf(type);
  switch (kind) {
    case 'fixed':
      return makeColumn(type, length, {
        validity,
        values: values.subarray(start * width, end * width),
      });
    case 'bytes':
    case 'list':
      return makeColumn(type, length, {
        validity,
        values,
        children,
        offsets: offsets.subarray(start, end + 1),
      });
    case 'struct':
      return makeColumn(type, length, {
        validity,
        children: children.map((child) => slice(child, start, end)),
      });
    case 'objects':
      return makeColumn(type, length, { validity, objects: objects.slice(start, end) });
  }
}

/** The bytes that the rows take, with room for validity whether or not they have any. */
export function rangeBytes({ batch, start, end }: Range): number {
  let bytes = 0;
  for (const column of batch.columns) bytes += columnBytes(column, start, end);
  return bytes;
}

function columnBytes(column: Column, start: number, end: number): number {
  const { offsets, children } = column;
  const { kind, array, width } = storageOf(column.type);
  const rows = end - start;
  if (kind === 'fixed') return rows * (1 + width * array.BYTES_PER_ELEMENT);
  if (kind === 'bytes') return rows * 5 + offsets[end] - offsets[start];
  const [from, to] = kind === 'list' ? [offsets[start], offsets[end]] : [start, end];
  let bytes = kind === 'list' ? rows * 5 : rows;
  for (const child of children) bytes += columnBytes(child, from, to);
  return bytes;
}

/** Cuts a range into pieces of at most `maxRows` rows and about `maxBytes`. None is empty. */
export function splitRange(range: Range, maxRows: number, maxBytes: number): Range[] {
  const { batch, end } = range;
  const pieces: Range[] = [];
  const average = rangeBytes(range) / (end - range.start);
  const usual = Math.max(1, Math.min(maxRows, Math.floor(maxBytes / average)));
  for (let start = range.start; start < end;) {
    let rows = Math.min(usual, end - start);
    // A few large values can make one piece far larger than the average suggests.
    while (rows > 1 && rangeBytes({ batch, start, end: start + rows }) > 2 * maxBytes) rows >>= 1;
    pieces.push({ batch, start, end: start + rows });
    start += rows;
  }
  return pieces;
}
