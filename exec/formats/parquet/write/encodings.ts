/** Encodes values as PLAIN, and levels and indices as a mix of repeated and bit-packed runs. */
import type { ByteBuffer } from '../../../columns/byte-buffer.js';
import type { Column } from '../../../columns/column.js';
import { copyBytes, viewOf } from '../../../columns/concat.js';
import { Physical } from '../constants.js';
import { bytesOf } from '../cursor.js';

/** Bit-packed runs hold whole groups of this many values. */
const GROUP = 8;
/** A shorter repeat would not pay for breaking a packed run. */
const SHORTEST_RUN = 16;

type Small = Uint8Array | Int32Array;

/** The column has no nulls. Booleans take a byte each, until `appendPacked` makes bits of them. */
export function appendPlain(output: ByteBuffer, column: Column, physical: number): void {
  const { type, values } = column;
  if (physical === Physical.BYTE_ARRAY) appendPrefixed(output, column);
  else if (physical === Physical.FIXED_LEN_BYTE_ARRAY) appendBigEndian(output, bytesOf(values));
  else if (type.kind === 'decimal') appendLowWords(output, column, physical);
  else if (type.kind === 'int8' || type.kind === 'int16') {
    output.append(bytesOf(new Int32Array(values)));
  } else output.append(bytesOf(values));
}

function appendPrefixed(output: ByteBuffer, { values, offsets, length }: Column): void {
  output.reserve(length * 4 + offsets[length] - offsets[0]);
  const { bytes } = output;
  const view = viewOf(bytes);
  let at = output.length;
  for (let row = 0; row < length; row++) {
    view.setInt32(at, offsets[row + 1] - offsets[row], true);
    at = copyBytes(values as Uint8Array, offsets[row], offsets[row + 1], bytes, at + 4);
  }
  output.length = at;
}

/** Reverses each 16 bytes. */
function appendBigEndian(output: ByteBuffer, from: Uint8Array): void {
  output.reserve(from.length);
  const { bytes, length: start } = output;
  for (let i = 0; i < from.length; i++) bytes[start + i] = from[i ^ 15];
  output.length += from.length;
}

function appendLowWords(output: ByteBuffer, { values, length }: Column, physical: number): void {
  const kept = physical === Physical.INT32 ? 1 : 2;
  const words = new Int32Array(length * kept);
  for (let row = 0, at = 0; row < length; row++) {
    for (let word = 0; word < kept; word++) words[at++] = values[row * 4 + word];
  }
  output.append(bytesOf(words));
}

/** Packs values of up to 24 bits, and pads them to a whole group. */
export function appendPacked(output: ByteBuffer, values: Small, width: number): void {
  const size = Math.ceil(values.length / GROUP) * width;
  output.reserve(size);
  const { bytes, length: start } = output;
  let at = start;
  let pending = 0;
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    pending |= values[i] << bits;
    bits += width;
    for (; bits >= 8; bits -= 8, pending >>= 8) bytes[at++] = pending;
  }
  for (; at < start + size; pending = 0) bytes[at++] = pending;
  output.length = at;
}

/** Appends levels, after their length in bytes. */
export function appendLevels(output: ByteBuffer, levels: Uint8Array, width: number): void {
  output.reserve(4);
  const start = (output.length += 4);
  appendHybrid(output, levels, width);
  viewOf(output.bytes).setInt32(start - 4, output.length - start, true);
}

export function appendHybrid(output: ByteBuffer, values: Small, width: number): void {
  let written = 0;
  const packUpTo = (end: number): void => {
    if (end === written) return;
    appendVarint(output, Math.ceil((end - written) / GROUP) * 2 + 1);
    appendPacked(output, values.subarray(written, end), width);
  };
  // Runs are looked for only where a packed group ends, as a group cannot be cut short.
  for (let at = 0; at < values.length;) {
    const run = runAt(values, at);
    if (run < SHORTEST_RUN) {
      at += GROUP;
      continue;
    }
    packUpTo(at);
    appendVarint(output, run * 2);
    for (let shift = 0; shift < width; shift += 8) output.byte(values[at] >> shift);
    written = at += run;
  }
  packUpTo(values.length);
}

function runAt(values: Small, start: number): number {
  const value = values[start];
  let end = start + 1;
  while (end < values.length && values[end] === value) end++;
  return end - start;
}

function appendVarint(output: ByteBuffer, value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) output.byte(rest | 0x80);
  output.byte(rest);
}
