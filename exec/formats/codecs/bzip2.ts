import Bunzip from 'seek-bzip';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { ByteReader } from '../byte-reader.js';

/** The library's own `decode` would give all blocks at once, and accept a stream that lacks its end. */
export function* decodeBzip2(input: ByteReader): Iterable<Uint8Array> {
  const block = new ByteBuffer();
  const source = {
    readByte: () => input.byte(),
    read(into: Uint8Array, at: number, count: number): number {
      into.set(input.take(count), at);
      return count;
    },
  };
  while (input.remaining > 0) {
    const stream = new Bunzip(source, { writeByte: (byte) => block.byte(byte) });
    while (stream._init_block()) {
      block.length = 0;
      stream._read_bunzip();
      yield block.view().slice();
    }
    if (stream.reader.read(32) >>> 0 !== stream.streamCRC) throw new Error('Bad stream CRC');
  }
}
