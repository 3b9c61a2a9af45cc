import { Engine } from '../exec/embedded/engine.js';
import type { ActionOptions } from '../exec/runtime/job.js';
import { type Settings, settingsFor } from '../exec/settings.js';
import { sparkBackend } from '../exec/spark/backend.js';
import type { Remote } from '../exec/spark/remote.js';
import type { DeclaredSchema, Query, SourceSpec } from '../planner/logical/query.js';
import { checked, clone, Count, invalid, Partitions } from './arguments.js';
import type { Row } from './column/typing.js';
import { type DataFrame, Dataset } from './dataset/dataset.js';
import type { Accepted, Inferred, ResultOf, RowOf, SchemaOptions } from './dataset/results.js';
import { scalarFunction } from './functions/scalar-function.js';
import type { UdfOptions } from './functions/udf.js';
import { INSPECT, inspectSession } from './inspect.js';
import type { Path } from './io/paths.js';
import { Reader } from './io/reader.js';
import { type AnyFunction, userFunction } from './portable.js';
import type { Collection } from './rdd/collection.js';
import {
  type SequenceFileOptions,
  sequenceFileQuery,
  type TextFileOptions,
  textFileQuery,
} from './rdd/files.js';
import { Rdd } from './rdd/rdd.js';
import { sizesOf } from './rdd/sizes.js';
import { type Schema, schemaIn } from './schema/declare.js';
import { limitsFrom, remoteFrom, type SessionOptions } from './session-options.js';
import { execute } from './sql/execute.js';
import { keyFor, register, registryOf } from './sql/names.js';
import { parseSql } from './sql/parse.js';
import { sqlOf, type SqlParameters, type SqlValue } from './sql/text.js';

/** Described by shape, so that a table from any copy of apache-arrow fits. */
type ArrowData = Readonly<{ schema: unknown; numRows: number }>;

/** A value that every task may read. */
export type Broadcast<T> = Readonly<{ value: T }>;

/** Owns the threads, the memory budget and the caches that its datasets share. */
export class Session implements AsyncDisposable {
  /** Makes datasets from files. */
  readonly read: Reader;
  readonly #engine: Engine;

  /** @internal */
  constructor(settings: Settings, remote?: Remote) {
    this.#engine = new Engine(
      settings,
      parseSql,
      remote && sparkBackend(remote, settings.timeZone),
    );
    this.read = new Reader(this.#engine);
  }

