import { z } from 'zod';
import type { ShiftFlags, WindowFlags } from '../../exec/collections/neighbours.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import { checked, clone, Count, optionsOf } from '../arguments.js';
import type { Collection } from './collection.js';
import * as comparisons from './comparisons.js';
import type { KeyedComparison, OrderedComparison, UnorderedComparison } from './comparisons.js';
import type { Pairs } from './pairs.js';
import { withIndex } from './queries.js';
import type { Rdd } from './rdd.js';
import { Scans } from './scans.js';

const Reverse = z.strictObject({ preservePartitioning: z.boolean().default(false) });
const Sliding = z.strictObject({ includePartial: z.boolean().default(false) });

/** The steps that go by the order of elements. All of them cross the borders of partitions. */
export abstract class Ordered<T> extends Scans<T> {
  /** Each element with its position, from 0. */
  zipWithIndex(): Rdd<[T, number]> {
    return this.derive('zipWithIndex', withIndex(this.query, 'zipWithIndex'));
  }

  /** Each run of equal values, with its length. */
  runLengthEncode(): Rdd<[T, number]> {
    return this.#twoPass('runLengthEncode', 'runs', undefined);
  }

  /** The elements from last to first: in even partitions, or else in these ones mirrored. */
  reverse(options?: Readonly<{ preservePartitioning?: boolean }>): Rdd<T> {
    const { preservePartitioning } = optionsOf(Reverse, options, 'reverse');
    const mirror = routine('mirror', 'reverse', [], [preservePartitioning]);
    const moveTo = { isDirect: true };
    const input: Query = { kind: 'twoPass', input: this.query, routine: mirror, moveTo };
    return this.derive('reverse', { kind: 'backwards', input });
  }

  /** Every `size` neighbouring elements. With `includePartial`, also the shorter ones at the end. */
  sliding(size: number, options?: Readonly<{ includePartial?: boolean }>): Rdd<T[]> {
    const after = checked(z.int().min(1), size, 'size for sliding') - 1;
    const { includePartial } = optionsOf(Sliding, options, 'sliding');
    return this.#window('sliding', 0, after, includePartial ? 'shrinking' : 'whole');
  }

  /** Every two neighbours. With `pad`, the last element is paired with that. */
  sliding2(pad?: T): Rdd<[T, T]> {
    if (pad === undefined) return this.#window('sliding2', 0, 1, 'whole');
    return this.#window('sliding2', 0, 1, 'padded', clone(pad, 'The pad of sliding2'));
  }

  /** Each element, and the next. */
  sliding2Next(): Rdd<[T, T | undefined]> {
    return this.#window('sliding2Next', 0, 1, 'padded');
  }

  /** The element before each, and that one. */
  sliding2Prev(): Rdd<[T | undefined, T]> {
    return this.#window('sliding2Prev', 1, 0, 'padded');
  }

  /** Every three neighbours. */
  sliding3(): Rdd<[T, T, T]> {
    return this.#window('sliding3', 0, 2, 'whole');
  }

  /** Each element between its two neighbours. */
  sliding3Opt(): Rdd<[T | undefined, T, T | undefined]> {
    return this.#window('sliding3Opt', 1, 1, 'padded');
  }

  /** Each element, and the next two. */
  sliding3Next(): Rdd<[T, T | undefined, T | undefined]> {
    return this.#window('sliding3Next', 0, 2, 'padded');
  }

  /** Each element with up to so many of those before it and after it. */
  window(before: number, after: number): Rdd<{ prev: T[]; elem: T; next: T[] }> {
    return this.#window(
      'window',
      checked(Count, before, 'count of elements before, for window'),
      checked(Count, after, 'count of elements after, for window'),
      'parts',
    );
  }

  /** Moves the first `count` elements of each partition to the end of the one before. */
  shiftLeft(count: number): Rdd<T> {
    return this.#shift('shiftLeft', count, false);
  }

  /** As `shiftLeft`, but each partition also keeps the elements that it gives. */
  copyLeft(count: number): Rdd<T> {
    return this.#shift('copyLeft', count, true);
  }

  /** Compares how often each value occurs here and in `other`. */
  unorderedCmp(other: Collection<T>): UnorderedComparison<T> {
    return comparisons.unordered(this, other, 'unorderedCmp');
  }

  /** Compares where each value occurs here and in `other`. */
  orderedCmp(other: Collection<T>): OrderedComparison<T> {
    return comparisons.ordered(this, other, 'orderedCmp');
  }

  /** Compares how often each whole pair occurs here and in `other`. */
  compareByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, V>): KeyedComparison<K, V> {
    return comparisons.keyed(this, other);
  }

  /** Whether `other` has equal elements in the same order, however they are partitioned. */
  async isEqual(other: Collection<T>, options?: ActionOptions): Promise<boolean> {
    const stats = await comparisons.ordered(this, other, 'isEqual').stats(options);
    return stats.reordered + stats.onlyA + stats.onlyB === 0;
  }

  /** Whether `other` has each value as many times, in any order. */
  async sameElements(other: Collection<T>, options?: ActionOptions): Promise<boolean> {
    const stats = await comparisons.unordered(this, other, 'sameElements').stats(options);
    return stats.onlyA + stats.onlyB === 0;
  }

  #window<U>(
    method: string,
    before: number,
    after: number,
    form: WindowFlags['form'],
    pad?: unknown,
  ): Rdd<U> {
    return this.#twoPass(method, 'window', { before, after, form, pad } satisfies WindowFlags);
  }

  #shift(method: string, count: number, donorKeeps: boolean): Rdd<T> {
    const after = checked(Count, count, `count for ${method}`);
    return this.#twoPass(method, 'shift', { before: 0, after, donorKeeps } satisfies ShiftFlags);
  }

  #twoPass<U>(method: string, name: string, flags: unknown): Rdd<U> {
    const input = this.query;
    return this.derive(method, {
      kind: 'twoPass',
      input,
      routine: routine(name, method, [], [flags]),
    });
  }
}
