/**
 * Decodes a raw snappy block. The libraries grow a WebAssembly memory, which detaches a buffer,
 * and from then on V8 checks every typed array access of the thread: kernels get 60% slower.
 */
import { type Allocator, HEAP } from '../../columns/allocator.js';
import { copyOf, viewOf } from '../../columns/concat.js';
import { kernels } from '../../wasm/kernels.js';

/** Copies go a word at a time and may overshoot by this much. */
const SLACK = 4;
const LONG_LITERAL = 48;
/** The most that a byte of input can grow to. */
const MAX_RATIO = 22;
const MAX_SIZE_BYTES = 5;

/** The size that a block says it has when decoded, if that is possible. */
export function snappySize(input: Uint8Array): number {
  let size = 0;
  for (let i = 0; i < Math.min(input.length, MAX_SIZE_BYTES); i++) {
    size += (input[i] & 0x7f) * 128 ** i;
    if (input[i] < 0x80 && size <= input.length * MAX_RATIO) return size;
  }
  throw new Error('The stated size is impossibly large.');
}

export function decompressSnappy(
  input: Uint8Array,
  size: number,
  allocator: Allocator = HEAP,
): Uint8Array {
  if (snappySize(input) !== size) throw new Error('The block states another size.');
  const elements = input.subarray(input.findIndex((byte) => byte < 0x80) + 1);
  const decoded = decodeQuickly(elements, size);
  return decoded ? copyOf(decoded, allocator) : decode(elements, size);
}

/** The result lies in the kernel's memory. There is none for a damaged block, or a very large one. */
function decodeQuickly(input: Uint8Array, size: number): Uint8Array | undefined {
  const wasm = kernels();
  if (!wasm || input.length + size > wasm.MAX_SNAPPY_BYTES.value) return undefined;
  const memory = new Uint8Array(wasm.memory.buffer);
  const [start, end] = [wasm.SNAPPY_BYTES.value, wasm.SNAPPY_BYTES.value + input.length];
  memory.set(input, start);
  return wasm.decodeSnappy(start, end, end, size) ? memory.subarray(end, end + size) : undefined;
}

function decode(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size + SLACK);
  const from = viewOf(input);
  const to = viewOf(output);
  let read = 0;
  let written = 0;

  // The views throw when an element runs past either end.
  while (read < input.length) {
    const tag = from.getUint8(read++);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) {
        const bytes = length - 60;
        length = 1;
        for (let i = 0; i < bytes; i++) length += from.getUint8(read++) * 256 ** i;
      }
      if (read + length > input.length) throw new Error('A literal runs past the block.');
      if (length > LONG_LITERAL || read + length + SLACK > input.length) {
        output.set(input.subarray(read, read + length), written);
      } else {
        copyWords(from, read, to, written, length);
      }
      read += length;
    } else {
      let distance: number;
      if (kind === 1) {
        length = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | from.getUint8(read);
      } else {
        distance = kind === 2 ? from.getUint16(read, true) : from.getUint32(read, true);
      }
      read += kind === 3 ? 4 : kind;
      if (distance === 0) throw new Error('A copy has no distance.');
      if (distance >= SLACK) copyWords(to, written - distance, to, written, length);
      else
        for (let i = written; i < written + length; i++) to.setUint8(i, to.getUint8(i - distance));
    }
    written += length;
  }
  if (written !== size) throw new Error('The block has another size than it states.');
  return output.subarray(0, size);
}

function copyWords(from: DataView, start: number, to: DataView, at: number, length: number): void {
  for (let i = 0; i < length; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
}
