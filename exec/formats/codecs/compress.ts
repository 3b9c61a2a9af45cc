/** Encodes as Hadoop's codecs do. */
import { constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Fragment } from '../format.js';
import { adler32, type Checksummed, joinAdler32 } from './adler32.js';
import type { WrittenCodec } from './names.js';

/** Hadoop cannot read a block that is larger than its buffer, of 256 KB by default. */
const SNAPPY_BLOCK_BYTES = 1 << 16;
const NOTHING = new Uint8Array(0);
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
const EMPTY_LAST_BLOCK = Uint8Array.of(0x03, 0x00);

export function compress(codec: WrittenCodec, bytes: Uint8Array): Uint8Array {
  if (codec === 'snappy') return compressSnappy(bytes);
  return codec === 'gzip' ? gzipSync(bytes) : deflateSync(bytes);
}

function compressSnappy(bytes: Uint8Array): Uint8Array {
  const out = new ByteBuffer();
  if (bytes.length === 0) out.int32(0);
  for (let start = 0; start < bytes.length; start += SNAPPY_BLOCK_BYTES) {
    const block = bytes.subarray(start, start + SNAPPY_BLOCK_BYTES);
    const raw = snappyCompress(block);
    out.int32(block.length);
    out.int32(raw.length);
    out.append(raw);
  }
  return out.view();
}

/** Makes one compressed file of fragments that were compressed apart, on any thread. */
export interface StreamCompressor<Meta = unknown> {
  readonly header: Uint8Array;
  fragment(bytes: Uint8Array): Fragment<Meta>;
  footer(fragments: readonly Meta[]): Uint8Array;
}

export function streamCompressor(codec: WrittenCodec | undefined): StreamCompressor {
  if (codec === 'deflate') return ZLIB_STREAM;
  const encode = (bytes: Uint8Array): Uint8Array => (codec ? compress(codec, bytes) : bytes);
  // Gzip members and snappy blocks may simply follow one another.
  return {
    header: NOTHING,
    fragment: (bytes) => ({ bytes: encode(bytes), meta: null }),
    footer: (fragments) => (fragments.length > 0 ? NOTHING : encode(NOTHING)),
  };
}

/** Most readers of zlib stop silently after one stream, so the fragments are blocks of the same one. */
const ZLIB_STREAM: StreamCompressor<Checksummed> = {
  header: ZLIB_HEADER,
  fragment: (bytes) => ({
    bytes: deflateRawSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }),
    meta: { checksum: adler32(bytes), length: bytes.length },
  }),
  footer(fragments) {
    const out = new ByteBuffer();
    out.append(EMPTY_LAST_BLOCK);
    out.int32(fragments.reduce(joinAdler32, adler32(NOTHING)));
    return out.view();
  },
};
