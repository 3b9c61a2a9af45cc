/** Streams one column chunk. Pages end anywhere, so slots are staged until they make whole rows. */
import type { Allocator, Arena } from '../../columns/allocator.js';
import { withRoom } from '../../columns/grow.js';
import { endsEarly } from './cursor.js';
import { type Decoder, decoderFor } from './encodings/decoders.js';
import { Dictionary, usesDictionary } from './encodings/dictionary.js';
import { malformed } from './fault.js';
import { bitsFor, HybridDecoder } from './encodings/hybrid.js';
import type { Page, PageReader } from './pages.js';
import type { Leaf } from './metadata/schema.js';
import { ValueBuffer } from './encodings/value-buffer.js';

/** What a slot costs besides its value: two levels. */
const SLOT_BYTES = 8;
/** How far a repeated column reads ahead, as it cannot know where its rows end. */
const READ_AHEAD = 1024;

/** The slots of some whole rows. Levels whose maximum is 0 are not filled in. */
export interface Slots {
  readonly count: number;
  readonly repetitions: Int32Array;
  readonly definitions: Int32Array;
  /** How many slots have a value. Those are the first of `values`. */
  readonly present: number;
  readonly values: ValueBuffer;
}

interface OpenPage {
  readonly repetitions: HybridDecoder;
  readonly definitions: HybridDecoder;
  /** Absent if the page has no bytes for values, as one with only nulls may not. */
  readonly values: Decoder | undefined;
  unread: number;
}

export class LeafReader {
  private readonly values: ValueBuffer;
  private repetitions: Int32Array = new Int32Array(0);
  private definitions: Int32Array = new Int32Array(0);
  private staged: number = 0;
  private startedRows: number = 0;
  /** What the last batch still borrows. */
  private lent: Slots | undefined;
  private dictionary: Dictionary | undefined;
  private page: OpenPage | undefined;

  /** `unread` is the number of slots in the chunk, and `budget` about the most bytes to stage. */
  constructor(
    private readonly leaf: Leaf,
    private readonly pages: PageReader,
    private unread: number,
    private readonly budget: number,
    private readonly allocator: Allocator,
    private readonly pageArena: Arena,
  ) {
    this.values = new ValueBuffer(leaf.width, allocator);
  }

  /** Drops the first rows of a leaf that is not repeated, decoding only the page they end in. */
  skip(rows: number): void {
    let left = rows;
    while (left > 0 && this.page === undefined) {
      const passed = this.pages.pass(left);
      left -= passed;
      this.unread -= passed;
      if (left > 0) this.page = this.openPage();
    }
    while (left > 0) left -= this.take(this.stage(Math.min(left, READ_AHEAD))).count;
  }

  /** Stages up to `rows` rows, and returns how many the budget allowed: at least one. */
  stage(rows: number): number {
    this.reclaim();
    while (this.wholeRows() < rows) {
      if (this.unread === 0) throw malformed('a column has fewer rows than its row group');
      const size = this.values.size + this.staged * SLOT_BYTES;
      if (size >= this.budget && this.wholeRows() > 0) return this.wholeRows();
      this.decode(this.leaf.repeated > 0 ? READ_AHEAD : rows - this.staged);
    }
    return rows;
  }

  /** Lends the first `rows` staged rows until the next call of `stage`. */
  take(rows: number): Slots {
    const { leaf, repetitions, definitions, values, staged } = this;
    const count = leaf.repeated > 0 ? startOfRow(repetitions, staged, rows) : rows;
    const later =
      leaf.defined > 0 ? countEqual(definitions, count, staged, leaf.defined) : staged - count;
    this.startedRows -= rows;
    this.lent = { count, repetitions, definitions, present: values.count - later, values };
    return this.lent;
  }

  /** Called once the row group's last row was taken. */
  checkEnd(): void {
    if (this.unread > 0 || this.startedRows > 0) {
      throw malformed('a column has more rows than its row group');
    }
  }

