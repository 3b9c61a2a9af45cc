/** Arrow's four ways to lay out values of varying length. */
import type { Data } from 'apache-arrow';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Buffers } from '../../columns/column.js';
import { viewOf } from '../../columns/concat.js';
import { Id } from './type-ids.js';

const VIEW_BYTES = 16;
const MAX_INLINE_BYTES = 12;

/** 32-bit offsets from 0, and where the first value starts in Arrow's own buffer. */
export function offsetsOf(data: Data): { offsets: Int32Array; start: number } {
  const { length, stride, typeId, valueOffsets } = data;
  const offsets = new Int32Array(length + 1);
  if (typeId === Id.fixedSizeBinary || typeId === Id.fixedSizeList) {
    return { offsets: offsets.map((_, row) => row * stride), start: 0 };
  }
  const start = length > 0 ? Number(valueOffsets[0]) : 0;
  for (let row = 1; row <= length; row++) offsets[row] = Number(valueOffsets[row]) - start;
  return { offsets, start };
}

export function importBytes(data: Data, validity: Uint8Array | null): Buffers {
  const id = data.typeId as number;
  if (id === Id.binaryView || id === Id.utf8View) return importViews(data, validity);
  const { offsets, start } = offsetsOf(data);
  return { offsets, values: data.values.subarray(start, start + offsets[data.length]) };
}

/** A view holds a length, then either the bytes or a prefix, a buffer and a position in it. */
function importViews(
  { length, values, variadicBuffers }: Data,
  validity: Uint8Array | null,
): Buffers {
  const views = viewOf(values);
  const offsets = new Int32Array(length + 1);
  const bytes = new ByteBuffer();
  for (let row = 0, at = 0; row < length; row++, at += VIEW_BYTES) {
    const size = validity?.[row] === 0 ? 0 : views.getInt32(at, true);
    if (size <= MAX_INLINE_BYTES) {
      bytes.append(values, at + 4, at + 4 + size);
    } else {
      const start = views.getInt32(at + 12, true);
      bytes.append(variadicBuffers[views.getInt32(at + 8, true)], start, start + size);
    }
    offsets[row + 1] = bytes.length;
  }
  return { offsets, values: bytes.view() };
}
