import type { ByteReader } from '../files/byte-reader.js';

export interface FrameHeader {
  /** 0 if the frame does not say. */
  readonly contentBytes: number;
  /** Whether the decoder's window is the whole content. */
  readonly isSingleSegment: boolean;
  readonly hasChecksum: boolean;
}

/** The reference decoder's limit. */
export const MAX_WINDOW_BYTES = 2 ** 27;
export const MAX_HEADER_BYTES = 18;
/** The most that a byte of input can grow to. */
export const MAX_ZSTD_RATIO = 32_768;

const MAGIC = 0x28b52ffd;
const DICTIONARY_ID_BYTES = [0, 1, 2, 4];

/** Refuses a window that is too large, since the decoder would allocate whatever it says. */
export function readFrameHeader(input: ByteReader): FrameHeader {
  if (input.int32() !== MAGIC) throw new Error('A frame does not start as zstd.');
  const flags = input.byte();
  const isSingleSegment = (flags & 0x20) !== 0;
  if (!isSingleSegment && 2 ** (10 + (input.byte() >> 3)) > MAX_WINDOW_BYTES) {
    throw new Error('The frame asks for too much memory.');
  }
  input.advance(DICTIONARY_ID_BYTES[flags & 3]);
  const sizeBytes = flags >> 6 > 0 ? 1 << (flags >> 6) : Number(isSingleSegment);
  const contentBytes = littleEndian(input.take(sizeBytes)) + (sizeBytes === 2 ? 256 : 0);
  return { contentBytes, isSingleSegment, hasChecksum: (flags & 4) !== 0 };
}

export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}
