/** Decodes values that a page gives as indices into its column's dictionary. */
import { HEAP } from '../../../columns/allocator.js';
import { copyBytes } from '../../../columns/concat.js';
import { Encoding } from '../constants.js';
import { Cursor, endsEarly } from '../cursor.js';
import { type Decoder, plainDecoder } from './decoders.js';
import { malformed, unsupported } from '../fault.js';
import { HybridDecoder } from './hybrid.js';
import type { Page } from '../pages.js';
import type { Leaf } from '../metadata/schema.js';
import { ValueBuffer } from './value-buffer.js';

/** Indices are used as soon as they are unpacked, so one small buffer serves every column. */
const INDICES = new Int32Array(2048);

export function usesDictionary({ encoding }: Page): boolean {
  return encoding === Encoding.RLE_DICTIONARY || encoding === Encoding.PLAIN_DICTIONARY;
}

export class Dictionary {
  private readonly entries: ValueBuffer;
  private readonly widest: number;

  constructor(leaf: Leaf, page: Page) {
    if (page.encoding !== Encoding.PLAIN && page.encoding !== Encoding.PLAIN_DICTIONARY) {
      throw unsupported(`encoding ${page.encoding} for a dictionary`);
    }
    if (page.count > page.values.length * 8) throw endsEarly();
    const decoder = plainDecoder(leaf, page.values);
    this.entries = new ValueBuffer(leaf.width, HEAP);
    this.widest = decoder.widest;
    decoder.read(this.entries, page.count);
  }

  decoder(page: Page): Decoder {
    const { entries, widest } = this;
    const cursor = new Cursor(page.values);
    const width = cursor.byte();
    const indices = new HybridDecoder(cursor.rest(), width);
    const gather = gatherFor(entries.width);
    const read = (target: ValueBuffer, count: number): void => {
      target.reserve(count, count * widest);
      for (let left = count; left > 0; left -= INDICES.length) {
        const step = Math.min(left, INDICES.length);
        indices.read(INDICES, 0, step);
        checkIndices(step, entries.count);
        gather(entries, step, target);
        target.count += step;
      }
    };
    return { widest, read };
  }
}

function checkIndices(count: number, limit: number): void {
  for (let i = 0; i < count; i++) {
    if (INDICES[i] >>> 0 >= limit) throw malformed('a page points outside its dictionary');
  }
}

type Gather = (entries: ValueBuffer, count: number, target: ValueBuffer) => void;

function gatherFor(width: number): Gather {
  if (width === 4) return gatherWords;
  if (width === 8) return gatherPairs;
  return width > 0 ? gatherFixed : gatherBytes;
}

function gatherWords({ words: from }: ValueBuffer, count: number, target: ValueBuffer): void {
  const { words: to, count: first } = target;
  for (let i = 0; i < count; i++) to[first + i] = from[INDICES[i]];
}

/** As words, because passing through a double may change the bits of an integer. */
function gatherPairs({ words: from }: ValueBuffer, count: number, target: ValueBuffer): void {
  const { words: to } = target;
  for (let i = 0, at = target.count * 2; i < count; i++, at += 2) {
    const source = INDICES[i] * 2;
    to[at] = from[source];
    to[at + 1] = from[source + 1];
  }
}

function gatherFixed({ bytes, width }: ValueBuffer, count: number, target: ValueBuffer): void {
  for (let i = 0, at = target.size; i < count; i++) {
    const start = INDICES[i] * width;
    at = copyBytes(bytes, start, start + width, target.bytes, at);
  }
}

function gatherBytes({ bytes, offsets }: ValueBuffer, count: number, target: ValueBuffer): void {
  const { bytes: to, offsets: ends, count: first } = target;
  for (let i = 0, at = target.size; i < count; i++) {
    at = copyBytes(bytes, offsets[INDICES[i]], offsets[INDICES[i] + 1], to, at);
    ends[first + i + 1] = at;
  }
}
