/** Decompresses pages. A page's stated size is checked before memory is taken for it. */
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompressLz4, decompressLz4Raw, decompressZstd } from 'hyparquet-compressors';
import { ByteReader } from '../byte-reader.js';
import { decompressSnappy } from '../codecs/raw-snappy.js';
import { readFrameHeader } from '../codecs/zstd-frame.js';
import { Codec } from './constants.js';
import { bytesOf } from './cursor.js';
import { malformed, unsupported } from './fault.js';

/** The most that a byte of input can grow to. */
const MAX_LZ4_RATIO = 255;
const MAX_ZSTD_RATIO = 32_768;

type Decompressor = (input: Uint8Array, size: number) => Uint8Array;

const DECOMPRESSORS: Partial<Record<number, Decompressor>> = {
  [Codec.NONE]: (input) => input.slice(),
  [Codec.SNAPPY]: decompressSnappy,
  [Codec.GZIP]: (input, size) => bytesOf(gunzipSync(input, { maxOutputLength: size })),
  [Codec.BROTLI]: (input, size) => bytesOf(brotliDecompressSync(input, { maxOutputLength: size })),
  [Codec.LZ4]: limited(decompressLz4, MAX_LZ4_RATIO),
  [Codec.LZ4_RAW]: limited(decompressLz4Raw, MAX_LZ4_RATIO),
  [Codec.ZSTD]: limited(zstd, MAX_ZSTD_RATIO),
};

/** The result shares no memory with the input. */
export function decompress(codec: number, input: Uint8Array, size: number): Uint8Array {
  const decompressor = DECOMPRESSORS[codec];
  if (decompressor === undefined) {
    throw unsupported(codec === Codec.LZO ? 'LZO compression' : `compression codec ${codec}`);
  }
  if (size === 0) return new Uint8Array(0);
  let output: Uint8Array;
  try {
    output = decompressor(input, size);
  } catch (cause) {
    throw malformed('a page cannot be decompressed', { cause });
  }
  if (output.length !== size) throw malformed('a page is not of the size it claims');
  return output;
}

function limited(decompressor: Decompressor, ratio: number): Decompressor {
  return (input, size) => {
    if (size > input.length * ratio) throw new Error('The stated size is impossibly large.');
    return decompressor(input, size);
  };
}

/** The decoder allocates whatever the frame's header asks for, so that is read here first. */
function zstd(input: Uint8Array, size: number): Uint8Array {
  const { contentBytes } = readFrameHeader(new ByteReader(input));
  if (contentBytes > size) throw new Error('The frame asks for too much memory.');
  return decompressZstd(input);
}
