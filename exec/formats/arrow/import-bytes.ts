/** Arrow's ways to lay out values of varying length. */
import type { Buffers } from '../../columns/column.js';
import { copyBytes, viewOf } from '../../columns/concat.js';
import { invalid, type Positions, readPositions, type Rows } from './array.js';
import { MAX_BYTES, TooLarge } from './slices.js';
import { Id } from './type-ids.js';

const VIEW_BYTES = 16;
const MAX_INLINE_BYTES = 12;
/** Reading this many bytes for nothing costs about as much as one more read. */
const GAP_BYTES = 64;
const LARGE: readonly number[] = [Id.largeBinary, Id.largeUtf8, Id.largeList, Id.largeListView];

/** `count` offsets or sizes, from the buffer at `index`. */
export function positionsOf(rows: Rows, index: number, count: number): Positions {
  const { array, start, allocator } = rows;
  const bitWidth = LARGE.includes(array.field.arrow.id) ? 64 : 32;
  return readPositions(array.buffers[index], { bitWidth }, start, count, allocator);
}

/** 32-bit offsets from 0, and where the first value starts in Arrow's own buffer or child. */
export function offsetsOf(rows: Rows): { offsets: Int32Array; first: number } {
  const { array, start, length, allocator } = rows;
  const { size } = array.field.arrow;
  const offsets = allocator.array(Int32Array, length + 1);
  if (size !== undefined) {
    if (length * size > MAX_BYTES) throw new TooLarge();
    for (let row = 0; row <= length; row++) offsets[row] = row * size;
    return { offsets, first: start * size };
  }
  const stored = positionsOf(rows, 0, length + 1);
  if (!rebase(stored, offsets)) throw invalid('its offsets are out of order');
  if (stored[length] - stored[0] > MAX_BYTES) throw new TooLarge();
  return { offsets, first: stored[0] };
}

/** Returns whether they ascend. */
function rebase(stored: Positions, offsets: Int32Array): boolean {
  const first = stored[0];
  offsets[0] = 0;
  for (let i = 1; i < offsets.length; i++) {
    if (stored[i] < stored[i - 1]) return false;
    offsets[i] = stored[i] - first;
  }
  return true;
}

export function importBytes(rows: Rows): Buffers {
  const { array, length, allocator } = rows;
  const { id } = array.field.arrow;
  if (id === Id.binaryView || id === Id.utf8View) return importViews(rows);
  const { offsets, first } = offsetsOf(rows);
  const data = array.buffers[id === Id.fixedSizeBinary ? 0 : 1];
  return { offsets, values: data(first, first + offsets[length], allocator) };
}

/** The part of one buffer that some views point into. It is read at once, if they use much of it. */
interface Stretch {
  start: number;
  end: number;
  worth: number;
  bytes: Uint8Array | undefined;
}

/** A view holds a length, then either the bytes or a prefix, a buffer and a position in it. */
function importViews(rows: Rows): Buffers {
  const { array, start, length, allocator } = rows;
  const stored = array.buffers[0](start * VIEW_BYTES, (start + length) * VIEW_BYTES, allocator);
  const views = viewOf(stored);
  const offsets = allocator.array(Int32Array, length + 1);
  const stretches = measureViews(views, rows.validity, offsets);
  for (const [index, stretch] of stretches) {
    const buffer = index >= 0 ? array.buffers[index + 1] : undefined;
    if (buffer === undefined) throw invalid('a view points to no buffer');
    const isDense = stretch.end - stretch.start <= stretch.worth;
    if (isDense) stretch.bytes = buffer(stretch.start, stretch.end, allocator);
  }

  const values = allocator.array(Uint8Array, offsets[length]);
  for (let row = 0, at = 0; row < length; row++, at += VIEW_BYTES) {
    const size = offsets[row + 1] - offsets[row];
    if (size <= MAX_INLINE_BYTES) {
      copyBytes(stored, at + 4, at + 4 + size, values, offsets[row]);
      continue;
    }
    const index = views.getInt32(at + 8, true);
    const from = views.getInt32(at + 12, true);
    const { bytes, start: first } = stretches.get(index)!;
    if (bytes) copyBytes(bytes, from - first, from - first + size, values, offsets[row]);
    else values.set(array.buffers[index + 1](from, from + size, allocator), offsets[row]);
  }
  return { offsets, values };
}

/** Fills in the offsets, and returns the stretch of each buffer that is used. */
function measureViews(
  views: DataView,
  validity: Uint8Array | null,
  offsets: Int32Array,
): Map<number, Stretch> {
  const stretches = new Map<number, Stretch>();
  offsets[0] = 0;
  for (let row = 0, at = 0; at < views.byteLength; row++, at += VIEW_BYTES) {
    const size = validity?.[row] === 0 ? 0 : views.getInt32(at, true);
    if (size < 0) throw invalid('a view has a negative length');
    if (offsets[row] + size > MAX_BYTES) throw new TooLarge();
    offsets[row + 1] = offsets[row] + size;
    if (size <= MAX_INLINE_BYTES) continue;
    const index = views.getInt32(at + 8, true);
    const start = views.getInt32(at + 12, true);
    let stretch = stretches.get(index);
    if (!stretch)
      stretches.set(index, (stretch = { start, end: start, worth: 0, bytes: undefined }));
    stretch.start = Math.min(stretch.start, start);
    stretch.end = Math.max(stretch.end, start + size);
    stretch.worth += size + GAP_BYTES;
  }
  return stretches;
}
