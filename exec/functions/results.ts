/** Gathers what a function returns into batches: real columns with a schema, live values without. */
import { LIVE } from '../../planner/types/data-type.js';
import type { RowType } from '../../planner/types/row-type.js';
import { type Batch, makeColumn, storageOf } from '../columns/column.js';
import { batchesIn } from '../formats/arrow/detect.js';
import { Metronome } from '../metronome.js';
import type { Settings } from '../settings.js';
import { awaiting, isThenable, type Stream, TICK } from '../stream.js';
import { snapshot } from '../values/copy.js';
import { RowBuilder } from '../values/row-builder.js';
import { roughBytes } from '../values/weigh.js';
import { NotIterable } from './blame.js';
import { PairBuilder } from './pair-builder.js';

/** The batches that a value stands for, or nothing if it is a row. */
export type BatchImporter = (
  value: unknown,
  row: RowType,
  settings: Settings,
) => Iterable<Batch> | undefined;

/** The first batches are small, so that `first()` does not wait for thousands of rows. */
const FIRST_BATCH_ROWS = 1;
/** More live values than this would outlast the young generation. */
const MAX_LIVE_ROWS = 4096;
/** Rows may suddenly grow large, unless all their columns have a fixed width. */
const UNWEIGHED_ROWS = { fixed: 1024, varying: 8, live: 32 };
const FEW = 16;

export class Results {
  /** Whether it is time to flush. */
  full: boolean = false;
  /** The rows added so far, over all batches. */
  total: number = 0;
  /** Set if the results are an Rdd's pairs. */
  readonly pairs: PairBuilder | undefined;
  private readonly builder: RowBuilder | PairBuilder | undefined;
  private readonly isLive: boolean;
  private readonly unweighedRows: number;
  private readonly metronome: Metronome = new Metronome();
  private values: unknown[] = [];
  private length: number = 0;
  private maxRows: number = FIRST_BATCH_ROWS;
  private weighAt: number = 1;
  /** Batches that the function yielded, which follow the rows gathered so far. */
  private imported: Iterable<Batch> | undefined;

  constructor(
    private readonly row: RowType,
    private readonly settings: Settings,
    private readonly importer?: BatchImporter,
  ) {
    this.isLive = row.fields.at(-1)?.type.kind === 'live';
    this.pairs = this.isLive && row.form === 'tuple' ? new PairBuilder(row.fields[0]) : undefined;
    this.builder = this.isLive ? this.pairs : new RowBuilder(row);
    const isFixed = row.fields.every(({ type }) => storageOf(type).width > 0);
    this.unweighedRows = UNWEIGHED_ROWS[this.isLive ? 'live' : isFixed ? 'fixed' : 'varying'];
  }

  /** The value is copied at once, so the function may go on to change it. */
  add(value: unknown): void {
    if (this.importer && (this.imported = this.importer(value, this.row, this.settings))) {
      this.full = true;
      return;
    }
    if (this.builder) this.builder.append(value);
    else this.values.push(snapshot(value));
    this.total++;
    if (++this.length >= this.weighAt) this.weigh(value);
  }

  /** Whether a slow function has run long enough for the stream to tick. Ask once for each call. */
  isSlow(): boolean {
    return this.metronome.isDue();
  }

  /** Spares a per-row function the cost of `addAll`. Returns false if it added nothing. */
  addFew(returned: unknown): boolean {
    if (this.full || !Array.isArray(returned) || returned.length > FEW) return false;
    for (let i = 0; i < returned.length; i++) this.add(returned[i]);
    return true;
  }

  /** Takes an iterable, an async iterable or a promise of either, and yields as batches fill. */
  *addAll(returned: unknown): Stream {
    const items: unknown = isThenable(returned) ? yield* awaiting(returned) : returned;
    if (typeof items !== 'object' || items === null || items instanceof String) {
      throw new NotIterable(items);
    }
    if (Symbol.iterator in items) {
      // A returned Arrow table is iterable too, but stands for its batches.
      for (const value of this.importer && batchesIn(items)
        ? [items]
        : (items as Iterable<unknown>)) {
        this.add(value);
        if (this.full) yield* this.flush();
        else if (this.isSlow()) yield TICK;
      }
      if (this.full) yield* this.flush();
    } else if (Symbol.asyncIterator in items) {
      yield* this.addAsync((items as AsyncIterable<unknown>)[Symbol.asyncIterator]());
    } else {
      throw new NotIterable(items);
    }
  }

  *flush(): Stream {
    const { imported, length } = this;
    const batch = this.clear();
    yield length > 0 ? batch : TICK;
    for (const given of imported ?? []) {
      this.total += given.length;
      yield given;
    }
  }

  /** Starts afresh, and returns what had been gathered. */
  clear(): Batch {
    const { length, values: objects } = this;
    const most = Math.min(this.settings.batchRows, this.isLive ? MAX_LIVE_ROWS : Infinity);
    if (length > 0) this.maxRows = Math.min(this.maxRows * 2, most);
    this.full = false;
    this.imported = undefined;
    this.values = [];
    this.length = 0;
    this.weighAt = 1;
    return this.builder?.finish() ?? { length, columns: [makeColumn(LIVE, length, { objects })] };
  }

  private *addAsync(iterator: AsyncIterator<unknown>): Stream {
    let done = false;
    const fill = async (): Promise<void> => {
      while (!done && !this.full) {
        const step = await iterator.next();
        if (step.done) done = true;
        else if (!done) this.add(step.value);
      }
    };
    try {
      while (!done) {
        yield* awaiting(fill());
        if (this.full) yield* this.flush();
      }
    } finally {
      // Nobody is left to wait for its cleanup, or to hear of an error in it.
      if (!done) Promise.resolve(iterator.return?.()).catch(() => undefined);
      done = true;
    }
  }

  /** Looks at the size only now and then, and more often as the batch nears its limit. */
  private weigh(latest: unknown): void {
    const { length, maxRows } = this;
    const bytes = this.builder ? this.builder.bytes : roughBytes(latest) * length;
    const room = Math.min(maxRows, (this.settings.batchBytes / bytes) * length) - length;
    this.full = room < 1;
    this.weighAt = length + Math.min(Math.ceil(room / 2), this.unweighedRows);
  }
}
