/** Decodes what Hadoop's codecs write. */
import { gunzipSync, inflateSync } from 'node:zlib';
import { messageOf, SortframeError } from '../../../planner/errors.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import { ByteReader } from '../files/byte-reader.js';
import { damaged, Fault } from '../fault.js';
import { decodeBzip2 } from './bzip2/stream.js';
import { inflate } from './inflate.js';
import type { CodecName } from './names.js';
import { decompressSnappy, snappySize } from './raw-snappy.js';
import { decodeZstd } from './zstd.js';

const DECODERS: Record<CodecName, (input: ByteReader) => Iterable<Uint8Array>> = {
  deflate: (input) => inflate(input, 'deflate'),
  gzip: (input) => inflate(input, 'gzip'),
  snappy: decodeSnappy,
  zstd: decodeZstd,
  bzip2: decodeBzip2,
};

/** Yields the contents in pieces of bounded size, which may be kept. */
export function* decompressStream(codec: CodecName, input: ByteReader): Iterable<Uint8Array> {
  try {
    yield* DECODERS[codec](input);
  } catch (cause) {
    throw undecodable(codec, cause);
  }
}

export function decompressWhole(codec: CodecName, bytes: Uint8Array): Uint8Array {
  try {
    if (codec === 'deflate') return inflateSync(bytes);
    if (codec === 'gzip') return gunzipSync(bytes);
    const whole = new ByteBuffer();
    for (const piece of DECODERS[codec](new ByteReader(bytes))) whole.append(piece);
    return whole.view();
  } catch (cause) {
    throw undecodable(codec, cause);
  }
}

function undecodable(codec: CodecName, cause: unknown): unknown {
  if (cause instanceof Fault || cause instanceof SortframeError) return cause;
  const reason = messageOf(cause).replace(/\.$/, '');
  return damaged(`its ${codec} data cannot be decompressed (${reason})`, { cause });
}

/** Each block is its decoded size, then as many raw blocks as make that up, each after its length. */
function* decodeSnappy(input: ByteReader): Iterable<Uint8Array> {
  while (input.remaining > 0) {
    let left = input.int32();
    while (left > 0) {
      const length = input.int32();
      if (length > mostSnappyBytes(left))
        throw new Error('A block is longer than its contents allow.');
      const raw = input.take(length);
      const piece = decompressSnappy(raw, snappySize(raw));
      left -= piece.length;
      yield piece;
    }
    if (left < 0) throw new Error('A block has another size than it states.');
  }
}

function mostSnappyBytes(size: number): number {
  return 32 + size + size / 6;
}