  private wholeRows(): number {
    const lastMayGoOn = this.leaf.repeated > 0 && this.unread > 0;
    return lastMayGoOn ? this.startedRows - 1 : this.startedRows;
  }

  private reclaim(): void {
    if (this.lent === undefined) return;
    const { count, present } = this.lent;
    this.repetitions.copyWithin(0, count, this.staged);
    this.definitions.copyWithin(0, count, this.staged);
    this.values.shift(present);
    this.staged -= count;
    this.lent = undefined;
  }

  private decode(wanted: number): void {
    while (this.page === undefined || this.page.unread === 0) this.page = this.openPage();
    const { page } = this;
    const affordable = Math.ceil(this.budget / 2 / ((page.values?.widest ?? 0) + SLOT_BYTES));
    const count = Math.min(wanted, page.unread, affordable);
    this.startedRows += this.decodeRepetitions(page.repetitions, count);
    const present = this.decodeDefinitions(page.definitions, count);
    if (present > 0) {
      if (page.values === undefined) throw endsEarly();
      page.values.read(this.values, present);
    }
    this.staged += count;
    this.unread -= count;
    page.unread -= count;
  }

  /** Returns how many rows start in the next `count` slots. */
  private decodeRepetitions(decoder: HybridDecoder, count: number): number {
    const { repeated } = this.leaf;
    if (repeated === 0) return count;
    const [start, end] = [this.staged, this.staged + count];
    const levels = (this.repetitions = withRoom(this.repetitions, end, this.allocator));
    decoder.read(levels, start, end);
    checkLevels(levels, start, end, repeated);
    if (levels[0] !== 0) throw malformed('a column starts in the middle of a row');
    return countEqual(levels, start, end, 0);
  }

  /** Returns how many of the next `count` slots have a value. */
  private decodeDefinitions(decoder: HybridDecoder, count: number): number {
    const { defined } = this.leaf;
    if (defined === 0) return count;
    const [start, end] = [this.staged, this.staged + count];
    const levels = (this.definitions = withRoom(this.definitions, end, this.allocator));
    const allPresent = decoder.repeats(defined, count);
    decoder.read(levels, start, end);
    if (allPresent) return count;
    checkLevels(levels, start, end, defined);
    return countEqual(levels, start, end, defined);
  }

  /** Undefined if the page was a dictionary. */
  private openPage(): OpenPage | undefined {
    const { leaf } = this;
    this.pageArena.reset();
    const page = this.pages.next(this.pageArena);
    if (page.isDictionary) {
      if (this.dictionary) throw malformed('a column has two dictionaries');
      this.dictionary = new Dictionary(leaf, page);
      return undefined;
    }
    if (page.count > this.unread) throw malformed('a page holds more values than its column');
    return {
      repetitions: new HybridDecoder(page.repetitions, bitsFor(leaf.repeated)),
      definitions: new HybridDecoder(page.definitions, bitsFor(leaf.defined)),
      values: page.values.length > 0 ? this.decoderOf(page) : undefined,
      unread: page.count,
    };
  }

  private decoderOf(page: Page): Decoder {
    if (!usesDictionary(page)) return decoderFor(this.leaf, page);
    if (this.dictionary === undefined) throw malformed('a column lacks its dictionary');
    return this.dictionary.decoder(page);
  }
}

function checkLevels(levels: Int32Array, start: number, end: number, max: number): void {
  for (let i = start; i < end; i++) {
    if (levels[i] > max) throw malformed('a value is nested deeper than its column');
  }
}

function countEqual(levels: Int32Array, start: number, end: number, level: number): number {
  let count = 0;
  for (let i = start; i < end; i++) count += Number(levels[i] === level);
  return count;
}

function startOfRow(repetitions: Int32Array, end: number, row: number): number {
  for (let slot = 0, seen = 0; slot < end; slot++) {
    if (repetitions[slot] === 0 && seen++ === row) return slot;
  }
  return end;
}
