/**
 * Hadoop's integers of variable length. A first byte from -112 up is the value. A lower one gives
 * the sign, and the number of big-endian bytes that follow. Those of a negative value are inverted.
 */
import type { ByteBuffer } from '../../columns/byte-buffer.js';
import { narrowed, type Wide } from '../../columns/wide.js';
import type { ByteReader } from '../files/byte-reader.js';
import { damaged } from '../fault.js';

const POSITIVE = -112;
const NEGATIVE = -120;
/** A number holds this many bytes exactly. */
const SAFE_BYTES = 6;
const MAX_LENGTH = 2 ** 31 - 1;

export function readVarint(input: ByteReader): Wide {
  const first = (input.byte() << 24) >> 24;
  if (first >= POSITIVE) return first;
  const isNegative = first < NEGATIVE;
  const size = (isNegative ? NEGATIVE : POSITIVE) - first;
  if (size > SAFE_BYTES) {
    const bits = input.take(size).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
    return narrowed(isNegative ? ~bits : bits);
  }
  let bits = 0;
  for (let i = 0; i < size; i++) bits = bits * 256 + input.byte();
  return isNegative ? -1 - bits : bits;
}

export function readLength(input: ByteReader): number {
  const length = readVarint(input);
  if (length < 0 || length > MAX_LENGTH) throw damaged(`it holds the length ${length}`);
  return Number(length);
}

export function writeVarint(value: Wide, out: ByteBuffer): void {
  if (value >= POSITIVE && value <= 127) return out.byte(Number(value));
  const start = out.length;
  out.byte(0);
  if (typeof value === 'bigint') {
    for (let bits = value < 0 ? ~value : value; bits > 0; bits >>= 8n)
      out.byte(Number(bits & 255n));
  } else {
    for (let bits = value < 0 ? -1 - value : value; bits > 0; bits = Math.floor(bits / 256)) {
      out.byte(bits % 256);
    }
  }
  const size = out.length - start - 1;
  out.bytes[start] = (value < 0 ? NEGATIVE : POSITIVE) - size;
  if (size > 1) out.bytes.subarray(start + 1, out.length).reverse();
}
