/** Gathers one leaf's share of a row group as compressed pages. */
import { crc32, gzipSync } from 'node:zlib';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { Codec, Encoding, PageType, Physical } from '../constants.js';
import { bitsFor } from '../hybrid.js';
import { type Bound, Bounds } from './bounds.js';
import { appendLevels, appendPacked, appendPlain } from './encodings.js';
import type { Leaf } from './schema.js';
import type { Shred } from './shred.js';
import { encode, struct } from './thrift.js';

/** A page is closed once it has this much. A reader holds one page of each column. */
export const PAGE_BYTES = 2 ** 18;

export interface ChunkMeta {
  readonly slots: number;
  readonly nulls: number;
  readonly storedBytes: number;
  readonly uncompressedBytes: number;
  readonly min?: Bound;
  readonly max?: Bound;
}

/** The result shares no memory with the input. */
function compress(codec: number, input: Uint8Array): Uint8Array {
  if (codec === Codec.SNAPPY) return snappyCompress(input);
  return codec === Codec.GZIP ? gzipSync(input) : input.slice();
}

export class ChunkWriter {
  /** Headers and bodies, in the order of the file. */
  readonly pieces: Uint8Array[] = [];
  private readonly repetitions: ByteBuffer = new ByteBuffer();
  private readonly definitions: ByteBuffer = new ByteBuffer();
  private readonly values: ByteBuffer = new ByteBuffer();
  private readonly bounds: Bounds;
  private pageSlots: number = 0;
  private slots: number = 0;
  private nulls: number = 0;
  private storedBytes: number = 0;
  private uncompressedBytes: number = 0;

  /** `scratch` may be shared with other writers. */
  constructor(
    private readonly leaf: Leaf,
    private readonly codec: number,
    private readonly scratch: ByteBuffer,
  ) {
    this.bounds = new Bounds(leaf);
  }

  get heldBytes(): number {
    return this.storedBytes + this.pageBytes;
  }

  add({ repetitions, definitions, values }: Shred): void {
    const { leaf } = this;
    if (leaf.repeated > 0) this.repetitions.append(repetitions);
    if (leaf.defined > 0) this.definitions.append(definitions);
    appendPlain(this.values, values, leaf.physical);
    this.bounds.add(values);
    this.pageSlots += definitions.length;
    this.nulls += definitions.length - values.length;
    if (this.pageBytes >= PAGE_BYTES) this.closePage();
  }

  finish(): ChunkMeta {
    if (this.pageSlots > 0) this.closePage();
    const { slots, nulls, storedBytes, uncompressedBytes } = this;
    return { slots, nulls, storedBytes, uncompressedBytes, ...this.bounds.finish() };
  }

  private get pageBytes(): number {
    return this.repetitions.length + this.definitions.length + this.values.length;
  }

  private closePage(): void {
    const page = this.encodePage();
    const body = compress(this.codec, page);
    const details = { 1: this.pageSlots, 2: Encoding.PLAIN, 3: Encoding.RLE, 4: Encoding.RLE };
    const checksum = crc32(body) | 0;
    const header = encode(
      struct({ 1: PageType.DATA, 2: page.length, 3: body.length, 4: checksum, 5: struct(details) }),
    );
    this.pieces.push(header, body);
    this.slots += this.pageSlots;
    this.storedBytes += header.length + body.length;
    this.uncompressedBytes += header.length + page.length;
    this.pageSlots = this.repetitions.length = this.definitions.length = this.values.length = 0;
  }

  private encodePage(): Uint8Array {
    const { scratch, leaf } = this;
    scratch.length = 0;
    if (leaf.repeated > 0) appendLevels(scratch, this.repetitions.view(), bitsFor(leaf.repeated));
    if (leaf.defined > 0) appendLevels(scratch, this.definitions.view(), bitsFor(leaf.defined));
    if (leaf.physical === Physical.BOOLEAN) appendPacked(scratch, this.values.view(), 1);
    else scratch.append(this.values.view());
    return scratch.view();
  }
}
