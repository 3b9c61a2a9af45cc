/** Views of consecutive rows, and their size. Nothing here copies. */
import { type Batch, type Column, makeColumn, type Range, storageOf } from './column.js';

type BatchLimits = Readonly<{ batchRows: number; batchBytes: number }>;

/** The largest value is rarely the usual one, so the worst case may pass the limit this far. */
const REPEAT_ALLOWANCE = 4;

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
  for (let i = 0; i < batch.columns.length; i++) bytes += columnBytes(batch.columns[i], start, end);
  return bytes;
}

export function totalBytes(ranges: readonly Range[]): number {
  let bytes = 0;
  for (let i = 0; i < ranges.length; i++) bytes += rangeBytes(ranges[i]);
  return bytes;
}

export function totalLength(ranges: readonly Readonly<{ start: number; end: number }>[]): number {
  let length = 0;
  for (let i = 0; i < ranges.length; i++) length += ranges[i].end - ranges[i].start;
  return length;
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
  const ranges: Range[] = [];
  const average = rangeBytes(range) / (end - range.start);
  const usual = Math.max(1, Math.min(maxRows, Math.floor(maxBytes / average)));
  for (let start = range.start; start < end;) {
    let rows = Math.min(usual, end - start);
    // A few large values can make one piece far larger than the average suggests.
    while (rows > 1 && rangeBytes({ batch, start, end: start + rows }) > 2 * maxBytes) rows >>= 1;
    ranges.push({ batch, start, end: start + rows });
    start += rows;
  }
  return ranges;
}

/** Cuts a batch into ones that a stream may carry. */
export function* pieces(batch: Batch, { batchRows, batchBytes }: BatchLimits): Iterable<Batch> {
  if (batch.length === 0) return;
  for (const { start, end } of splitRange(
    { batch, start: 0, end: batch.length },
    batchRows,
    batchBytes,
  )) {
    yield sliceRows(batch, start, end);
  }
}

/** How many rows may be gathered from these columns at once, even if the largest is repeated. */
export function rowsThatFit(
  columns: readonly Column[],
  { batchRows, batchBytes }: BatchLimits,
): number {
  const widest = columns.reduce((sum, column) => sum + widestValue(column), 1);
  return Math.max(1, Math.min(batchRows, Math.floor((REPEAT_ALLOWANCE * batchBytes) / widest)));
}

function widestValue(column: Column): number {
  const { kind } = storageOf(column.type);
  if (kind === 'bytes') return 5 + largestStep(column.offsets);
  if (kind === 'fixed') return columnBytes(column, 0, 1);
  let widest = 0;
  for (let row = 0; row < column.length; row++)
    widest = Math.max(widest, columnBytes(column, row, row + 1));
  return widest;
}

function largestStep(offsets: Int32Array): number {
  let largest = 0;
  for (let i = 1; i < offsets.length; i++) largest = Math.max(largest, offsets[i] - offsets[i - 1]);
  return largest;
}
