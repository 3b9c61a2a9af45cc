import { z } from 'zod';
import type { JoinFlags } from '../../exec/collections/groups.js';
import { canonicalBytes } from '../../exec/values/by-value.js';
import type { Arrange } from '../../planner/logical/collections.js';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import { checked, clone, Count, optionsOf } from '../arguments.js';
import type { Inferred, Many } from '../dataset/results.js';
import { userFunction } from '../portable.js';
import type { Collection, Pair } from './collection.js';
import { Elements, type SortOptions } from './elements.js';
import { type GridSums, gridSums } from './grid.js';
import {
  type Partitioner,
  partitionerOf,
  type PartitionOptions,
  placementOf,
  Placing,
} from './partitioner.js';
import { byKey, calling, combined, keysOf, valuesOf } from './queries.js';
import type { Rdd } from './rdd.js';

/** Pairs are what a method is called on, so that the compiler refuses it for other elements. */
export type Pairs<K, V> = Collection<Pair<K, V>>;

/** Infers `[0, 0]` as a tuple, and 0 as a number, whether it is given or a function returns it. */
export type State<U> = U | [never];

type ValuesOfEach<Others> = {
  -readonly [I in keyof Others]: Others[I] extends Pairs<unknown, infer V> ? V[] : never;
};

const Sample = Placing.extend({ seed: z.int().optional() });

/** The steps that take `[key, value]` pairs. Values reach each key in the order of the elements. */
export abstract class PairSteps<T> extends Elements<T> {
  /** The key of each pair. */
  keys<K, V>(this: Pairs<K, V>): Rdd<K> {
    return this.derive('keys', keysOf(this.query));
  }

  /** The value of each pair. */
  values<K, V>(this: Pairs<K, V>): Rdd<V> {
    return this.derive('values', valuesOf(this.query));
  }

  /** Replaces each value. Keys stay in their partitions. The function may be async. */
  mapValues<K, V, W extends Inferred>(
    this: Pairs<K, V>,
    fn: (value: V) => W,
  ): Rdd<[K, Awaited<W>]> {
    return this.derive('mapValues', withValues(this.query, 'mapValues', fn));
  }

  /** Replaces each value with any number of others. Keys stay in their partitions. */
  flatMapValues<K, V, W extends Inferred>(
    this: Pairs<K, V>,
    fn: (value: V) => Many<W>,
  ): Rdd<[K, W]> {
    return this.derive('flatMapValues', withValues(this.query, 'flatMapValues', fn));
  }

  /** Each key with an array of its values, which must fit in memory. `groupSort` streams them. */
  groupByKey<K, V>(this: Pairs<K, V>, options?: PartitionOptions<K>): Rdd<[K, V[]]> {
    return grouped(this, [], routine('toArray', 'groupByKey'), options);
  }

  /** Combines each key's values with an associative function. */
  reduceByKey<K, V>(
    this: Pairs<K, V>,
    op: (a: V, b: V) => State<V>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, V]> {
    return combine(this, calling('reduce', 'reduceByKey', [op]), options);
  }

