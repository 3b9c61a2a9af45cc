import { damaged } from '../fault.js';
import type { FileSource } from './file.js';

const WINDOW_BYTES = 1 << 16;

/** Reads forwards through memory or a stretch of a file, and never takes memory for more than is left. */
export class ByteReader {
  /** What is in view. It is replaced and never overwritten, so what was taken from it stays good. */
  bytes: Uint8Array;
  private at: number = 0;
  /** The position that follows `bytes`. */
  private next: number;
  private readonly end: number;
  private readonly source: FileSource | undefined;

  constructor(input: Uint8Array | Readonly<{ source: FileSource; start: number; end: number }>) {
    const isFile = 'source' in input;
    this.bytes = isFile ? new Uint8Array(0) : input;
    this.next = isFile ? input.start : input.length;
    this.end = isFile ? input.end : input.length;
    this.source = isFile ? input.source : undefined;
  }

  get position(): number {
    return this.next - (this.bytes.length - this.at);
  }

  get remaining(): number {
    return this.end - this.position;
  }

  /** Passes over `count` bytes, and returns where they start in `bytes`, which it may replace. */
  advance(count: number): number {
    if (count < 0 || count > this.bytes.length - this.at) this.refill(count);
    return (this.at += count) - count;
  }

  take(count: number): Uint8Array {
    const start = this.advance(count);
    return this.bytes.subarray(start, start + count);
  }

  /** As `take`, of as much as is left, without moving on. */
  peek(count: number): Uint8Array {
    const bytes = this.take(Math.min(count, this.remaining));
    this.at -= bytes.length;
    return bytes;
  }

  /** All that is left, in pieces of modest size. */
  *chunks(): Generator<Uint8Array, void, void> {
    while (this.remaining > 0) yield this.take(Math.min(WINDOW_BYTES, this.remaining));
  }

  byte(): number {
    const at = this.advance(1);
    return this.bytes[at];
  }

  /** Big-endian, as Java writes it. */
  int32(): number {
    const at = this.advance(4);
    const { bytes } = this;
    return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  }

  private refill(count: number): void {
    const { position, remaining, source } = this;
    if (count < 0) throw damaged(`it holds the length ${count}`);
    if (count > remaining || source === undefined) {
      throw damaged(`an item needs ${count} bytes where ${remaining} are left`);
    }
    const size = Math.min(remaining, Math.max(count, WINDOW_BYTES));
    this.bytes = source.read(new Uint8Array(size), position);
    this.at = 0;
    this.next = position + size;
  }
}
