import type { ByteReader } from '../../files/byte-reader.js';

const MAX_CODE_BITS = 20;

/** Reads the most significant bit first, and takes no byte before it is needed. */
export class Bits {
  private held: number = 0;
  private count: number = 0;

  constructor(private readonly input: ByteReader) {}

  /** Up to 24 bits. */
  read(count: number): number {
    for (; this.count < count; this.count += 8) this.held = (this.held << 8) | this.input.byte();
    this.count -= count;
    return (this.held >>> this.count) & ((1 << count) - 1);
  }

  int32(): number {
    return (this.read(16) << 16) | this.read(16);
  }
}

/** A canonical Huffman code: shorter codes come first, and those of one length in symbol order. */
export class HuffmanCode {
  private readonly countOfLength: Int32Array = new Int32Array(MAX_CODE_BITS + 1);
  private readonly symbols: number[];

  /** Each symbol's length is stored as steps up or down from the last. */
  constructor(bits: Bits, symbolCount: number) {
    const lengths: number[] = [];
    for (let length = bits.read(5); lengths.length < symbolCount;) {
      if (length < 1 || length > MAX_CODE_BITS) throw new Error('A code has an impossible length.');
      if (bits.read(1) === 0) lengths.push(length);
      else length += bits.read(1) === 0 ? 1 : -1;
    }
    for (const length of lengths) this.countOfLength[length]++;
    this.symbols = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  }

  decode(bits: Bits): number {
    // `rank` is the code's place among those of its length, and `shorter` counts the ones before.
    for (let length = 1, rank = 0, shorter = 0; length <= MAX_CODE_BITS; length++) {
      rank = (rank << 1) | bits.read(1);
      const count = this.countOfLength[length];
      if (rank < count) return this.symbols[shorter + rank];
      rank -= count;
      shorter += count;
    }
    throw new Error('A code stands for no symbol.');
  }
}