  /** A dataset of your own rows. They are read once, by the first action, and kept as columns. */
  createDataset<U extends Inferred>(
    rows: Iterable<U> | AsyncIterable<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  createDataset<S extends Schema, const U extends Accepted<S>>(
    rows: Iterable<U> | AsyncIterable<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  createDataset(rows: Iterable<unknown> | AsyncIterable<unknown>, options?: unknown): unknown {
    const isIterable = Symbol.iterator in Object(rows) || Symbol.asyncIterator in Object(rows);
    if (typeof rows !== 'object' || !isIterable) {
      throw invalid('createDataset', 'an array, an iterable or an async iterable', rows);
    }
    const kept = Array.isArray(rows) ? rows.slice() : rows;
    return this.#source({ format: 'rows', rows: kept }, schemaIn(options, 'createDataset'));
  }

  /** A dataset of an Arrow table, or of record batches. The first action copies them. */
  fromArrow<S extends Schema | undefined = undefined>(
    data: ArrowData | Iterable<ArrowData> | AsyncIterable<ArrowData>,
    options?: SchemaOptions<S>,
  ): Dataset<ResultOf<S, Row>> {
    return this.#source({ format: 'batches', data }, schemaIn(options, 'fromArrow'));
  }

  /** The numbers from 0 up to, but not including, `count`, in the column `id`. */
  range(count: number): Dataset<{ id: number }> {
    return this.#source({ format: 'range', count: checked(Count, count, 'count for range') });
  }

  /** A collection of your own values, cut into even slices: by default, one for each thread. */
  parallelize<T extends Inferred>(items: Iterable<T>, partitions?: number): Rdd<T> {
    if (typeof items !== 'object' || !(Symbol.iterator in Object(items))) {
      throw invalid('parallelize', 'an array or another iterable', items);
    }
    const count = checked(Partitions.optional(), partitions, 'count of partitions for parallelize');
    const spec: SourceSpec = {
      format: 'items',
      items: [...items],
      partitions: count ?? this.#engine.settings.threads,
    };
    return this.#rdd('parallelize', { kind: 'source', spec });
  }

  /** The lines of text files, which may be compressed. */
  textFile(path: Path | readonly Path[], options?: TextFileOptions): Rdd<string> {
    return this.#rdd('textFile', textFileQuery(this.#engine, path, options));
  }

  /** The `[key, value]` records of SequenceFiles, or the elements that `saveAsSequenceFile` wrote. */
  sequenceFile<T = [unknown, unknown]>(
    path: Path | readonly Path[],
    options?: SequenceFileOptions,
  ): Rdd<T> {
    return this.#rdd('sequenceFile', sequenceFileQuery(this.#engine, path, options));
  }

  /** A copy of a value, for closures to use and for portable functions to take as an argument. */
  broadcast<T>(value: T): Broadcast<T> {
    return Object.freeze({ value: clone(value, 'The value of broadcast') });
  }

  /** The size of each collection. Those not yet known are counted in one job. */
  async sizes(rdds: readonly Collection<unknown>[], options?: ActionOptions): Promise<number[]> {
    return sizesOf(rdds, this.#engine, 'sizes', options);
  }

  /** The sum of `sizes`. */
  async total(rdds: readonly Collection<unknown>[], options?: ActionOptions): Promise<number> {
    const sizes = await sizesOf(rdds, this.#engine, 'total', options);
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  /**
   * A query in Spark SQL, which sees the views and functions that exist now. Values go in as
   * `:name` or `?` parameters, or as the `${value}` of a template. They never become text.
   */
  sql<T = Row>(text: string, parameters?: SqlParameters): Dataset<T>;
  sql<T = Row>(text: TemplateStringsArray, ...values: SqlValue[]): Dataset<T>;
  sql(text: unknown, ...rest: unknown[]): unknown {
    return new Dataset(this.#engine, sqlOf(this.#engine, 'sql', text, rest));
  }

  /** Runs statements such as CREATE TEMPORARY VIEW. If the last is a query, gives its dataset. */
  execute(text: string, parameters?: SqlParameters): Promise<DataFrame>;
  execute(text: TemplateStringsArray, ...values: SqlValue[]): Promise<DataFrame>;
  async execute(text: unknown, ...rest: unknown[]): Promise<DataFrame> {
    const engine = this.#engine;
    return new Dataset(engine, await execute(sqlOf(engine, 'execute', text, rest), engine));
  }

  /** The dataset of a view. */
  table<T = Row>(name: string): Dataset<T> {
    const view = registryOf(this.#engine).views.get(keyFor(name, 'table'));
    // An unknown name is an error of the first action, as it is in SQL.
    if (!view) return this.sql(`TABLE \`${name.replaceAll('`', '``')}\``);
    return new Dataset(this.#engine, view);
  }

  /** Lets SQL call a function, which may be portable. It is called for nulls too. */
  registerFunction(name: string, fn: AnyFunction, options: UdfOptions<string | Schema>): void {
    const method = 'registerFunction';
    register(this.#engine, 'scalars', keyFor(name, method), scalarFunction(fn, options, method));
  }

  /**
   * Lets SQL call a function such as `flatMapSortedGroups` takes:
   * `SELECT * FROM name(TABLE(t) PARTITION BY key ORDER BY time)`.
   */
  registerGroupFunction(name: string, fn: AnyFunction, options?: SchemaOptions<Schema>): void {
    const method = 'registerGroupFunction';
    const entry = { fn: userFunction(fn, method), schema: schemaIn(options, method) };
    register(this.#engine, 'groupFunctions', keyFor(name, method), entry);
  }

  /** Stops running actions, and releases threads, memory and temporary files. */
  close(): Promise<void> {
    return this.#engine.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal What `console.log` prints. */
  [INSPECT](): string {
    return inspectSession(this.#engine);
  }

  #rdd<T>(method: string, query: Query): Rdd<T> {
    return new Rdd(new Dataset(this.#engine, query), { method, parents: [] });
  }

  #source<T>(spec: SourceSpec, schema?: DeclaredSchema): Dataset<T> {
    return new Dataset(this.#engine, { kind: 'source', spec, schema });
  }
}

/** Starts a session. One that is never closed does not keep the process alive. */
export function createSession(options?: SessionOptions): Session {
  // An error about the options would quote them, token and all.
  if (typeof options === 'string' && /^sc:/i.test(options))
    throw invalid('createSession', "options, as in { remote: 'sc://host:15002' }", 'sc://...');
  return new Session(settingsFor(limitsFrom(options)), remoteFrom(options));
}
