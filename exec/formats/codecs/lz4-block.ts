/** LZ4's block format: sequences of literals, each but the last followed by a copy of earlier output. */
import { copyBytes, viewOf } from '../../columns/concat.js';

/** The most that a byte of input can grow to. */
export const MAX_LZ4_RATIO = 255;
export const MAX_DISTANCE = 0xffff;

const MIN_COPY = 4;
/** A length of this much in a token goes on in further bytes. */
const LONG = 15;
/** A block ends in this many literals, and its last copy starts this far before the end. */
const [LAST_LITERALS, LAST_COPY] = [5, 12];
const HASH_BITS = 13;
const SPREADER = 0x9e3779b1 | 0;
/** The search takes longer steps after each 2 ** this bytes that do not repeat. */
const SKIP_SHIFT = 6;

/** Decodes to `output` from `start`, and returns where it ended. Copies may reach before `start`. */
export function decodeLz4Block(input: Uint8Array, output: Uint8Array, start: number): number {
  const from = viewOf(input);
  const to = viewOf(output);
  let read = 0;
  let written = start;
  // The view throws when a sequence runs past the input.
  for (;;) {
    const token = from.getUint8(read++);
    let length = token >> 4;
    for (let more = length === LONG ? 255 : 0; more === 255; length += more) {
      more = from.getUint8(read++);
    }
    if (length > input.length - read || length > output.length - written) throw overrun();
    written = copyBytes(input, read, read + length, output, written);
    read += length;
    if (read === input.length) return written;

    const distance = from.getUint16(read, true);
    read += 2;
    length = token & LONG;
    for (let more = length === LONG ? 255 : 0; more === 255; length += more) {
      more = from.getUint8(read++);
    }
    const end = written + length + MIN_COPY;
    if (distance === 0 || distance > written || end > output.length) throw overrun();
    if (distance >= 4 && end + 4 <= output.length) {
      for (let i = written; i < end; i += 4) to.setInt32(i, to.getInt32(i - distance, true), true);
    } else {
      for (let i = written; i < end; i++) output[i] = output[i - distance];
    }
    written = end;
  }
}

function overrun(): Error {
  return new Error('A sequence runs outside its block.');
}

/** Greedy, with one candidate for each hash of four bytes. */
export function encodeLz4Block(input: Uint8Array): Uint8Array {
  const output = new Uint8Array(input.length + Math.ceil(input.length / 255) + 16);
  const view = viewOf(input);
  const latest = new Int32Array(1 << HASH_BITS);
  const copiesEnd = input.length - LAST_LITERALS;
  let written = 0;
  let pending = 0;
  for (let at = 1; at <= input.length - LAST_COPY;) {
    const word = view.getInt32(at, true);
    const hash = Math.imul(word, SPREADER) >>> (32 - HASH_BITS);
    const distance = at - latest[hash];
    latest[hash] = at;
    if (distance > MAX_DISTANCE || view.getInt32(at - distance, true) !== word) {
      at += 1 + ((at - pending) >> SKIP_SHIFT);
      continue;
    }
    let end = at + MIN_COPY;
    while (end < copiesEnd && input[end] === input[end - distance]) end++;
    const token = written;
    written = writeLiterals(input, pending, at, output, token);
    output[token] |= Math.min(end - at - MIN_COPY, LONG);
    output[written++] = distance;
    output[written++] = distance >> 8;
    written = writeRestOfLength(end - at - MIN_COPY, output, written);
    pending = at = end;
  }
  return output.subarray(0, writeLiterals(input, pending, input.length, output, written));
}

function writeLiterals(
  input: Uint8Array,
  start: number,
  end: number,
  output: Uint8Array,
  token: number,
): number {
  output[token] = Math.min(end - start, LONG) << 4;
  return copyBytes(input, start, end, output, writeRestOfLength(end - start, output, token + 1));
}

function writeRestOfLength(length: number, output: Uint8Array, start: number): number {
  let at = start;
  for (let rest = length - LONG; rest >= 0; rest -= 255) output[at++] = Math.min(rest, 255);
  return at;
}
