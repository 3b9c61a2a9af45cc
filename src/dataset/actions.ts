import type { RecordBatch, Table } from 'apache-arrow';
import { z } from 'zod';
import type { Engine, ExplainOptions, Scanned } from '../../exec/embedded/engine.js';
import type { Profile } from '../../exec/embedded/profile.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import { type RowReader, rowReader } from '../../exec/values/reader.js';
import type { Query } from '../../planner/logical/query.js';
import { type Field, typeName } from '../../planner/types/data-type.js';
import { ACTION_OPTIONS, actionOptions, checked, Count, optionsOf } from '../arguments.js';
import { INSPECT, inspectQuery } from '../inspect.js';
import { Writer } from '../io/writer.js';
import { drawTable } from './show.js';

/** What `show` takes. */
export interface ShowOptions extends ActionOptions {
  /** 20 by default. */
  readonly rows?: number;
  /** The widest cell, 20 by default. `false` shows every value whole. */
  readonly truncate?: boolean | number;
}

/** A column of a dataset. `type` is Spark's name for it, such as `array<int>`. */
export type ColumnInfo = Readonly<{ name: string; type: string; nullable: boolean }>;

const SHOWN = 20;
const Show = z.strictObject({
  ...ACTION_OPTIONS,
  rows: Count.default(SHOWN),
  truncate: z.union([z.boolean(), Count]).default(true),
});
const Explain = z.strictObject({
  ...ACTION_OPTIONS,
  analyze: z.boolean().optional(),
  format: z.enum(['text', 'html']).optional(),
});
/** Rows are made this many at a time, so that a slow reader holds few. */
const ROWS_AT_ONCE = 1024;

/** The methods of a dataset that run its query. */
export abstract class Actions<T> implements AsyncIterable<T> {
  /** @internal */
  readonly engine: Engine;
  /** @internal */
  readonly query: Query;

  /** @internal */
  constructor(engine: Engine, query: Query) {
    this.engine = engine;
    this.query = query;
  }

  /** Writes the rows to a file, or to a folder of parts. */
  get write(): Writer {
    return new Writer(this.engine, this.query);
  }

  /** All the rows, in an array. */
  async collect(options?: ActionOptions): Promise<T[]> {
    return this.#gather(Infinity, actionOptions(options, 'collect'));
  }

  /** The first `count` rows. The query stops as soon as it has them. */
  async take(count: number, options?: ActionOptions): Promise<T[]> {
    return this.#gather(checked(Count, count, 'count for take'), actionOptions(options, 'take'));
  }

  /** The first row, or `undefined` if there is none. */
  async first(options?: ActionOptions): Promise<T | undefined> {
    return (await this.#gather(1, actionOptions(options, 'first')))[0];
  }

  /** The number of rows. */
  async count(options?: ActionOptions): Promise<number> {
    return this.engine.count(this.query, actionOptions(options, 'count'));
  }

  /** The rows one by one, as `for await` over the dataset gives them, but with options. */
  async *rows(options?: ActionOptions): AsyncGenerator<T, void, void> {
    const checkedOptions = actionOptions(options, 'rows');
    for await (const rows of this.#chunks(Infinity, checkedOptions)) {
      for (const row of rows) {
        checkedOptions.signal?.throwIfAborted();
        yield row;
      }
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<T, void, void> {
    return this.rows();
  }

  /** The rows as Arrow record batches, which are yours to keep. */
  async *batches(options?: ActionOptions): AsyncGenerator<RecordBatch, void, void> {
    const { batchExporter } = await import('../../exec/formats/arrow/export.js');
    let exportBatch;
    for await (const { row, batch } of this.#scanColumns(options, 'batches')) {
      exportBatch ??= batchExporter(row.fields);
      if (batch) yield exportBatch(batch);
    }
  }

  /** All the rows as an Arrow table, which is yours to keep. */
  async toArrow(options?: ActionOptions): Promise<Table> {
    const { batchExporter, tableOf } = await import('../../exec/formats/arrow/export.js');
    const batches: RecordBatch[] = [];
    let fields: readonly Field[] = [];
    let exportBatch;
    for await (const { row, batch } of this.#scanColumns(options, 'toArrow')) {
      exportBatch ??= batchExporter((fields = row.fields));
      if (batch) batches.push(exportBatch(batch));
    }
    return tableOf(fields, batches);
  }

  /** The columns. After a function with no schema, this runs it to find their types. */
  async schema(options?: ActionOptions): Promise<ColumnInfo[]> {
    const fields = await this.engine.schema(this.query, actionOptions(options, 'schema'));
    return fields.map(({ name, type, nullable }) => ({ name, type: typeName(type), nullable }));
  }

  /** Prints the first rows as a table. */
  async show(options?: ShowOptions): Promise<void> {
    const { rows, truncate, ...rest } = optionsOf(Show, options, 'show');
    const width = truncate === true ? SHOWN : Number(truncate);
    const scan = this.engine.scan(this.query, 'values', rest, rows + 1);
    console.log(await drawTable(scan, rows, width, this.engine.settings.timeZone));
  }

  /** The plan, as text or a page. It runs none of your functions, unless it is to `analyze`. */
  async explain(options?: ExplainOptions): Promise<string> {
    return this.engine.explain(this.query, optionsOf(Explain, options, 'explain'));
  }

  /** Runs the query, drops its rows, and says what it took. */
  async profile(options?: ActionOptions): Promise<Profile> {
    return this.engine.profile(this.query, actionOptions(options, 'profile'));
  }

  /** @internal What `console.log` prints. */
  [INSPECT](depth: number | null): string {
    return inspectQuery(this.query, depth);
  }

  #scanColumns(options: unknown, method: string): AsyncIterable<Scanned> {
    return this.engine.scan(this.query, 'columns', actionOptions(options, method));
  }

  async #gather(limit: number, options: ActionOptions): Promise<T[]> {
    const all: T[] = [];
    for await (const rows of this.#chunks(limit, options)) all.push(...rows);
    return all;
  }

  async *#chunks(limit: number, options: ActionOptions): AsyncGenerator<T[], void, void> {
    let left = limit;
    for await (const { row, batch, check } of this.engine.scan(
      this.query,
      'values',
      options,
      limit,
    )) {
      const reader = batch && rowReader(row).bind(batch.columns);
      const end = Math.min(batch?.length ?? 0, left);
      for (let at = 0; at < end; at += ROWS_AT_ONCE) {
        check();
        yield readRows<T>(reader!, at, Math.min(at + ROWS_AT_ONCE, end));
      }
      left -= end;
      if (left === 0) return;
    }
  }
}

function readRows<T>(reader: RowReader, start: number, end: number): T[] {
  const rows: T[] = [];
  for (let row = start; row < end; row++) rows.push(reader.read(row) as T);
  return rows;
}
