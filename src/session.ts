import { Engine } from '../exec/embedded/engine.js';
import { type Settings, settingsFor } from '../exec/settings.js';
import type { DeclaredSchema, SourceSpec } from '../planner/logical/query.js';
import { checked, Count, invalid } from './arguments.js';
import type { Row } from './column/typing.js';
import { Dataset } from './dataset/dataset.js';
import type { Accepted, Inferred, ResultOf, RowOf, SchemaOptions } from './dataset/results.js';
import { Reader } from './io/reader.js';
import { type Schema, schemaIn } from './schema/declare.js';
import { limitsFrom, type SessionOptions } from './session-options.js';

/** Described by shape, so that a table from any copy of apache-arrow fits. */
type ArrowData = Readonly<{ schema: unknown; numRows: number }>;

/** Owns the threads, the memory budget and the caches that its datasets share. */
export class Session implements AsyncDisposable {
  /** Makes datasets from files. */
  readonly read: Reader;
  readonly #engine: Engine;

  /** @internal */
  constructor(settings: Settings) {
    this.#engine = new Engine(settings);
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
    return this.#source({ format: 'arrow', data }, schemaIn(options, 'fromArrow'));
  }

  /** The numbers from 0 up to, but not including, `count`, in the column `id`. */
  range(count: number): Dataset<{ id: number }> {
    return this.#source({ format: 'range', count: checked(Count, count, 'count for range') });
  }

  /** Stops running actions, and releases threads, memory and temporary files. */
  close(): Promise<void> {
    return this.#engine.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #source<T>(spec: SourceSpec, schema?: DeclaredSchema): Dataset<T> {
    return new Dataset(this.#engine, { kind: 'source', spec, schema });
  }
}

/** Starts a session. One that is never closed does not keep the process alive. */
export function createSession(options?: SessionOptions): Session {
  return new Session(settingsFor(limitsFrom(options)));
}
