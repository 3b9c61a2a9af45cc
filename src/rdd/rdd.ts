/** The two collections that users hold. They share a file because each makes the other. */
import { z } from 'zod';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import { clone, optionsOf } from '../arguments.js';
import type { Rows } from '../dataset/groups.js';
import type { Inferred, Many } from '../dataset/results.js';
import type { Collection } from './collection.js';
import { Ordered } from './ordered.js';
import { joining, type Pairs, type State, withValues } from './pairs.js';
import { byKey, calling } from './queries.js';
import {
  type GroupSortOptions,
  groupSortQuery,
  inOrder,
  sameOrder,
  type ValueOrder,
} from './value-order.js';

/** What the merge joins take. */
export interface MergeOptions {
  /** Holds this side's values of a key, and not the other's, while the rest stream past. */
  readonly bufferLeft?: boolean;
}

const Merge = z.strictObject({ bufferLeft: z.boolean().default(false) });

/** An ordered collection of values, in partitions. It is immutable, and lazy until an action. */
export class Rdd<T> extends Ordered<T> {
  /** Brings each key's values together, in order, to be streamed. By default they keep their order. */
  groupSort<K, V, By = V>(
    this: Pairs<K, V>,
    options?: GroupSortOptions<V, K, By>,
  ): GroupSorted<K, V> {
    return groupSorted(this, options, 'position');
  }

  /** @internal */
  derive<U>(method: string, query: Query, others: readonly Collection<unknown>[] = []): Rdd<U> {
    const parents = [this, ...others].map(({ lineage }) => lineage);
    return new Rdd(this.dataset.derive(query), { method, parents });
  }
}

/** @internal */
export function groupSorted<K, V>(
  rdd: Collection<unknown>,
  options: unknown,
  byDefault: 'value' | 'position',
): GroupSorted<K, V> {
  const { query, order } = groupSortQuery(rdd.query, options, byDefault);
  return new GroupSorted(rdd.derive('groupSort', query), order);
}

/** Pairs whose keys each lie together in one partition. Its own methods keep them so, with no shuffle. */
export class GroupSorted<K, V> extends Rdd<[K, V]> {
  /** Known only until the values change. */
  readonly #order: ValueOrder | undefined;

  /** @internal */
  constructor({ dataset, lineage }: Collection<[K, V]>, order?: ValueOrder) {
    super(dataset, lineage);
    this.#order = order;
  }

  /** Any number of new values for each key. A context is made for each partition, not each key. */
  mapStreamByKey<W extends Inferred>(fn: (values: Rows<V>) => Many<W>): GroupSorted<K, W>;
  mapStreamByKey<C, W extends Inferred>(
    makeContext: () => C,
    fn: (context: C, values: Rows<V>) => Many<W>,
  ): GroupSorted<K, W>;
  mapStreamByKey(...functions: unknown[]): unknown {
    const [name, count] = functions.length > 1 ? ['streamWithContext', 2] : ['stream', 1];
    const given = [functions[0], functions[1]].slice(0, count);
    return this.#byKey(calling(name, 'mapStreamByKey', given));
  }

  /** Folds each key's values in order, from a copy of `zero` that the function may change. */
  foldLeftByKey<W>(zero: State<W>, fn: (state: W, value: V) => State<W>): GroupSorted<K, W> {
    const args = [clone(zero, 'The zero of foldLeftByKey')];
    return this.#byKey(calling('foldLeft', 'foldLeftByKey', [fn], args));
  }

  /** Folds each key's values in order, from the first. */
  reduceLeftByKey(fn: (state: V, value: V) => V): GroupSorted<K, V> {
    return this.#byKey(calling('foldLeft', 'reduceLeftByKey', [fn]));
  }

  /** As `foldLeftByKey`, but gives `zero` and then the state after each value. */
  scanLeftByKey<W>(zero: State<W>, fn: (state: W, value: V) => State<W>): GroupSorted<K, W> {
    const args = [clone(zero, 'The zero of scanLeftByKey')];
    return this.#byKey(calling('scanLeft', 'scanLeftByKey', [fn], args));
  }

  override mapValues<K2, V2, W extends Inferred>(
    this: Pairs<K2, V2>,
    fn: (value: V2) => W,
  ): GroupSorted<K2, Awaited<W>> {
    return new GroupSorted(this.derive('mapValues', withValues(this.query, 'mapValues', fn)));
  }

