/** Copies ranges of rows, end to end, into new columns. */
import { eachLoop } from '../codegen.js';
import type { Allocator } from './allocator.js';
import {
  type Batch,
  type Column,
  makeColumn,
  type Range,
  storageOf,
  type Values,
  whole,
} from './column.js';
import { totalLength } from './slice.js';

interface Piece {
  readonly column: Column;
  readonly start: number;
  readonly end: number;
}

/** Below this many bytes a loop beats making a view and calling `set`. */
export const SHORT_COPY = 64;
/** Above this many, filling a buffer with the bytes repays its call into Node. */
const LONG_COPY = 256;

export function copyRows(batch: Batch, allocator: Allocator): Batch {
  return concatRows([whole(batch)], allocator);
}

/** Takes at least one range, and all must have the same types. */
export function concatRows(ranges: readonly Range[], allocator: Allocator): Batch {
  const columns = ranges[0].batch.columns.map((_, position) =>
    concat(piecesAt(ranges, position), allocator),
  );
  return { length: totalLength(ranges), columns };
}

// A shuffle has a range for each bucket of each batch. Plain loops over them take V8 a fraction of
// the time to compile that callbacks and iterators do, which shows in a cold run.

function piecesAt(ranges: readonly Range[], position: number): Piece[] {
  const pieces: Piece[] = [];
  for (let i = 0; i < ranges.length; i++) {
    const { batch, start, end } = ranges[i];
    pieces.push({ column: batch.columns[position], start, end });
  }
  return pieces;
}

/** Columns of one type, end to end. A single one is not copied. */
export function stacked(columns: readonly Column[], allocator: Allocator): Column {
  if (columns.length === 1) return columns[0];
  return concat(
    columns.map((column) => ({ column, start: 0, end: column.length })),
    allocator,
  );
}

function concat(pieces: readonly Piece[], allocator: Allocator): Column {
  const { type, children: fields } = pieces[0].column;
  const length = totalLength(pieces);
  const validity = hasValidity(pieces) ? concatValidity(pieces, length, allocator) : null;
  const { kind, array, width } = storageOf(type);
  if (kind === 'objects') {
    const objects = pieces.flatMap(({ column, start, end }) => column.objects.slice(start, end));
    return makeColumn(type, length, { validity, objects });
  }
  if (kind === 'fixed') {
    const values = allocator.array(array, length * width);
    copyFixed(pieces, width * array.BYTES_PER_ELEMENT, values);
    return makeColumn(type, length, { validity, values });
  }

  const offsets = kind === 'struct' ? undefined : concatOffsets(pieces, length, allocator);
  const inner = offsets ? pieces.map(contentsOf) : pieces;
  const values = kind === 'bytes' ? concatBytes(inner, allocator) : undefined;
  const children = fields.map((_, i) =>
    concat(
      inner.map(({ column, start, end }) => ({ column: column.children[i], start, end })),
      allocator,
    ),
  );
  return makeColumn(type, length, { validity, offsets, values, children });
}

function copyFixed(pieces: readonly Piece[], size: number, to: Values): void {
  const target = new Uint8Array(to.buffer, to.byteOffset, to.byteLength);
  for (let i = 0, at = 0; i < pieces.length; i++) {
    const { column, start, end } = pieces[i];
    const { buffer, byteOffset } = column.values;
    at = copyAll(
      new Uint8Array(buffer, byteOffset + start * size, (end - start) * size),
      target,
      at,
    );
  }
}

function hasValidity(pieces: readonly Piece[]): boolean {
  for (let i = 0; i < pieces.length; i++) if (pieces[i].column.validity !== null) return true;
  return false;
}

/** The bytes or elements that a piece's rows hold. */
function contentsOf({ column, start, end }: Piece): Piece {
  return { column, start: column.offsets[start], end: column.offsets[end] };
}

function concatValidity(
  pieces: readonly Piece[],
  length: number,
  allocator: Allocator,
): Uint8Array {
  const validity = allocator.array(Uint8Array, length);
  let at = 0;
  for (const { column, start, end } of pieces) {
    if (column.validity) copyBytes(column.validity, start, end, validity, at);
    else validity.fill(1, at, at + end - start);
    at += end - start;
  }
  return validity;
}

function concatOffsets(pieces: readonly Piece[], length: number, allocator: Allocator): Int32Array {
  const offsets = allocator.array(Int32Array, length + 1);
  let at = 0;
  offsets[0] = 0;
  for (const { column, start, end } of pieces) {
    const from = column.offsets;
    const shift = offsets[at] - from[start];
    shiftOffsets(start + 1, end + 1, from, offsets, at - start, shift);
    at += end - start;
  }
  return offsets;
}

const shiftOffsets = eachLoop(
  (i, from: Int32Array, to: Int32Array, distance: number, shift: number) => {
    to[i + distance] = from[i] + shift;
  },
);

function concatBytes(pieces: readonly Piece[], allocator: Allocator): Uint8Array {
  const bytes = allocator.array(Uint8Array, totalLength(pieces));
  let at = 0;
  for (const { column, start, end } of pieces) {
    at = copyBytes(column.values as Uint8Array, start, end, bytes, at);
  }
  return bytes;
}

/** The two must not overlap. Returns the position in `to` after the copy. */
export function copyAll(from: Uint8Array, to: Uint8Array, at: number): number {
  // In shared memory, `set` goes a byte at a time unless both sides are aligned alike.
  const isSlow = from.length > LONG_COPY && (from.byteOffset - to.byteOffset - at) % 8 !== 0;
  if (isSlow) Buffer.prototype.fill.call(to, from, at, at + from.length);
  else to.set(from, at);
  return at + from.length;
}

export function copyOf(bytes: Uint8Array, allocator: Allocator): Uint8Array {
  const copy = allocator.array(Uint8Array, bytes.length);
  copyAll(bytes, copy, 0);
  return copy;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** As `copyAll`, for a range that is often short. */
export function copyBytes(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  if (end - start > SHORT_COPY) copyAll(from.subarray(start, end), to, at);
  else for (let i = start, j = at; i < end; i++, j++) to[j] = from[i];
  return at + end - start;
}
