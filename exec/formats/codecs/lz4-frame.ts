/** LZ4's frame format. Its optional checksums are passed over. */
import { ByteBuffer } from '../../columns/byte-buffer.js';
import { viewOf } from '../../columns/concat.js';
import type { ByteReader } from '../files/byte-reader.js';
import { decodeLz4Block, encodeLz4Block, MAX_DISTANCE, MAX_LZ4_RATIO } from './lz4-block.js';
import { littleEndian } from './zstd-frame.js';

const MAGIC = 0x04224d18;
const Flag = { dictionary: 1, checksum: 4, size: 8, blockChecksums: 16, independent: 32 } as const;
const VERSION = 1;
const CHECKSUM_BYTES = 4;
const SIZE_BYTES = 8;
/** Added to the size of a block that is not compressed. */
const STORED = 2 ** 31;

/** Independent blocks of 64 KB, no checksums, and then the hash of those two bytes. */
const WRITTEN_DESCRIPTOR = Uint8Array.of(0x60, 0x40, 0x82);
const WRITTEN_BLOCK_BYTES = 1 << 16;

/** Yields a block at a time. */
export function* decodeLz4Frames(input: ByteReader): Iterable<Uint8Array> {
  while (input.remaining > 0) yield* decodeFrame(input);
}

function* decodeFrame(input: ByteReader): Iterable<Uint8Array> {
  if (input.int32() !== MAGIC) throw new Error('A frame does not start as LZ4.');
  const flags = input.byte();
  if (flags >> 6 !== VERSION || flags & Flag.dictionary) {
    throw new Error('A frame is of an unknown kind.');
  }
  const blockBytes = 1 << (8 + 2 * ((input.byte() >> 4) & 7));
  input.advance((flags & Flag.size ? SIZE_BYTES : 0) + 1);

  let history: Uint8Array = new Uint8Array(0);
  for (let header; (header = littleEndian(input.take(4))) !== 0;) {
    const size = header % STORED;
    if (size > blockBytes) throw new Error('A block is larger than its frame allows.');
    const block = input.take(size);
    if (flags & Flag.blockChecksums) input.advance(CHECKSUM_BYTES);
    const output = new Uint8Array(history.length + Math.min(blockBytes, size * MAX_LZ4_RATIO));
    output.set(history);
    let end = history.length + size;
    if (header >= STORED) output.set(block, history.length);
    else end = decodeLz4Block(block, output, history.length);
    yield output.subarray(history.length, end);
    if (!(flags & Flag.independent)) history = output.subarray(0, end).subarray(-MAX_DISTANCE);
  }
  if (flags & Flag.checksum) input.advance(CHECKSUM_BYTES);
}

export function encodeLz4Frame(input: Uint8Array): Uint8Array {
  const frame = new ByteBuffer();
  frame.int32(MAGIC);
  frame.append(WRITTEN_DESCRIPTOR);
  for (let start = 0; start < input.length; start += WRITTEN_BLOCK_BYTES) {
    const plain = input.subarray(start, start + WRITTEN_BLOCK_BYTES);
    const block = encodeLz4Block(plain);
    const pays = block.length < plain.length;
    appendSize(frame, pays ? block.length : plain.length + STORED);
    frame.append(pays ? block : plain);
  }
  appendSize(frame, 0);
  return frame.view();
}

function appendSize(frame: ByteBuffer, size: number): void {
  frame.reserve(4);
  viewOf(frame.bytes).setUint32(frame.length, size, true);
  frame.length += 4;
}
