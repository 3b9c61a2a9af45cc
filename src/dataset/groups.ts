import type { RecordBatch } from 'apache-arrow';
import { z } from 'zod';
import type { DeclaredSchema, Grouping } from '../../planner/logical/query.js';
import type { GroupConsumer } from '../../planner/logical/user-function.js';
import { invalid, optionsOf } from '../arguments.js';
import type { Row } from '../column/typing.js';
import { userFunction } from '../portable.js';
import { declareSchema, type Schema, schemaIn, SchemaOption } from '../schema/declare.js';
import type { Dataset } from './dataset.js';
import type { Accepted, Inferred, Many, RowOf, SchemaOptions } from './results.js';

/** A group's rows, in order. It can be read once, and only until the function has finished. */
export type Rows<T> = IterableIterator<T>;

export interface StateOptions<State, U, S extends Schema | undefined> extends SchemaOptions<S> {
  /** Called at the end of each group, to emit what the state still holds. */
  readonly finish?: (state: State) => Many<U>;
}

const State = z.strictObject({ schema: SchemaOption, finish: z.unknown().optional() });

type RowsOfEach<Others> = {
  [I in keyof Others]: Others[I] extends Groups<unknown, infer T> ? Rows<T> : never;
};
type Cogrouping<K, T, Others extends readonly Groups<unknown, unknown>[], U> = (
  key: K | Others[number]['types']['key'],
  rows: Rows<T>,
  ...otherRows: RowsOfEach<Others>
) => Many<U>;
type RowsOrBatches<U> = U extends RecordBatch ? Row : U;

/** A dataset and a way to group it. */
export abstract class Groups<K, T> {
  /** For the compiler only. */
  declare readonly types: Readonly<{ key: K; row: T }>;
  readonly #dataset: Dataset<T>;
  readonly #grouping: Grouping;

  /** @internal */
  constructor(dataset: Dataset<T>, grouping: Grouping) {
    this.#dataset = dataset;
    this.#grouping = grouping;
  }

