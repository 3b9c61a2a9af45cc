/** Comparisons of two collections, A and B. Duplicates count, and values compare as keys do. */
import { addFigures, type Figures } from '../../exec/collections/comparisons.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import type { Collection } from './collection.js';
import { asKeys, byKey, onlyPairs, stepped, valuesOf, withIndex } from './queries.js';
import type { Rdd } from './rdd.js';

/** Values, each with the number of times that it is meant. */
type Counted<T> = Rdd<[T, number]>;

interface Comparison<T, Figure extends string> {
  /** The values that A has more often than B. */
  readonly aOnly: Counted<T>;
  /** The values that B has more often than A. */
  readonly bOnly: Counted<T>;
  /** How many elements fall under each heading. */
  stats(options?: ActionOptions): Promise<Record<Figure | 'onlyA' | 'onlyB', number>>;
}

/** How two collections differ, whatever their order. */
export type UnorderedComparison<T> = Comparison<T, 'both'>;

/** `eq` counts the positions at which both have the same value. */
export interface OrderedComparison<T> extends Comparison<T, 'eq' | 'reordered'> {
  /** The values that both have, at different positions. */
  readonly reordered: Counted<T>;
}

/** Here `aOnly` and `bOnly` have just the pairs that the other side lacks altogether. */
export interface KeyedComparison<K, V> extends Comparison<[K, V], 'eq' | 'extraA' | 'extraB'> {
  /** The pairs that both have, and A more often. */
  readonly aExtra: Counted<[K, V]>;
  /** The pairs that both have, and B more often. */
  readonly bExtra: Counted<[K, V]>;
}

type Side = Collection<unknown>;

/** @internal */
export function unordered<T>(a: Side, b: Side, method: string): UnorderedComparison<T> {
  const sides = a.queriesWith([b], method).map((side) => counted(side, method));
  return compared<T, 'both'>(a, b, byKey(sides, routine('compareUnordered', method)), method, [
    'both',
  ]).common;
}

/** @internal */
export function ordered<T>(a: Side, b: Side, method: string): OrderedComparison<T> {
  const sides = a.queriesWith([b], method).map((side) => withIndex(side, method));
  const figures = byKey(sides, routine('compareOrdered', method));
  const { common, having } = compared<T, 'eq' | 'reordered'>(a, b, figures, method, [
    'eq',
    'reordered',
  ]);
  return { ...common, reordered: having('reordered') };
}

/** @internal */
export function keyed<K, V>(a: Side, b: Side): KeyedComparison<K, V> {
  const method = 'compareByKey';
  const sides = a.queriesWith([b], method).map((side) => counted(onlyPairs(side, method), method));
  const figures = byKey(sides, routine('comparePairs', method));
  const names = ['eq', 'extraA', 'extraB'] as const;
  const { common, having } = compared<[K, V], (typeof names)[number]>(a, b, figures, method, names);
  return { ...common, aExtra: having('extraA'), bExtra: having('extraB') };
}

function counted(side: Query, method: string): Query {
  return { kind: 'pairSteps', input: asKeys(side, method), routine: routine('count', method) };
}

/** `figures` pairs each distinct value with its share of the statistics. */
function compared<T, Figure extends string>(
  a: Side,
  b: Side,
  figures: Query,
  method: string,
  names: readonly Figure[],
): { common: Comparison<T, Figure>; having: (figure: string) => Counted<T> } {
  const having = (figure: string): Counted<T> => {
    const kept = routine('figure', method, [], [figure]);
    return a.derive(method, { kind: 'pairSteps', input: figures, routine: kept }, [b]);
  };
  const stats: Comparison<T, Figure>['stats'] = async (options) => {
    const sums = stepped(valuesOf(figures), routine('sumFigures', method));
    const zeros = Object.fromEntries([...names, 'onlyA', 'onlyB'].map((name) => [name, 0]));
    const totals = (await a.run<Figures>(sums, method, options)).reduce(addFigures, zeros);
    return totals as Record<Figure | 'onlyA' | 'onlyB', number>;
  };
  return { common: { aOnly: having('onlyA'), bOnly: having('onlyB'), stats }, having };
}
