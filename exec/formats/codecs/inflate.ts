/** Node's zlib works a piece at a time only asynchronously, and operators are synchronous. */
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  ZStream,
} from 'pako';
import type { ByteReader } from '../files/byte-reader.js';

/** How zlib is told which header and checksum to expect. */
const WINDOW_BITS = { deflate: 15, gzip: 15 + 16 };
const PIECE_BYTES = 1 << 16;

/** Streams that follow one another are read as one. */
export function* inflate(input: ByteReader, wrapping: 'deflate' | 'gzip'): Iterable<Uint8Array> {
  const stream = new ZStream();
  zlibInflateInit2(stream, WINDOW_BITS[wrapping]);
  for (let isWhole = true; !isWhole || stream.avail_in + input.remaining > 0;) {
    if (stream.avail_in === 0) {
      stream.input = input.take(Math.min(PIECE_BYTES, input.remaining));
      stream.next_in = 0;
      stream.avail_in = stream.input.length;
    }
    stream.output = new Uint8Array(PIECE_BYTES);
    stream.next_out = 0;
    stream.avail_out = PIECE_BYTES;
    const status = zlibInflate(stream, Z_NO_FLUSH);
    isWhole = status === Z_STREAM_END;
    if (isWhole) zlibInflateReset(stream);
    else if (status === Z_BUF_ERROR) throw new Error('unexpected end of file');
    else if (status !== Z_OK) throw new Error(stream.msg || 'it needs a dictionary');
    yield stream.output.subarray(0, stream.next_out);
  }
}
