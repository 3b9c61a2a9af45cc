import type { Values, ValuesConstructor } from './column.js';

/** Where a kernel's output lives. The contents of a new array are arbitrary. */
export interface Allocator {
  array<V extends Values>(kind: ValuesConstructor<V>, length: number): V;
}

/** An allocator whose memory is used again and again. */
export interface Arena extends Allocator {
  /** Gives up everything that was allocated. */
  reset(): void;
}

/** For what is small, or outlives the query. Everything else comes from the pool. */
export const HEAP: Allocator = {
  array: (kind, length) => new kind(length),
};

/** Every buffer starts on a multiple of 8, so that any typed array can view it. */
export function aligned(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** Hands out consecutive parts of one region. */
export class Region implements Allocator {
  used: number = 0;

  constructor(readonly memory: Uint8Array) {}

  fits(bytes: number): boolean {
    return this.used + bytes <= this.memory.length;
  }

  array<V extends Values>(kind: ValuesConstructor<V>, length: number): V {
    const bytes = length * kind.BYTES_PER_ELEMENT;
    if (!this.fits(bytes)) throw new RangeError(`A region has no room for ${bytes} more bytes.`);
    const array = new kind(this.memory.buffer, this.memory.byteOffset + this.used, length);
    this.used += aligned(bytes);
    return array;
  }
}
