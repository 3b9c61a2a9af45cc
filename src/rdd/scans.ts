import type { ScanFlags, Subtotal } from '../../exec/collections/scans.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import { clone, invalid } from '../arguments.js';
import { userFunction, userMethod } from '../portable.js';
import { PairActions } from './pair-actions.js';
import type { Pairs, State } from './pairs.js';
import { onlyPairs, summarized } from './queries.js';
import type { Rdd } from './rdd.js';

/** `combine` must be associative, and `zero` neutral. It need not commute. */
export interface Monoid<T> {
  /** The value that changes nothing when combined. */
  readonly zero: T;
  /** Must be associative. */
  combine(a: T, b: T): T;
}

/** The results of a scan, one for each element. `U` is the type that is accumulated. */
export interface Scanned<T, U = T> extends Rdd<T> {
  /** All the elements, combined. */
  total(options?: ActionOptions): Promise<U>;
  /** What the scan carries into each partition. */
  partitionPrefixes(options?: ActionOptions): Promise<U[]>;
}

/** The type of a method, so that an Rdd of numbers stays an Rdd of unknowns. */
type Combine<U> = { combine(a: U, b: U): State<U> }['combine'];
type Plain<T> = [monoid: Monoid<T>] | [zero: T, op: Combine<T>];
type Left<T, U> = [
  zero: State<U>,
  aggregate: (state: U, element: T) => State<U>,
  combine: Combine<U>,
];
type Right<T, U> = [
  zero: State<U>,
  aggregate: (element: T, state: U) => State<U>,
  combine: Combine<U>,
];

/** Running totals over all elements, across partitions. Those of values are not by key. */
export abstract class Scans<T> extends PairActions<T> {
  /** For each element, all those before it, combined. */
  scanLeft(...args: Plain<T>): Scanned<T>;
  scanLeft<U>(...args: Left<T, U>): Scanned<U>;
  scanLeft(...args: unknown[]): unknown {
    return this.#scan('scanLeft', args);
  }

  /** For each element, itself and all those before it, combined. */
  scanLeftInclusive(...args: Plain<T>): Scanned<T>;
  scanLeftInclusive<U>(...args: Left<T, U>): Scanned<U>;
  scanLeftInclusive(...args: unknown[]): unknown {
    return this.#scan('scanLeftInclusive', args);
  }

  /** For each element, all those after it, combined. */
  scanRight(...args: Plain<T>): Scanned<T>;
  scanRight<U>(...args: Right<T, U>): Scanned<U>;
  scanRight(...args: unknown[]): unknown {
    return this.#scan('scanRight', args);
  }

  /** For each element, itself and all those after it, combined. */
  scanRightInclusive(...args: Plain<T>): Scanned<T>;
  scanRightInclusive<U>(...args: Right<T, U>): Scanned<U>;
  scanRightInclusive(...args: unknown[]): unknown {
    return this.#scan('scanRightInclusive', args);
  }

  /** `scanLeft` over the values of pairs. */
  scanLeftValues<K, V>(this: Pairs<K, V>, ...args: Plain<NoInfer<V>>): Scanned<[K, V], V>;
  scanLeftValues<K, V, U>(this: Pairs<K, V>, ...args: Left<V, U>): Scanned<[K, U], U>;
  scanLeftValues(...args: unknown[]): unknown {
    return this.#scan('scanLeftValues', args);
  }

  /** `scanLeftInclusive` over the values of pairs. */
  scanLeftValuesInclusive<K, V>(this: Pairs<K, V>, ...args: Plain<NoInfer<V>>): Scanned<[K, V], V>;
  scanLeftValuesInclusive<K, V, U>(this: Pairs<K, V>, ...args: Left<V, U>): Scanned<[K, U], U>;
  scanLeftValuesInclusive(...args: unknown[]): unknown {
    return this.#scan('scanLeftValuesInclusive', args);
  }

  /** `scanRight` over the values of pairs. */
  scanRightValues<K, V>(this: Pairs<K, V>, ...args: Plain<NoInfer<V>>): Scanned<[K, V], V>;
  scanRightValues<K, V, U>(this: Pairs<K, V>, ...args: Right<V, U>): Scanned<[K, U], U>;
  scanRightValues(...args: unknown[]): unknown {
    return this.#scan('scanRightValues', args);
  }

  /** `scanRightInclusive` over the values of pairs. */
  scanRightValuesInclusive<K, V>(this: Pairs<K, V>, ...args: Plain<NoInfer<V>>): Scanned<[K, V], V>;
  scanRightValuesInclusive<K, V, U>(this: Pairs<K, V>, ...args: Right<V, U>): Scanned<[K, U], U>;
  scanRightValuesInclusive(...args: unknown[]): unknown {
    return this.#scan('scanRightValuesInclusive', args);
  }

  #scan(method: string, args: readonly unknown[]): Scanned<unknown> {
    const scan = scanOf(method, args);
    const { direction, ofValues } = scan.args[0] as ScanFlags;
    const turned = (input: Query): Query =>
      direction === 'right' ? { kind: 'backwards', input } : input;
    const pairs = onlyPairs(this.query, method);
    const input = turned(ofValues ? pairs : this.query);
    const summary = async (options: unknown): Promise<{ prefixes: unknown[]; total: unknown }> => {
      const subtotals = await this.run<Subtotal>(summarized(input, scan), method, options);
      const { scanSummaries } = await import('../../exec/collections/summaries.js');
      return scanSummaries(scan, subtotals);
    };
    return Object.assign(this.derive(method, turned({ kind: 'twoPass', input, routine: scan })), {
      total: async (options?: ActionOptions) => (await summary(options)).total,
      partitionPrefixes: async (options?: ActionOptions) => (await summary(options)).prefixes,
    });
  }
}

/** The name of the method says which scan it is. */
function scanOf(method: string, args: readonly unknown[]): Routine {
  const [first, aggregate, combine = aggregate] = args;
  const monoid = args.length < 2 ? (Object(first) as Monoid<unknown>) : undefined;
  if (monoid && !('zero' in monoid)) {
    throw invalid(method, 'a zero and a function, or a monoid { zero, combine }', first);
  }
  const functions = [aggregate, combine].map((fn) =>
    monoid ? userMethod(monoid, 'combine', method) : userFunction(fn, method),
  );
  const flags: ScanFlags = {
    zero: clone(monoid ? monoid.zero : first, `The zero of ${method}`),
    direction: method.includes('Left') ? 'left' : 'right',
    inclusive: method.includes('Inclusive'),
    ofValues: method.includes('Values'),
  };
  return routine('scan', method, functions, [flags]);
}
