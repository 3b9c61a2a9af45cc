import { aligned, type Allocator } from '../../../columns/allocator.js';
import { withRoom } from '../../../columns/grow.js';
import { Fault } from '../../fault.js';

/** Offsets are 32-bit. */
const MAX_BYTES = 2 ** 31 - 8;

/** Decoded physical values, end to end, with no place kept for nulls. */
export class ValueBuffer {
  count: number = 0;
  bytes: Uint8Array = new Uint8Array(0);
  /** The same memory as `bytes`. */
  words: Int32Array = new Int32Array(0);
  /** Used only when `width` is 0, which means that it varies. */
  offsets: Int32Array = new Int32Array(1);

  constructor(
    readonly width: number,
    private readonly allocator: Allocator,
  ) {}

  get size(): number {
    return this.startOf(this.count);
  }

  startOf(index: number): number {
    return this.width > 0 ? index * this.width : this.offsets[index];
  }

  /** Makes room for `count` more values, of `size` bytes in all. It may replace the arrays. */
  reserve(count: number, size: number = count * this.width): void {
    const { allocator } = this;
    if (this.width === 0) this.offsets = withRoom(this.offsets, this.count + count + 1, allocator);
    const needed = this.size + size;
    if (needed <= this.bytes.length) return;
    if (needed > MAX_BYTES) throw new Fault('VALUE_OUT_OF_RANGE', 'A row holds more than 2 GB.');
    const capacity = aligned(Math.min(MAX_BYTES, Math.max(needed, this.bytes.length * 2)));
    const bytes = allocator.array(Uint8Array, capacity);
    bytes.set(this.bytes.subarray(0, this.size));
    this.bytes = bytes;
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, capacity / 4);
  }

  /** Drops the first `count` values. */
  shift(count: number): void {
    const { offsets } = this;
    const start = this.startOf(count);
    this.bytes.copyWithin(0, start, this.size);
    this.count -= count;
    if (this.width > 0) return;
    for (let i = 0; i <= this.count; i++) offsets[i] = offsets[count + i] - start;
  }
}
