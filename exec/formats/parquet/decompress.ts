/** Decompresses pages. A page's stated size is checked before memory is taken for it. */
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as decompressZstd } from 'fzstd';
import type { Allocator } from '../../columns/allocator.js';
import { copyOf } from '../../columns/concat.js';
import { ByteReader } from '../files/byte-reader.js';
import { decodeLz4Block, MAX_LZ4_RATIO } from '../codecs/lz4-block.js';
import { decompressSnappy } from '../codecs/raw-snappy.js';
import { MAX_ZSTD_RATIO, readFrameHeader } from '../codecs/zstd-frame.js';
import { Codec } from './constants.js';
import { bytesOf } from './cursor.js';
import { malformed, unsupported } from './fault.js';

type Decompressor = (input: Uint8Array, size: number, allocator: Allocator) => Uint8Array;

const DECOMPRESSORS: Partial<Record<number, Decompressor>> = {
  [Codec.NONE]: (input, _, allocator) => copyOf(input, allocator),
  [Codec.SNAPPY]: decompressSnappy,
  [Codec.GZIP]: (input, size) => bytesOf(gunzipSync(input, { maxOutputLength: size })),
  [Codec.BROTLI]: (input, size) => bytesOf(brotliDecompressSync(input, { maxOutputLength: size })),
  [Codec.LZ4]: limited(legacyLz4, MAX_LZ4_RATIO),
  [Codec.LZ4_RAW]: limited(rawLz4, MAX_LZ4_RATIO),
  [Codec.ZSTD]: limited(zstd, MAX_ZSTD_RATIO),
};

/** The result shares no memory with the input. It comes from the allocator if the codec allows. */
export function decompress(
  codec: number,
  input: Uint8Array,
  size: number,
  allocator: Allocator,
): Uint8Array {
  const decompressor = DECOMPRESSORS[codec];
  if (decompressor === undefined) {
    throw unsupported(codec === Codec.LZO ? 'LZO compression' : `compression codec ${codec}`);
  }
  if (size === 0) return new Uint8Array(0);
  let output: Uint8Array;
  try {
    output = decompressor(input, size, allocator);
  } catch (cause) {
    throw malformed('a page cannot be decompressed', { cause });
  }
  if (output.length !== size) throw malformed('a page is not of the size it claims');
  return output;
}

function limited(decompressor: Decompressor, ratio: number): Decompressor {
  return (input, size, allocator) => {
    if (size > input.length * ratio) throw new Error('The stated size is impossibly large.');
    return decompressor(input, size, allocator);
  };
}

/** The decoder allocates whatever the frame's header asks for, so that is read here first. */
function zstd(input: Uint8Array, size: number): Uint8Array {
  const { contentBytes } = readFrameHeader(new ByteReader(input));
  if (contentBytes > size) throw new Error('The frame asks for too much memory.');
  return decompressZstd(input);
}

function rawLz4(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  return output.subarray(0, decodeLz4Block(input, output, 0));
}

/** Writers took this codec to mean different things, and nothing in the file says which. */
function legacyLz4(input: Uint8Array, size: number): Uint8Array {
  try {
    return hadoopLz4(new ByteReader(input), size);
  } catch {
    return rawLz4(input, size);
  }
}

/** Each block is its decoded size, then as many raw blocks as make that up, each after its length. */
function hadoopLz4(input: ByteReader, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  while (input.remaining > 0) {
    const end = written + input.int32();
    while (written < end) written = decodeLz4Block(input.take(input.int32()), output, written);
    if (written !== end) throw new Error('A block has another size than it states.');
  }
  return output.subarray(0, written);
}
