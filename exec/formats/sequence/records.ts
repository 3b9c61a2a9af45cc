/** Finds the key and the value of each record, under each kind of compression. */
import { ByteReader } from '../files/byte-reader.js';
import { decompressWhole } from '../codecs/decompress.js';
import type { CodecName } from '../codecs/names.js';
import { damaged } from '../fault.js';
import { type Header, SYNC_BYTES, SYNC_ESCAPE } from './header.js';
import { readLength } from './varint.js';

/** Reads a key or a value, which takes the next `size` bytes of `input`. */
export type ItemReader = (input: ByteReader, size: number) => void;

export interface Records {
  /** Reads one record, or returns false at the end. */
  next(key: ItemReader, value: ItemReader): boolean;
}

export function recordsOf(input: ByteReader, header: Header): Records {
  const { codec, inBlocks, sync } = header;
  return codec && inBlocks ? new Blocks(input, codec, sync) : new SingleRecords(input, header);
}

/** A record is its length, its key's length, the key and the value. Only the value is compressed. */
class SingleRecords implements Records {
  constructor(
    private readonly input: ByteReader,
    private readonly header: Header,
  ) {}

  next(key: ItemReader, value: ItemReader): boolean {
    const { input, header } = this;
    while (input.remaining > 0) {
      const size = input.int32();
      if (size === SYNC_ESCAPE) {
        passSync(input, header.sync);
        continue;
      }
      const keySize = input.int32();
      if (keySize < 0 || keySize > size)
        throw damaged(`a record of ${size} bytes has a key of ${keySize}`);
      if (size > input.remaining) {
        throw damaged(`a record needs ${size} bytes where ${input.remaining} are left`);
      }
      key(input, keySize);
      const values = header.codec ? decompressed(input, size - keySize, header.codec) : input;
      value(values, header.codec ? values.remaining : size - keySize);
      return true;
    }
    return false;
  }
}

/**
 * A block is a sync mark, its number of records, and four compressed buffers: the keys' lengths,
 * the keys, the values' lengths and the values.
 */
class Blocks implements Records {
  private left: number = 0;
  private buffers: ByteReader[] = [];

  constructor(
    private readonly input: ByteReader,
    private readonly codec: CodecName,
    private readonly sync: Uint8Array,
  ) {}

  next(key: ItemReader, value: ItemReader): boolean {
    while (this.left === 0) if (!this.nextBlock()) return false;
    const { buffers } = this;
    key(buffers[1], readLength(buffers[0]));
    value(buffers[3], readLength(buffers[2]));
    this.left--;
    return true;
  }

  private nextBlock(): boolean {
    const { input, codec } = this;
    if (this.buffers.some(({ remaining }) => remaining > 0)) {
      throw damaged('a block holds more records than it claims');
    }
    if (input.remaining === 0) return false;
    if (input.int32() !== SYNC_ESCAPE) throw damaged('a block does not start with a sync mark');
    passSync(input, this.sync);
    this.left = readLength(input);
    this.buffers = Array.from({ length: 4 }, () => decompressed(input, readLength(input), codec));
    return true;
  }
}

function decompressed(input: ByteReader, size: number, codec: CodecName): ByteReader {
  return new ByteReader(decompressWhole(codec, input.take(size)));
}

function passSync(input: ByteReader, sync: Uint8Array): void {
  if (Buffer.compare(input.take(SYNC_BYTES), sync) !== 0) {
    throw damaged("a sync mark differs from the header's");
  }
}
