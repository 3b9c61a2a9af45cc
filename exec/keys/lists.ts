/** Lists and maps vary in length, so each becomes one string of bytes that compares as it does. */
import type { Allocator } from '../columns/allocator.js';
import { ByteBuffer } from '../columns/byte-buffer.js';
import type { Column } from '../columns/column.js';
import { isNull } from '../columns/validity.js';
import { bytePart, compareKeys, type Key, type KeyPart } from './key.js';

/** `elements` is the key of the column's elements, counted from its first offset. */
export function listPart(
  column: Column,
  elements: Key,
  flip: number,
  allocator: Allocator,
): KeyPart {
  const { offsets, length, type } = column;
  const buffer = new ByteBuffer();
  const bounds = allocator.array(Int32Array, length + 1);
  bounds[0] = 0;
  for (let row = 0; row < length; row++) {
    const count = isNull(column, row) ? 0 : offsets[row + 1] - offsets[row];
    const members = Array.from({ length: count }, (_, i) => offsets[row] - offsets[0] + i);
    // Maps with the same entries are equal, in whatever order they were made.
    if (type.kind === 'map') members.sort((a, b) => compareKeys(elements, a, elements, b));
    for (const member of members) appendElement(buffer, elements, member);
    bounds[row + 1] = buffer.length;
  }
  return bytePart(bounds, bounds.subarray(1), buffer.view(), flip);
}

/** No element's bytes begin another's, so lists compare element by element. */
function appendElement(buffer: ByteBuffer, key: Key, row: number): void {
  for (const part of key) {
    if (part.kind === 'bytes') appendTerminated(buffer, part, row);
    else if (part.kind !== 'words') buffer.byte(part.words[row] + 1);
    else {
      const unsigned = part.words[row] ^ (1 << 31);
      for (let shift = 24; shift >= 0; shift -= 8) buffer.byte(unsigned >>> shift);
    }
  }
}

/** Ends with two zeros, which sort before an escaped zero and before any other byte. */
function appendTerminated(buffer: ByteBuffer, { words, ends, bytes }: KeyPart, row: number): void {
  for (let at = words[row]; at < ends[row]; at++) {
    buffer.byte(bytes[at]);
    if (bytes[at] === 0) buffer.byte(0xff);
  }
  buffer.byte(0);
  buffer.byte(0);
}