  /** @internal */
  protected consume<U>(
    consumer: GroupConsumer,
    schema: DeclaredSchema | undefined,
    others: readonly Groups<unknown, unknown>[] = [],
  ): Dataset<U> {
    const { engine } = this.#dataset;
    const isGroups = (other: unknown): boolean =>
      other instanceof Groups && other.#dataset.engine === engine;
    if (!Array.isArray(others) || !others.every(isGroups)) {
      throw invalid(consumer.method, 'an array of groups from the same session', others);
    }
    const sides: readonly Groups<unknown, unknown>[] = [this, ...others];
    const inputs = sides.map((side) => side.#dataset.query);
    const groupings = sides.map((side) => side.#grouping);
    return this.#dataset.derive({ kind: 'mapGroups', inputs, groupings, consumer, schema });
  }

  /** @internal */
  protected consumeRows<U>(
    method: string,
    fn: unknown,
    options: unknown,
    others?: readonly Groups<unknown, unknown>[],
  ): Dataset<U> {
    const consumer = { kind: 'rows', method, fn: userFunction(fn, method) } as const;
    return this.consume(consumer, schemaIn(options, method), others);
  }
}

/** Rows grouped by a key and ordered within each group. No group is ever held whole. */
export class SortedGroups<K, T> extends Groups<K, T> {
  /** Calls the function once for each key, with that key's rows in order. */
  flatMapSortedGroups<U extends Inferred>(
    fn: (key: K, rows: Rows<T>) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  flatMapSortedGroups<S extends Schema, const U extends Accepted<S>>(
    fn: (key: K, rows: Rows<T>) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  flatMapSortedGroups(fn: unknown, options?: unknown): unknown {
    return this.consumeRows('flatMapSortedGroups', fn, options);
  }

  /** Makes a fresh state for each key, and calls `step` with it for each row in order. */
  flatMapSortedGroupsWithState<State, U extends Inferred, Last extends Inferred = never>(
    init: (key: K) => State | Promise<State>,
    step: (state: State, row: T) => Many<U>,
    options?: StateOptions<State, Last, undefined>,
  ): Dataset<U | Last>;
  flatMapSortedGroupsWithState<
    State,
    S extends Schema,
    const U extends Accepted<S>,
    const Last extends Accepted<S>,
  >(
    init: (key: K) => State | Promise<State>,
    step: (state: State, row: T) => Many<U>,
    options: StateOptions<State, Last, S>,
  ): Dataset<RowOf<S>>;
  flatMapSortedGroupsWithState(init: unknown, step: unknown, options?: unknown): unknown {
    const method = 'flatMapSortedGroupsWithState';
    const { schema, finish } = optionsOf(State, options, method);
    const consumer: GroupConsumer = {
      kind: 'state',
      method,
      init: userFunction(init, method),
      fn: userFunction(step, method),
      finish: finish === undefined ? undefined : userFunction(finish, `finish in ${method}`),
    };
    return this.consume(consumer, declareSchema(schema));
  }

  /** Gives each group as Arrow record batches, which are safe to keep. It may yield rows or batches. */
  flatMapSortedBatches<U extends Inferred>(
    fn: (key: K, batches: IterableIterator<RecordBatch>) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<RowsOrBatches<U>>;
  flatMapSortedBatches<S extends Schema, const U extends Accepted<S> | RecordBatch>(
    fn: (key: K, batches: IterableIterator<RecordBatch>) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  flatMapSortedBatches(fn: unknown, options?: unknown): unknown {
    const method = 'flatMapSortedBatches';
    return this.consume(
      { kind: 'batches', method, fn: userFunction(fn, method) },
      schemaIn(options, method),
    );
  }

  /** Calls the function once for each key of any side. A side that lacks the key has no rows. */
  cogroupSorted<
    const Others extends readonly SortedGroups<K | null, unknown>[],
    U extends Inferred,
  >(
    others: Others,
    fn: Cogrouping<K, T, Others, U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  cogroupSorted<
    const Others extends readonly SortedGroups<K | null, unknown>[],
    S extends Schema,
    const U extends Accepted<S>,
  >(others: Others, fn: Cogrouping<K, T, Others, U>, options: SchemaOptions<S>): Dataset<RowOf<S>>;
  cogroupSorted(
    others: readonly Groups<unknown, unknown>[],
    fn: unknown,
    options?: unknown,
  ): unknown {
    return this.consumeRows('cogroupSorted', fn, options, others ?? null);
  }
}

/** Rows grouped by a key. Within a group they keep their input order. */
export class KeyedGroups<K, T> extends Groups<K, T> {
  /** Calls the function once for each key, with that key's rows. */
  flatMapGroups<U extends Inferred>(
    fn: (key: K, rows: Rows<T>) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  flatMapGroups<S extends Schema, const U extends Accepted<S>>(
    fn: (key: K, rows: Rows<T>) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  flatMapGroups(fn: unknown, options?: unknown): unknown {
    return this.consumeRows('flatMapGroups', fn, options);
  }

  /** One result for each key, from that key's rows. */
  mapGroups<U extends Inferred>(
    fn: (key: K, rows: Rows<T>) => U,
    options?: SchemaOptions<undefined>,
  ): Dataset<Awaited<U>>;
  mapGroups<S extends Schema, const U extends Accepted<S>>(
    fn: (key: K, rows: Rows<T>) => U | Promise<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  mapGroups(fn: unknown, options?: unknown): unknown {
    const method = 'mapGroups';
    return this.consume(
      { kind: 'one', method, fn: userFunction(fn, method) },
      schemaIn(options, method),
    );
  }

  /** Each key with its rows combined into one, from left to right. */
  reduceGroups(fn: (a: T, b: T) => T): Dataset<[K, T]> {
    const method = 'reduceGroups';
    return this.consume({ kind: 'reduce', method, fn: userFunction(fn, method) }, undefined);
  }

  /** Calls the function once for each key of either side. A side that lacks the key has no rows. */
  cogroup<V, U extends Inferred>(
    other: KeyedGroups<K, V> | readonly [KeyedGroups<K, V>],
    fn: (key: K, rows: Rows<T>, otherRows: Rows<V>) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  cogroup<V, S extends Schema, const U extends Accepted<S>>(
    other: KeyedGroups<K, V> | readonly [KeyedGroups<K, V>],
    fn: (key: K, rows: Rows<T>, otherRows: Rows<V>) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  cogroup(
    other: Groups<K, unknown> | readonly Groups<K, unknown>[],
    fn: unknown,
    options?: unknown,
  ): unknown {
    return this.consumeRows('cogroup', fn, options, [other].flat());
  }
}
