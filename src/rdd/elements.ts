import { z } from 'zod';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import type { RowMethod } from '../../planner/logical/user-function.js';
import { checked, optionsOf, Partitions } from '../arguments.js';
import type { Rows } from '../dataset/groups.js';
import type { Inferred, Many } from '../dataset/results.js';
import { sortKeyFunction, userFunction } from '../portable.js';
import { Collection } from './collection.js';
import { type PartitionOptions, placementOf } from './partitioner.js';
import { asKeys, calling, combined, keysOf, stepped } from './queries.js';
import type { Rdd } from './rdd.js';
import { sizesOf } from './sizes.js';

/** What `sortBy` and `sortByKey` take. */
export interface SortOptions {
  /** True by default. */
  readonly ascending?: boolean;
  /** As many as there are now, by default. */
  readonly partitions?: number;
}

const Sort = z.strictObject({
  ascending: z.boolean().default(true),
  partitions: Partitions.optional(),
});

/** The steps that take elements of any kind. */
export abstract class Elements<T> extends Collection<T> {
  /** One result for each element. The function may be async. */
  map<U extends Inferred>(fn: (element: T) => U): Rdd<Awaited<U>> {
    return this.#mapped('map', fn);
  }

  /** Any number of results for each element. */
  flatMap<U extends Inferred>(fn: (element: T) => Many<U>): Rdd<U> {
    return this.#mapped('flatMap', fn);
  }

  /** Calls the function once for each partition, empty ones too. */
  mapPartitions<U extends Inferred>(fn: (elements: Rows<T>) => Many<U>): Rdd<U> {
    return this.#mapped('mapPartitions', fn);
  }

  /** As `mapPartitions`, with the number of the partition. */
  mapPartitionsWithIndex<U extends Inferred>(
    fn: (index: number, elements: Rows<T>) => Many<U>,
  ): Rdd<U> {
    return this.#mapped('mapPartitionsWithIndex', fn);
  }

  /** Keeps the elements for which the function returns something true. */
  filter<U extends T>(condition: (element: T) => element is U): Rdd<U>;
  filter(condition: (element: T) => unknown): Rdd<T>;
  filter(condition: unknown): unknown {
    const fn = userFunction(condition, 'filter');
    return this.derive('filter', { kind: 'filterRows', input: this.query, fn });
  }

  /** Pairs each element with a key. */
  keyBy<K extends Inferred>(fn: (element: T) => K): Rdd<[K, T]> {
    return this.derive('keyBy', stepped(this.query, calling('keyBy', 'keyBy', [fn])));
  }

  /** These partitions, then those of `other`. Duplicates stay. */
  union<U>(other: Collection<U>): Rdd<T | U> {
    const inputs = this.queriesWith([other], 'union').flatMap((query) =>
      query.kind === 'concat' ? query.inputs : [query],
    );
    return this.derive('union', { kind: 'concat', inputs }, [other]);
  }

  /** Each value once. */
  distinct(options?: PartitionOptions<T>): Rdd<T> {
    const method = 'distinct';
    const placement = placementOf(options, method);
    const pairs = combined(asKeys(this.query, method), routine('first', method), placement);
    return this.derive(method, keysOf(pairs));
  }

  /** Deals the elements out over this many partitions. */
  repartition(partitions: number): Rdd<T> {
    const count = checked(Partitions, partitions, 'count for repartition');
    return this.derive(`repartition(${count})`, this.dataset.repartition(count).query);
  }

  /** Joins neighbouring partitions until there are at most this many, with no shuffle. */
  coalesce(partitions: number): Rdd<T> {
    const { query } = this.dataset.coalesce(partitions);
    return this.derive(`coalesce(${partitions})`, query);
  }

  /** Sorts by what the function returns. An array is a tuple. Ties keep their order. */
  sortBy(fn: (element: T) => unknown, options?: SortOptions): Rdd<T> {
    return this.derive('sortBy', this.sorted('sortBy', options, fn));
  }

  /** A collection whose first action stores the elements, in memory or on disk, for later ones. */
  cache(): Rdd<T> {
    return this.derive('cache', this.dataset.cache().query);
  }

  /** Frees what `cache` stored, and returns the elements without it. */
  unpersist(): Rdd<T> {
    return this.derive('unpersist', this.dataset.unpersist().query);
  }

  /** The same elements, of which no more than this many partitions are computed at once. */
  batch(partitionsPerBatch: number): Rdd<T> {
    const size = checked(z.int().min(1), partitionsPerBatch, 'count of partitions for batch');
    return this.derive(`batch(${size})`, { kind: 'throttle', input: this.query, size });
  }

  /** As `count`, but counts only once. A union remembers the sizes of its parts too. */
  async size(options?: ActionOptions): Promise<number> {
    return (await sizesOf([this], this.dataset.engine, 'size', options))[0];
  }

  /** @internal */
  sorted(method: 'sortBy' | 'sortByKey', options: unknown, given?: unknown): Query {
    const { ascending, partitions } = optionsOf(Sort, options, method);
    const ofKeys = method === 'sortByKey';
    const by = { fn: ofKeys ? undefined : sortKeyFunction(given, method), descending: !ascending };
    return { kind: 'sortElements', input: this.query, by, ofKeys, partitions };
  }

  #mapped<U>(method: RowMethod, given: unknown): Rdd<U> {
    const fn = userFunction(given, method);
    return this.derive(method, { kind: 'mapRows', input: this.query, method, fn });
  }
}
