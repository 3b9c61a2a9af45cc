/** Gathers one leaf's share of a row group as compressed pages. */
import { crc32, gzipSync } from 'node:zlib';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { Codec, Encoding, PageType, Physical } from '../constants.js';
import { bitsFor } from '../encodings/hybrid.js';
import { type Bound, Bounds } from './bounds.js';
import { DictionaryWriter } from './dictionary.js';
import { appendLevels, appendPacked, appendPlain } from './encodings.js';
import type { Leaf } from './schema.js';
import type { Shred } from './shred.js';
import { encode, struct, type Struct } from './thrift.js';

/** A page is closed once it has this much. A reader holds one page of each column. */
export const PAGE_BYTES = 2 ** 18;
/** A chunk keeps its dictionary if that pays for this many values, or for its first page. */
const TRIAL_VALUES = 8192;

export interface ChunkMeta {
  readonly slots: number;
  readonly nulls: number;
  readonly storedBytes: number;
  readonly uncompressedBytes: number;
  /** The size of the page that comes first, or 0 if there is no dictionary. */
  readonly dictionaryBytes: number;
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
  /** While it is there, the open page holds indices. On trial, it holds plain values as well. */
  private dictionary: DictionaryWriter | undefined;
  private isOnTrial: boolean;
  private dictionaryBytes: number = 0;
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
    this.isOnTrial = leaf.physical !== Physical.BOOLEAN;
    this.dictionary = this.isOnTrial ? new DictionaryWriter(leaf.physical) : undefined;
  }

  get heldBytes(): number {
    return this.storedBytes + this.pageBytes + (this.dictionary?.heldBytes ?? 0);
  }

  add({ repetitions, definitions, values }: Shred): void {
    if (this.dictionary?.hasRoomFor(values) === false) this.closeDictionary();
    const { leaf, dictionary } = this;
    if (leaf.repeated > 0) this.repetitions.append(repetitions);
    if (leaf.defined > 0) this.definitions.append(definitions);
    if (dictionary === undefined || this.isOnTrial) appendPlain(this.values, values, leaf.physical);
    this.bounds.add(dictionary ? dictionary.add(values) : values);
    this.pageSlots += definitions.length;
    this.nulls += definitions.length - values.length;
    if (dictionary && dictionary.pageValues >= TRIAL_VALUES) this.endTrial();
    if (this.pageBytes >= PAGE_BYTES) this.closePage();
  }

  finish(): ChunkMeta {
    this.closeDictionary();
    const { slots, nulls, storedBytes, uncompressedBytes, dictionaryBytes } = this;
    const sizes = { storedBytes, uncompressedBytes, dictionaryBytes };
    return { slots, nulls, ...sizes, ...this.bounds.finish() };
  }

  private get pageBytes(): number {
    const levelBytes = this.repetitions.length + this.definitions.length;
    return levelBytes + this.values.length + (this.dictionary?.pageBytes ?? 0);
  }

  private endTrial(): void {
    if (!this.isOnTrial) return;
    this.isOnTrial = false;
    if (this.dictionary?.beats(this.values.length)) this.values.length = 0;
    else this.dictionary = undefined;
  }

  /** Closes the open page too. Any later pages are plain. */
  private closeDictionary(): void {
    this.closePage();
    const { dictionary } = this;
    if (dictionary === undefined) return;
    const details = struct({ 1: dictionary.size, 2: Encoding.PLAIN });
    const [header, body] = this.stored(PageType.DICTIONARY, dictionary.entries.view(), details);
    this.pieces.unshift(header, body);
    this.dictionaryBytes = header.length + body.length;
    this.dictionary = undefined;
  }

  private closePage(): void {
    this.endTrial();
    if (this.pageSlots === 0) return;
    const encoding = this.dictionary ? Encoding.RLE_DICTIONARY : Encoding.PLAIN;
    const details = struct({ 1: this.pageSlots, 2: encoding, 3: Encoding.RLE, 4: Encoding.RLE });
    this.pieces.push(...this.stored(PageType.DATA, this.encodePage(), details));
    this.slots += this.pageSlots;
    this.pageSlots = this.repetitions.length = this.definitions.length = this.values.length = 0;
  }

  private encodePage(): Uint8Array {
    const { scratch, leaf } = this;
    scratch.length = 0;
    if (leaf.repeated > 0) appendLevels(scratch, this.repetitions.view(), bitsFor(leaf.repeated));
    if (leaf.defined > 0) appendLevels(scratch, this.definitions.view(), bitsFor(leaf.defined));
    if (this.dictionary) this.dictionary.closePage(scratch);
    else if (leaf.physical === Physical.BOOLEAN) appendPacked(scratch, this.values.view(), 1);
    else scratch.append(this.values.view());
    return scratch.view();
  }

  /** The header and the body of a page, which are counted as part of the chunk. */
  private stored(type: number, page: Uint8Array, details: Struct): [Uint8Array, Uint8Array] {
    const body = compress(this.codec, page);
    const detailsId = type === PageType.DATA ? 5 : 7;
    const header = encode(
      struct({ 1: type, 2: page.length, 3: body.length, 4: crc32(body) | 0, [detailsId]: details }),
    );
    this.storedBytes += header.length + body.length;
    this.uncompressedBytes += header.length + page.length;
    return [header, body];
  }
}
