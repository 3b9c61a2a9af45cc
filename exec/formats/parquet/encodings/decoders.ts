/** The encodings of values other than by dictionary. */
import { copyAll, copyBytes, viewOf } from '../../../columns/concat.js';
import { Encoding, Physical } from '../constants.js';
import { bytesOf, Cursor, endsEarly } from '../cursor.js';
import { readDeltas } from './delta.js';
import { malformed, unsupported } from '../fault.js';
import { HybridDecoder } from './hybrid.js';
import type { Page } from '../pages.js';
import type { Leaf } from '../metadata/schema.js';
import type { ValueBuffer } from './value-buffer.js';

/** Hands out the values of one page, a few at a time. */
export interface Decoder {
  /** No value takes more bytes than this. */
  readonly widest: number;
  read(target: ValueBuffer, count: number): void;
}

export function plainDecoder({ physical, width }: Leaf, bytes: Uint8Array): Decoder {
  if (physical === Physical.BOOLEAN) return new BooleanDecoder(HybridDecoder.ofBits(bytes));
  return width > 0 ? new FixedDecoder(bytes, width) : new PrefixedDecoder(bytes);
}

export function decoderFor(leaf: Leaf, { encoding, values, count }: Page): Decoder {
  const { physical, width } = leaf;
  const cursor = new Cursor(values);
  const requires = (holds: boolean): void => {
    if (!holds) throw malformed('a page has an encoding that does not go with its type');
  };
  switch (encoding) {
    case Encoding.PLAIN:
      return plainDecoder(leaf, values);
    case Encoding.RLE:
      requires(physical === Physical.BOOLEAN);
      return new BooleanDecoder(new HybridDecoder(cursor.prefixed(), 1));
    case Encoding.DELTA_BINARY_PACKED:
      requires(physical === Physical.INT32 || physical === Physical.INT64);
      return new FixedDecoder(bytesOf(readDeltas(cursor, width / 4, count)), width);
    case Encoding.BYTE_STREAM_SPLIT:
      requires(width > 0 && physical !== Physical.BOOLEAN);
      return new FixedDecoder(interleave(values, width), width);
    case Encoding.DELTA_LENGTH_BYTE_ARRAY: {
      requires(physical === Physical.BYTE_ARRAY);
      const lengths = readDeltas(cursor, 1, count);
      return new SuffixDecoder(new Int32Array(lengths.length), lengths, cursor.rest(), width);
    }
    case Encoding.DELTA_BYTE_ARRAY: {
      requires(physical === Physical.BYTE_ARRAY || physical === Physical.FIXED_LEN_BYTE_ARRAY);
      const prefixes = readDeltas(cursor, 1, count);
      return new SuffixDecoder(prefixes, readDeltas(cursor, 1, count), cursor.rest(), width);
    }
    default:
      throw unsupported(`encoding ${encoding}`);
  }
}

function interleave(streams: Uint8Array, width: number): Uint8Array {
  if (streams.length % width !== 0) throw malformed('a page ends inside a value');
  const bytes = new Uint8Array(streams.length);
  let from = 0;
  for (let stream = 0; from < streams.length; stream++) {
    for (let to = stream; to < bytes.length; to += width) bytes[to] = streams[from++];
  }
  return bytes;
}

class FixedDecoder implements Decoder {
  private readonly cursor: Cursor;

  constructor(
    bytes: Uint8Array,
    readonly widest: number,
  ) {
    this.cursor = new Cursor(bytes);
  }

  read(target: ValueBuffer, count: number): void {
    const bytes = this.cursor.take(count * this.widest);
    target.reserve(count);
    copyAll(bytes, target.bytes, target.size);
    target.count += count;
  }
}

class BooleanDecoder implements Decoder {
  readonly widest: number = 4;

  constructor(private readonly bits: HybridDecoder) {}

  read(target: ValueBuffer, count: number): void {
    target.reserve(count);
    this.bits.read(target.words, target.count, target.count + count);
    target.count += count;
  }
}

/** Byte arrays that each follow their length. */
class PrefixedDecoder implements Decoder {
  readonly widest: number;
  private readonly view: DataView;
  private position: number = 0;
  /** How many more values lie wholly inside the page. */
  private remaining: number = 0;

  constructor(private readonly bytes: Uint8Array) {
    const view = (this.view = viewOf(bytes));
    let widest = 0;
    for (let at = 0; at + 4 <= bytes.length; this.remaining++) {
      const length = view.getUint32(at, true);
      at += 4 + length;
      if (at > bytes.length) break;
      if (length > widest) widest = length;
    }
    this.widest = widest;
  }

  read(target: ValueBuffer, count: number): void {
    if (count > this.remaining) throw endsEarly();
    const { view, bytes } = this;
    let { position } = this;
    target.reserve(count, Math.min(count * this.widest, bytes.length - position));
    const { offsets, bytes: to, count: first } = target;
    for (let i = first; i < first + count; i++) {
      const start = position + 4;
      position = start + view.getInt32(position, true);
      offsets[i + 1] = copyBytes(bytes, start, position, to, offsets[i]);
    }
    this.position = position;
    this.remaining -= count;
    target.count += count;
  }
}

/** Byte arrays that each start with some of the one before. */
class SuffixDecoder implements Decoder {
  readonly widest: number;
  private readonly previous: Uint8Array;
  private index: number = 0;
  private position: number = 0;

  constructor(
    private readonly prefixes: Int32Array,
    private readonly suffixes: Int32Array,
    private readonly bytes: Uint8Array,
    width: number,
  ) {
    let widest = 0;
    let total = 0;
    let isValid = prefixes.length === suffixes.length;
    for (let i = 0, length = 0; isValid && i < prefixes.length; i++) {
      isValid = prefixes[i] >= 0 && prefixes[i] <= length && suffixes[i] >= 0;
      length = prefixes[i] + suffixes[i];
      isValid &&= width === 0 || length === width;
      widest = Math.max(widest, length);
      total += suffixes[i];
    }
    if (!isValid || total > bytes.length) throw malformed('a page has invalid string lengths');
    this.widest = widest;
    this.previous = new Uint8Array(widest);
  }

  read(target: ValueBuffer, count: number): void {
    const { prefixes, suffixes, bytes, previous } = this;
    const end = this.index + count;
    if (end > prefixes.length) throw endsEarly();
    target.reserve(count, count * this.widest);
    let at = target.size;
    for (let i = this.index; i < end; i++) {
      const start = this.position;
      this.position += suffixes[i];
      const length = copyBytes(bytes, start, this.position, previous, prefixes[i]);
      at = copyBytes(previous, 0, length, target.bytes, at);
      target.count++;
      if (target.width === 0) target.offsets[target.count] = at;
    }
    this.index = end;
  }
}
