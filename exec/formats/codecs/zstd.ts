/** The decoder is fed one block at a time, which bounds what it makes at once. */
import { Decompress } from 'fzstd';
import { ByteReader } from '../files/byte-reader.js';
import { littleEndian, MAX_HEADER_BYTES, MAX_WINDOW_BYTES, readFrameHeader } from './zstd-frame.js';

const BLOCK_HEADER_BYTES = 3;
const CHECKSUM_BYTES = 4;
const REPEATED_BYTE_BLOCK = 1;
/** The magic numbers of frames that hold no data, without their last four bits. */
const SKIPPABLE = 0x184d2a5;

export function* decodeZstd(input: ByteReader): Iterable<Uint8Array> {
  while (input.remaining > 0) {
    if (littleEndian(input.peek(4)) >>> 4 !== SKIPPABLE) yield* decodeFrame(input);
    else input.advance(littleEndian(input.take(8).subarray(4)));
  }
}

function* decodeFrame(input: ByteReader): Iterable<Uint8Array> {
  const head = new ByteReader(input.peek(MAX_HEADER_BYTES));
  const { contentBytes, isSingleSegment, hasChecksum } = readFrameHeader(head);
  if (isSingleSegment && contentBytes > MAX_WINDOW_BYTES) {
    throw new Error('The frame asks for too much memory.');
  }

  const decoded: Uint8Array[] = [];
  const decoder = new Decompress((block) => decoded.push(block));
  // The frame's header goes with the first block, and its checksum with the last.
  for (let before = head.position, isLast = false; !isLast; before = 0) {
    const header = littleEndian(input.peek(before + BLOCK_HEADER_BYTES).subarray(before));
    isLast = (header & 1) !== 0;
    const size = ((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3;
    const after = isLast && hasChecksum ? CHECKSUM_BYTES : 0;
    decoder.push(input.take(before + BLOCK_HEADER_BYTES + size + after), isLast);
    yield* decoded.splice(0);
  }
}
