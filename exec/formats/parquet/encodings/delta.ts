/** Decodes DELTA_BINARY_PACKED, with arithmetic that wraps as the writer's did. */
import { writeWide } from '../../../columns/wide.js';
import type { Cursor } from '../cursor.js';
import { malformed } from '../fault.js';
import { readBits } from './hybrid.js';

/** Reads a whole sequence of at most `limit` integers, each of `stride` 32-bit words. */
export function readDeltas(cursor: Cursor, stride: number, limit: number): Int32Array {
  const blockSize = cursor.varint();
  const miniblocks = cursor.varint();
  const count = cursor.varint();
  const miniblockSize = blockSize / miniblocks;
  if (count > limit || miniblockSize === 0 || miniblockSize % 8 !== 0) {
    throw malformed('a delta-encoded page has an invalid header');
  }

  const values = new Int32Array(count * stride);
  const pair = new Int32Array(2);
  writeWide(pair, 0, 2, cursor.zigzag());
  if (count > 0) values.set(pair.subarray(0, stride));

  const addDeltas = stride === 1 ? addDeltas32 : addDeltas64;
  for (let start = 1; start < count;) {
    writeWide(pair, 0, 2, cursor.zigzag());
    const widths = cursor.take(miniblocks);
    // The widths of miniblocks past the last value are arbitrary.
    for (let i = 0; i < miniblocks && start < count; i++) {
      if (widths[i] > 64) throw malformed('a page has an impossible bit width');
      const end = Math.min(count, start + miniblockSize);
      addDeltas(cursor.take((miniblockSize / 8) * widths[i]), widths[i], pair, values, start, end);
      start = end;
    }
  }
  return values;
}

function addDeltas32(
  packed: Uint8Array,
  width: number,
  least: Int32Array,
  values: Int32Array,
  start: number,
  end: number,
): void {
  const lowWidth = Math.min(width, 32);
  for (let i = start, bit = 0; i < end; i++, bit += width) {
    values[i] = values[i - 1] + least[0] + readBits(packed, bit, lowWidth);
  }
}

function addDeltas64(
  packed: Uint8Array,
  width: number,
  least: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  const lowWidth = Math.min(width, 32);
  for (let at = start * 2, bit = 0; at < end * 2; at += 2, bit += width) {
    const low = (words[at - 2] >>> 0) + (least[0] >>> 0) + (readBits(packed, bit, lowWidth) >>> 0);
    const high = words[at - 1] + least[1] + readBits(packed, bit + 32, width - lowWidth);
    words[at] = low;
    words[at + 1] = high + Math.floor(low / 2 ** 32);
  }
}
