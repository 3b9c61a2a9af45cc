/** Walks the pages of a column chunk, holding one at a time. */
import { crc32 } from 'node:zlib';
import { type Allocator, HEAP } from '../../columns/allocator.js';
import type { FileSource } from '../files/file.js';
import { Codec, Encoding, PageType } from './constants.js';
import { Cursor } from './cursor.js';
import { decompress } from './decompress.js';
import { malformed, unsupported } from './fault.js';
import type { Chunk } from './metadata/footer.js';
import type { Levels } from './metadata/schema.js';
import { parseStruct, type Struct } from './metadata/thrift.js';

/** A header does not say how long it is. Only those with long statistics pass the first guess. */
const HEADER_GUESSES = [2 ** 8, 2 ** 14, 2 ** 20, 2 ** 24];
const NO_LEVELS = new Uint8Array(0);

export interface Page {
  readonly isDictionary: boolean;
  /** The slots of a data page, or the entries of a dictionary. */
  readonly count: number;
  readonly encoding: number;
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly values: Uint8Array;
}

/** Reads stored bytes for all columns into one buffer, as each is decompressed at once. */
export class StoredBytes {
  private buffer: Uint8Array = new Uint8Array(0);

  constructor(private readonly source: FileSource) {}

  /** Borrowed until the next call. */
  read(position: number, size: number): Uint8Array {
    if (size > this.buffer.length) this.buffer = new Uint8Array(Math.ceil(size * 1.25));
    return this.source.read(this.buffer.subarray(0, size), position);
  }
}

export class PageReader {
  private position: number;

  constructor(
    private readonly stored: StoredBytes,
    private readonly chunk: Chunk,
    private readonly levels: Levels,
  ) {
    this.position = chunk.start;
  }

  /** A data page is good until `arena` is reset. A dictionary outlives it. */
  next(arena: Allocator): Page {
    for (;;) {
      const header = this.header();
      const body = this.body(header);
      switch (header.int(1)) {
        case PageType.DICTIONARY:
          return this.dictionaryPage(header.struct(7), body, header.count(2));
        case PageType.DATA:
          return this.dataPage(header.struct(5), body, header.count(2), arena);
        case PageType.DATA_V2:
          return this.dataPageV2(header.struct(8), body, header.count(2), arena);
      }
    }
  }

  /** Passes over whole data pages of at most `slots` slots in all, and returns how many that was. */
  pass(slots: number): number {
    for (let passed = 0; passed < slots;) {
      const { position } = this;
      const header = this.header();
      const count = slotsIn(header);
      if (count === undefined || passed + count > slots) {
        this.position = position;
        return passed;
      }
      this.advance(header);
      passed += count;
    }
    return slots;
  }

  /** The slots of the first data page. It reads only headers. */
  firstPageSlots(): number {
    for (;;) {
      const header = this.header();
      const count = slotsIn(header);
      if (count !== undefined) return count;
      this.advance(header);
    }
  }

  private header(): Struct {
    const remaining = this.chunk.end - this.position;
    if (remaining === 0) throw malformed('a column holds fewer values than it claims');
    for (const guess of HEADER_GUESSES) {
      const parsed = parseStruct(this.stored.read(this.position, Math.min(guess, remaining)));
      if (parsed !== undefined) {
        this.position += parsed.size;
        return parsed.struct;
      }
      if (guess >= remaining) break;
    }
    throw malformed('the header of a page cannot be parsed');
  }

  /** Moves past a page's body, and returns where that starts. */
  private advance(header: Struct): number {
    const size = header.count(3);
    if (this.position + size > this.chunk.end) throw malformed('a page runs past its column');
    return (this.position += size) - size;
  }

  private body(header: Struct): Uint8Array {
    const body = this.stored.read(this.advance(header), header.count(3));
    if (header.has(4) && header.int(4) !== (crc32(body) | 0)) {
      throw malformed('a page does not match its checksum');
    }
    return body;
  }

  private dictionaryPage(header: Struct, body: Uint8Array, size: number): Page {
    return {
      isDictionary: true,
      count: header.count(1),
      encoding: header.int(2),
      repetitions: NO_LEVELS,
      definitions: NO_LEVELS,
      values: decompress(this.chunk.codec, body, size, HEAP),
    };
  }

  private dataPage(header: Struct, body: Uint8Array, size: number, arena: Allocator): Page {
    const cursor = new Cursor(decompress(this.chunk.codec, body, size, arena));
    const takeLevels = (max: number, encoding: number): Uint8Array => {
      if (max === 0) return NO_LEVELS;
      if (encoding !== Encoding.RLE) throw unsupported('the BIT_PACKED encoding of levels');
      return cursor.prefixed();
    };
    return {
      isDictionary: false,
      count: header.count(1),
      encoding: header.int(2),
      repetitions: takeLevels(this.levels.repeated, header.int(4)),
      definitions: takeLevels(this.levels.defined, header.int(3)),
      values: cursor.rest(),
    };
  }

  /** Here the levels are left out of the compression. */
  private dataPageV2(header: Struct, body: Uint8Array, size: number, arena: Allocator): Page {
    const cursor = new Cursor(body);
    const repetitions = cursor.take(header.count(6)).slice();
    const definitions = cursor.take(header.count(5)).slice();
    const valueBytes = size - cursor.position;
    const codec = header.flag(7, true) ? this.chunk.codec : Codec.NONE;
    return {
      isDictionary: false,
      count: header.count(1),
      encoding: header.int(4),
      repetitions,
      definitions,
      values: decompress(codec, cursor.rest(), valueBytes, arena),
    };
  }
}

/** Undefined unless it is the header of a data page. */
function slotsIn(header: Struct): number | undefined {
  if (header.int(1) === PageType.DATA) return header.struct(5).count(1);
  return header.int(1) === PageType.DATA_V2 ? header.struct(8).count(1) : undefined;
}
