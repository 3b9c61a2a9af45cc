/**
 * Decodes bzip2, a block at a time. Hadoop still writes the randomized blocks that bzip2 itself gave
 * up long ago, and seek-bzip, the usual decoder in JS, refuses them.
 */
import type { ByteReader } from '../../files/byte-reader.js';
import { Bits } from './bits.js';
import { readBlock } from './block.js';

/** `BZh`, which is followed by a digit: the size of a block in hundreds of kilobytes. */
const STREAM_MAGIC = 0x425a68;
const BLOCK_MAGIC = 0x314159265359;
const END_MAGIC = 0x177245385090;
const POLYNOMIAL = 0x04c11db7;

/** Streams that follow one another are read as one. */
export function* decodeBzip2(input: ByteReader): Iterable<Uint8Array> {
  while (input.remaining > 0) yield* decodeStream(new Bits(input));
}

function* decodeStream(bits: Bits): Iterable<Uint8Array> {
  const isBzip2 = bits.read(24) === STREAM_MAGIC;
  const level = bits.read(8) - '0'.charCodeAt(0);
  if (!isBzip2 || level < 1 || level > 9) throw new Error('A stream does not start as bzip2.');
  for (let combined = 0; ;) {
    const magic = bits.read(24) * 2 ** 24 + bits.read(24);
    const checksum = bits.int32();
    if (magic === END_MAGIC && checksum === combined) return;
    if (magic !== BLOCK_MAGIC) throw new Error('A stream does not end as it should.');
    const block = readBlock(bits, level * 100_000);
    if (crcOf(block) !== checksum) throw new Error('A block does not match its checksum.');
    combined = ((combined << 1) | (combined >>> 31)) ^ checksum;
    yield block;
  }
}

/** zlib's CRC-32 takes the bits in the opposite order. */
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc;
});

function crcOf(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ bytes[i]];
  return ~crc;
}
