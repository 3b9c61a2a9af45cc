/** The buffers of a batch in a file. Only the stretches that are asked for are read. */
import { messageOf, SortframeError } from '../../../../planner/errors.js';
import { type Allocator, HEAP } from '../../../columns/allocator.js';
import { viewOf } from '../../../columns/concat.js';
import { ByteReader } from '../../files/byte-reader.js';
import { MAX_LZ4_RATIO } from '../../codecs/lz4-block.js';
import { decodeLz4Frames } from '../../codecs/lz4-frame.js';
import { MAX_ZSTD_RATIO } from '../../codecs/zstd-frame.js';
import { decodeZstd } from '../../codecs/zstd.js';
import type { FileSource } from '../../files/file.js';
import { type Bytes, bytesInMemory, checkStretch, invalid } from '../array.js';
import { Codec, NOT_COMPRESSED, SIZE_BYTES } from './constants.js';
import { unsupported } from './schema.js';

export type Stored = Readonly<{ source: FileSource; start: number; end: number }>;

interface Decoder {
  readonly maxRatio: number;
  decode(input: ByteReader): Iterable<Uint8Array>;
}

const DECODERS: Partial<Record<number, Decoder>> = {
  [Codec.LZ4_FRAME]: { decode: decodeLz4Frames, maxRatio: MAX_LZ4_RATIO },
  [Codec.ZSTD]: { decode: decodeZstd, maxRatio: MAX_ZSTD_RATIO },
};
/** A buffer that is read backwards more often than this is decoded once, and held. */
const MAX_REWINDS = 3;

export function plainBuffer({ source, start: first, end: last }: Stored): Bytes {
  return (start, end, allocator) => {
    checkStretch(start, end, last - first);
    return source.read(allocator.array(Uint8Array, end - start), first + start);
  };
}

export function compressedBuffer(stored: Stored, codec: number): Bytes {
  let opened: Bytes | undefined;
  return (start, end, allocator) =>
    (opened ??= openCompressed(stored, codec))(start, end, allocator);
}

function openCompressed(stored: Stored, codec: number): Bytes {
  const decoder = DECODERS[codec];
  if (decoder === undefined) throw unsupported(`compression codec ${codec}`);
  if (stored.start === stored.end) return plainBuffer(stored);
  const size = Number(viewOf(plainBuffer(stored)(0, SIZE_BYTES, HEAP)).getBigInt64(0, true));
  const rest = { ...stored, start: stored.start + SIZE_BYTES };
  if (size === NOT_COMPRESSED) return plainBuffer(rest);
  if (size < 0 || size > (rest.end - rest.start) * decoder.maxRatio) {
    throw invalid('a buffer claims an impossible size');
  }
  const window = new Window(() => decoded(decoder, rest, size), size);
  return (start, end, allocator) => window.read(start, end, allocator);
}

/** Yields exactly `size` bytes, or throws. */
function* decoded(decoder: Decoder, stored: Stored, size: number): Generator<Uint8Array, void> {
  let left = size;
  try {
    for (const piece of decoder.decode(new ByteReader(stored))) {
      if ((left -= piece.length) < 0) break;
      yield piece;
    }
  } catch (cause) {
    if (cause instanceof SortframeError) throw cause;
    const reason = messageOf(cause).replace(/\.$/, '');
    throw invalid(`a buffer cannot be decompressed (${reason})`, { cause });
  }
  if (left !== 0) throw invalid('a buffer is not of the size it claims');
}

/** Moves forwards over a compressed buffer, keeping what was decoded since the last read's start. */
class Window {
  private rest: Generator<Uint8Array, void> | undefined;
  private pieces: Uint8Array[] = [];
  /** Where the pieces start and end in the buffer. */
  private start: number = 0;
  private end: number = 0;
  private rewinds: number = 0;
  private whole: Bytes | undefined;

  constructor(
    private readonly decode: () => Generator<Uint8Array, void>,
    private readonly size: number,
  ) {}

  read(start: number, end: number, allocator: Allocator): Uint8Array {
    checkStretch(start, end, this.size);
    if (start === end) return allocator.array(Uint8Array, 0);
    if (start < this.start) this.rewind();
    if (this.whole) return this.whole(start, end, allocator);

    const target = allocator.array(Uint8Array, end - start);
    this.cover(start, end);
    let at = this.start;
    for (const piece of this.pieces) {
      if (at >= end) break;
      target.set(piece.subarray(Math.max(0, start - at), end - at), Math.max(0, at - start));
      at += piece.length;
    }
    if (end === this.size) this.finish();
    return target;
  }

  private cover(start: number, end: number): void {
    const rest = (this.rest ??= this.decode());
    for (;;) {
      while (this.pieces.length > 0 && this.start + this.pieces[0].length <= start) {
        this.start += this.pieces.shift()!.length;
      }
      if (this.end >= end) return;
      const piece = rest.next().value as Uint8Array;
      this.pieces.push(piece);
      this.end += piece.length;
    }
  }

  /** Lets the decoder check its end, and frees it: a column of views may have thousands of buffers. */
  private finish(): void {
    while (this.rest?.next().done === false);
    this.restartAt(this.size);
  }

  private rewind(): void {
    this.restartAt(0);
    if (++this.rewinds > MAX_REWINDS) this.whole = bytesInMemory(Buffer.concat([...this.decode()]));
  }

  private restartAt(position: number): void {
    this.rest = undefined;
    this.pieces = [];
    this.start = this.end = position;
  }
}