  override flatMapValues<K2, V2, W extends Inferred>(
    this: Pairs<K2, V2>,
    fn: (value: V2) => Many<W>,
  ): GroupSorted<K2, W> {
    const method = 'flatMapValues';
    return new GroupSorted(this.derive(method, withValues(this.query, method, fn)));
  }

  /** As `mapValues`, for a function that needs the key too. */
  mapKeyValuesToValues<W extends Inferred>(fn: (pair: [K, V]) => W): GroupSorted<K, Awaited<W>> {
    const method = 'mapKeyValuesToValues';
    return new GroupSorted(this.derive(method, withValues(this.query, method, fn)));
  }

  override filter<U extends [K, V]>(
    condition: (pair: [K, V]) => pair is U,
  ): GroupSorted<U[0], U[1]> & Rdd<U>;
  override filter(condition: (pair: [K, V]) => unknown): GroupSorted<K, V>;
  override filter(condition: (pair: [K, V]) => unknown): unknown {
    return new GroupSorted(super.filter(condition), this.#order);
  }

  override cache(): GroupSorted<K, V> {
    return new GroupSorted(super.cache(), this.#order);
  }

  /** A full outer join. Only one side's values of one key are held, and those may spill. */
  mergeJoin<W>(
    other: Pairs<K, W>,
    options?: MergeOptions,
  ): GroupSorted<K, [V | undefined, W | undefined]> {
    return this.#join('mergeJoin', other, options, true, true);
  }

  /** As `mergeJoin`, for the keys that both sides have. */
  mergeJoinInner<W>(other: Pairs<K, W>, options?: MergeOptions): GroupSorted<K, [V, W]> {
    return this.#join('mergeJoinInner', other, options, false, false);
  }

  /** As `mergeJoin`, for the keys that this side has. */
  mergeJoinLeftOuter<W>(
    other: Pairs<K, W>,
    options?: MergeOptions,
  ): GroupSorted<K, [V, W | undefined]> {
    return this.#join('mergeJoinLeftOuter', other, options, true, false);
  }

  /** As `mergeJoin`, for the keys that `other` has. */
  mergeJoinRightOuter<W>(
    other: Pairs<K, W>,
    options?: MergeOptions,
  ): GroupSorted<K, [V | undefined, W]> {
    return this.#join('mergeJoinRightOuter', other, options, false, true);
  }

  /** Streams both sides' values for each key of either. It holds none. */
  mergeJoinWith<W, U extends Inferred>(
    other: Pairs<K, W>,
    fn: (values: Rows<V>, otherValues: Rows<W>) => Many<U>,
  ): GroupSorted<K, U> {
    return this.#merge(other, calling('stream', 'mergeJoinWith', [fn]));
  }

  /** The values of both: merged if they were sorted alike, or else these and then the other's. */
  mergeUnion(other: Pairs<K, V>): GroupSorted<K, V> {
    const method = 'mergeUnion';
    const [ours, theirs] = [
      this.#order,
      #order in Object(other) ? (other as this).#order : undefined,
    ];
    if (!ours || !theirs || !sameOrder(ours, theirs)) {
      return this.#merge(other, routine('concatenate', method));
    }
    return this.#merge(other, inOrder('mergeValues', method, ours), ours);
  }

  #byKey<W>(routine: Routine): GroupSorted<K, W> {
    const inputs = [this.query];
    const query: Query = { kind: 'byKey', inputs, routine, placement: {}, isArranged: true };
    return new GroupSorted(this.derive(routine.method, query));
  }

  #join<W>(
    method: string,
    other: Collection<unknown>,
    options: unknown,
    ...keeps: [left: boolean, right: boolean]
  ): GroupSorted<K, W> {
    const { bufferLeft } = optionsOf(Merge, options, method);
    return this.#merge(other, joining(method, ...keeps, bufferLeft ? 0 : 1));
  }

  #merge<W>(other: Collection<unknown>, routine: Routine, order?: ValueOrder): GroupSorted<K, W> {
    const query = byKey(this.queriesWith([other], routine.method), routine);
    return new GroupSorted(this.derive(routine.method, query, [other]), order);
  }
}