  /** As `reduceByKey`. A key may start from a copy of `zero` many times, so it must be neutral. */
  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    op: (a: V, b: V) => State<V>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, V]> {
    const args = [clone(zero, 'The zero of foldByKey')];
    return combine(this, calling('aggregate', 'foldByKey', [op, op], args), options);
  }

  /** As `foldByKey`, for a result of another type. Both functions may change their first argument. */
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: State<U>,
    add: (state: U, value: V) => State<U>,
    merge: (a: U, b: U) => State<U>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, U]> {
    const args = [clone(zero, 'The zero of aggregateByKey')];
    return combine(this, calling('aggregate', 'aggregateByKey', [add, merge], args), options);
  }

  /** As `aggregateByKey`, with a state that is made from a first value. */
  combineByKey<K, V, U>(
    this: Pairs<K, V>,
    create: (value: V) => State<U>,
    add: (state: U, value: V) => State<U>,
    merge: (a: U, b: U) => State<U>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, U]> {
    return combine(this, calling('combine', 'combineByKey', [create, add, merge]), options);
  }

  /** Each key's greatest value, in the order that `sortBy` uses. */
  maxByKey<K, V>(this: Pairs<K, V>, options?: PartitionOptions<K>): Rdd<[K, V]> {
    return combine(this, routine('max', 'maxByKey'), options);
  }

  /** Each key's least value. */
  minByKey<K, V>(this: Pairs<K, V>, options?: PartitionOptions<K>): Rdd<[K, V]> {
    return combine(this, routine('min', 'minByKey'), options);
  }

  /** The sum of each key's values. */
  sumByKey<K, V extends number | bigint>(
    this: Pairs<K, V>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, V extends bigint ? bigint : number]> {
    return combine(this, routine('sum', 'sumByKey'), options);
  }

  /** Each key with its first `max` values. */
  cappedGroupByKey<K, V>(
    this: Pairs<K, V>,
    max: number,
    options?: PartitionOptions<K>,
  ): Rdd<[K, V[]]> {
    const args = [checked(Count, max, 'max for cappedGroupByKey')];
    return combine(this, routine('capped', 'cappedGroupByKey', [], args), options);
  }

  /** Each key with `count` of its values, all equally likely. A seed repeats for like partitions. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    count: number,
    options?: PartitionOptions<K> & Readonly<{ seed?: number }>,
  ): Rdd<[K, V[]]> {
    const method = 'sampleByKey';
    const { seed = Math.floor(Math.random() * 2 ** 32), ...rest } = optionsOf(
      Sample,
      options,
      method,
    );
    const args = [checked(Count, count, `count for ${method}`), seed];
    return combine(this, routine('sample', method, [], args), rest);
  }

  /** For `[[row, column], value]`: each cell's sum with all cells at or past its row and column. */
  prefixSum2D(this: Pairs<readonly number[], number>): GridSums {
    return gridSums(this);
  }

  /** Every pair of a value here and a value of `other` with an equal key. Null equals null. */
  join<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V, W]]> {
    return grouped(this, [other], joining('join', false, false), options);
  }

  /** As `join`, and a value here that has no match is paired with `undefined`. */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V, W | undefined]]> {
    return grouped(this, [other], joining('leftOuterJoin', true, false), options);
  }

  /** As `join`, and a value of `other` that has no match is paired with `undefined`. */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V | undefined, W]]> {
    return grouped(this, [other], joining('rightOuterJoin', false, true), options);
  }

  /** As `join`, and any value that has no match is paired with `undefined`. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V | undefined, W | undefined]]> {
    return grouped(this, [other], joining('fullOuterJoin', true, true), options);
  }

  /** The pairs whose keys `other` lacks. */
  subtractByKey<K, V>(
    this: Pairs<K, V>,
    other: Pairs<K, unknown>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, V]> {
    const method = 'subtractByKey';
    const placement = { ...placementOf(options, method), followsFirst: true };
    const query = byKey(this.queriesWith([other], method), routine('subtract', method), placement);
    return this.derive(method, query, [other]);
  }

  /** Each key of any input, with an array of values from each. */
  cogroup<K, V, const Others extends readonly Pairs<K, unknown>[]>(
    this: Pairs<K, V>,
    others: Others,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V[], ...ValuesOfEach<Others>]]>;
  cogroup<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    options?: PartitionOptions<K>,
  ): Rdd<[K, [V[], W[]]]>;
  cogroup(others: Collection<unknown> | Collection<unknown>[], options?: unknown): unknown {
    return grouped(this, [others].flat(), routine('toArrays', 'cogroup'), options);
  }

  /** Moves pairs to their keys' partitions, unless they are known to be there. */
  partitionBy<K, V>(this: Pairs<K, V>, partitioner: Partitioner<K>): Rdd<[K, V]> {
    return arranged(this, 'partitionBy', partitioner, 'anywhere');
  }

  /** As `partitionBy`, and sorts each partition by key. Ties keep their order. */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    partitioner: Partitioner<K>,
  ): Rdd<[K, V]> {
    return arranged(this, 'repartitionAndSortWithinPartitions', partitioner, 'sorted');
  }

  /** Sorts by key. Ties keep their order. */
  sortByKey<K, V>(this: Pairs<K, V>, options?: SortOptions): Rdd<[K, V]>;
  sortByKey(options?: SortOptions): unknown {
    return this.derive('sortByKey', this.sorted('sortByKey', options));
  }

  /** Keeps the pairs whose keys lie from `low` to `high`, both included. */
  filterByRange<K, V>(this: Pairs<K, V>, low: NoInfer<K>, high: NoInfer<K>): Rdd<[K, V]> {
    return this.derive('filterByRange', keysBetween(this.query, low, high, 'filterByRange'));
  }
}

/** @internal */
export function keysBetween(input: Query, low: unknown, high: unknown, method: string): Query {
  const bounds = clone([low, high], `A key given to ${method}`);
  // What cannot be a key is refused now, and not at the first element.
  canonicalBytes(bounds);
  return { kind: 'pairSteps', input, routine: routine('keysBetween', method, [], bounds) };
}

/** @internal */
export function withValues(
  input: Query,
  name: 'mapValues' | 'flatMapValues' | 'mapKeyValuesToValues',
  fn: unknown,
): Query {
  const method = name === 'flatMapValues' ? 'flatMap' : 'map';
  const seesKey = name === 'mapKeyValuesToValues';
  return { kind: 'mapValues', input, method, fn: userFunction(fn, name), seesKey };
}

/** @internal */
export function joining(
  method: string,
  left: boolean,
  right: boolean,
  buffered: 0 | 1 = 1,
): Routine {
  const flags: JoinFlags = { keeps: [left, right], buffered };
  return routine('join', method, [], [flags]);
}

function grouped<U>(
  rdd: Collection<unknown>,
  others: readonly Collection<unknown>[],
  routine: Routine,
  options: unknown,
): Rdd<U> {
  const { method } = routine;
  const query = byKey(rdd.queriesWith(others, method), routine, placementOf(options, method));
  return rdd.derive(method, query, others);
}

function combine<U>(rdd: Collection<unknown>, combiner: Routine, options: unknown): Rdd<U> {
  const { method } = combiner;
  return rdd.derive(method, combined(rdd.query, combiner, placementOf(options, method)));
}

function arranged<U>(
  rdd: Collection<unknown>,
  method: string,
  partitioner: unknown,
  keys: Arrange['keys'],
): Rdd<U> {
  const placement = { partitioner: partitionerOf(partitioner, method) };
  return rdd.derive(method, { kind: 'arrange', input: rdd.query, placement, keys });
}
