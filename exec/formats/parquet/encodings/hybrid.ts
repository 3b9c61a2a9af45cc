/** Decodes the mix of repeated and bit-packed runs that holds levels, indices and booleans. */
import { viewOf } from '../../../columns/concat.js';
import { Cursor, endsEarly } from '../cursor.js';
import { malformed } from '../fault.js';

/** With up to 7 bits of shift, a value this wide still lies within one 32-bit load. */
const ONE_LOAD_BITS = 25;

export function bitsFor(max: number): number {
  return 32 - Math.clz32(max);
}

/** Reads up to 32 bits from anywhere. Bytes past the end count as zero. */
export function readBits(bytes: Uint8Array, bit: number, width: number): number {
  if (width === 0) return 0;
  let at = Math.floor(bit / 8);
  const shift = bit & 7;
  let value = bytes[at++] >>> shift;
  for (let have = 8 - shift; have < width; have += 8) value |= bytes[at++] << have;
  return value & (-1 >>> (32 - width));
}

export class HybridDecoder {
  private readonly cursor: Cursor;
  private readonly view: DataView;
  /** What is left of the current run. */
  private remaining: number = 0;
  private isPacked: boolean = false;
  private repeated: number = 0;
  private bit: number = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly width: number,
  ) {
    if (width > 32) throw malformed('a page has an impossible bit width');
    this.cursor = new Cursor(bytes);
    this.view = viewOf(bytes);
  }

  /** Plain booleans are one packed run with no header. */
  static ofBits(bytes: Uint8Array): HybridDecoder {
    const decoder = new HybridDecoder(bytes, 1);
    decoder.startPacked(bytes.length);
    return decoder;
  }

  /** Whether one run shows that the next `count` values all equal `value`. */
  repeats(value: number, count: number): boolean {
    while (this.remaining === 0) this.startRun();
    return !this.isPacked && this.repeated === value && this.remaining >= count;
  }

  read(target: Int32Array, start: number, end: number): void {
    for (let at = start; at < end;) {
      while (this.remaining === 0) this.startRun();
      const count = Math.min(this.remaining, end - at);
      if (this.isPacked) this.unpack(target, at, at + count);
      else target.fill(this.repeated, at, at + count);
      this.remaining -= count;
      at += count;
    }
  }

  private startRun(): void {
    const header = this.cursor.varint();
    if (header & 1) {
      this.startPacked(header >>> 1);
      return;
    }
    this.isPacked = false;
    this.remaining = header >>> 1;
    this.repeated = this.cursor.uint((this.width + 7) >> 3);
  }

  /** A group is eight values. Some writers leave out the padding of the last. */
  private startPacked(groups: number): void {
    const { cursor, width } = this;
    const size = Math.min(groups * width, this.bytes.length - cursor.position);
    if (size === 0 && groups * width > 0) throw endsEarly();
    this.isPacked = true;
    this.remaining = width === 0 ? groups * 8 : Math.floor((size * 8) / width);
    this.bit = cursor.position * 8;
    cursor.position += size;
  }

  private unpack(target: Int32Array, start: number, end: number): void {
    const { view, bytes, width } = this;
    let at = start;
    if (width <= ONE_LOAD_BITS) {
      const mask = (1 << width) - 1;
      const lastLoad = bytes.length - 4;
      let position = Math.floor(this.bit / 8) | 0;
      let shift = this.bit & 7;
      while (at < end && position <= lastLoad) {
        target[at++] = (view.getInt32(position, true) >> shift) & mask;
        shift += width;
        position += shift >> 3;
        shift &= 7;
      }
    }
    for (; at < end; at++) target[at] = readBits(bytes, this.bit + (at - start) * width, width);
    this.bit += (end - start) * width;
  }
}
