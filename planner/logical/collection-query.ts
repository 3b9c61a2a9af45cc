/** What an Rdd builds. Its elements are rows, and a pair is a row of two columns. */
import type { Arrange, Placement } from './collections.js';
import type { Query } from './query.js';
import type { Routine } from './routine.js';
import type { UserFunction } from './user-function.js';

/** Orders things by what a function makes of them, or with none, by themselves. */
export type SortBy = Readonly<{ fn?: UserFunction; descending: boolean }>;

type Step =
  /** The same elements, as a Dataset expects them. */
  | { kind: 'asRows' }
  | { kind: 'steps'; routine: Routine; isFirstPass?: boolean }
  /** Takes pairs, and emits pairs whose keys it has seen in that partition. */
  | { kind: 'pairSteps'; routine: Routine }
  /** With `moveTo`, it emits its own elements, each paired with the number of its new partition. */
  | { kind: 'twoPass'; routine: Routine; moveTo?: Placement }
  | { kind: 'mapValues'; method: 'map' | 'flatMap'; fn: UserFunction; seesKey: boolean }
  /** The keys (0) or the values (1). */
  | { kind: 'part'; index: 0 | 1 }
  | { kind: 'arrange'; placement: Placement; keys: Arrange['keys']; values?: SortBy }
  | { kind: 'sortElements'; by: SortBy; ofKeys: boolean; partitions?: number }
  | { kind: 'backwards' }
  | { kind: 'partitionRange'; start: number; end: number }
  | { kind: 'seek'; value: unknown }
  | { kind: 'throttle'; size: number };

export type CollectionStep = Readonly<Step>;

/** Gives a routine each key's values, an iterator for each input, and pairs its results with the key. */
export type ByKeyQuery = Readonly<{
  kind: 'byKey';
  inputs: readonly Query[];
  placement: Placement;
  routine: Routine;
  /** Whether the one input is known to be placed and grouped, so that it need not be stored. */
  isArranged?: boolean;
}>;

/** The partitions of one input after another. Unlike a union, it converts no value. */
export type ConcatQuery = Readonly<{ kind: 'concat'; inputs: readonly Query[] }>;

export type CollectionQuery =
  ByKeyQuery | ConcatQuery | (CollectionStep & Readonly<{ input: Query }>);
