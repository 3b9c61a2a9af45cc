import type { Fault } from '../fault.js';
import { malformed } from './fault.js';

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function endsEarly(): Fault {
  return malformed('a page holds fewer values than it claims');
}

/** Reads forwards through a page, and never past its end. */
export class Cursor {
  position: number = 0;

  constructor(readonly bytes: Uint8Array) {}

  byte(): number {
    if (this.position >= this.bytes.length) throw endsEarly();
    return this.bytes[this.position++];
  }

  take(count: number): Uint8Array {
    if (count > this.bytes.length - this.position) throw endsEarly();
    return this.bytes.subarray(this.position, (this.position += count));
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.position);
  }

  /** An unsigned little-endian integer of up to 4 bytes. */
  uint(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value |= this.byte() << (8 * i);
    return value >>> 0;
  }

  /** The bytes that follow their 4-byte length. */
  prefixed(): Uint8Array {
    return this.take(this.uint(4));
  }

  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw malformed('a count is too long');
  }

  zigzag(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return (value >> 1n) ^ -(value & 1n);
    }
    throw malformed('an integer is too long');
  }
}
