import type { Column } from '../columns/column.js';
import { viewOf } from '../columns/concat.js';
import { equalBytes } from '../keys/key.js';

/** V8 copies a substring of up to this length. A longer one would keep the whole text alive. */
const COPIED_SUBSTRING = 12;
/** Decoding a whole column at once pays only when most of its strings are short. */
const MAX_AVERAGE_BYTES = 16;

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Decodes a column's strings. Calling into Node's decoder is the cost, so it does that rarely. */
export function stringReader({ values, offsets, length }: Column): (row: number) => string {
  const bytes = values as Uint8Array;
  const buffer = bufferOf(bytes);
  const view = viewOf(bytes);
  const base = offsets[0];
  const mostlyShort = offsets[length] - base <= length * MAX_AVERAGE_BYTES;
  let latin1: string | undefined;
  let last = '';
  let lastStart = 0;
  let lastSize = 0;

  return (row) => {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    // A key column repeats its value for the whole group.
    if (equalBytes(view, start, start + size, view, lastStart, lastStart + lastSize)) return last;
    if (mostlyShort && size <= COPIED_SUBSTRING && isAscii(bytes, start, start + size)) {
      latin1 ??= buffer.toString('latin1', base, offsets[length]);
      last = latin1.substring(start - base, start - base + size);
    } else {
      last = buffer.toString('utf8', start, start + size);
    }
    lastStart = start;
    lastSize = size;
    return last;
  };
}

function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let seen = 0;
  for (let i = start; i < end; i++) seen |= bytes[i];
  return seen < 0x80;
}
