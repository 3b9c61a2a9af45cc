/** The nodes that an Rdd needs beside a Dataset's. In all of them, partitions have numbers. */
import type { Attribute, SortKey } from '../expressions/expression.js';
import type { Plan, RowBinding } from './plan.js';
import type { Routine } from './routine.js';
import type { UserFunction } from './user-function.js';

/** Gives each key a partition by its JS value, whatever column type holds it. */
export type Partitioner = Readonly<{ count: number }> &
  (
    | Readonly<{ kind: 'hash' }>
    /** The key is itself the partition's number. */
    | Readonly<{ kind: 'direct' }>
    /** Two are equal if their `id` is. */
    | Readonly<{ kind: 'custom'; id: number; fn: UserFunction }>
  );

/**
 * Where the keys of some inputs are to be. With no partitioner, one of theirs is kept, or else they
 * are hashed into as many partitions as the widest has.
 */
export interface Placement {
  readonly partitioner?: Partitioner;
  /** Only the first input has a say. */
  readonly followsFirst?: boolean;
  /** The default is a `direct` partitioner, and not a hash. */
  readonly isDirect?: boolean;
}

/** Moves pairs to their keys' partitions. Those that tie keep their order. */
export type Arrange = Readonly<{
  kind: 'arrange';
  input: Plan;
  key: Attribute;
  placement: Placement;
  /** Whether equal keys must be adjacent, and whether keys must ascend too. */
  keys: 'anywhere' | 'grouped' | 'sorted';
  /** The order within a key. */
  order: readonly SortKey[];
}>;

/** Which half of a `TwoPass` some steps are. `carries` has an entry for each partition. */
export type Pass =
  Readonly<{ kind: 'first' }> | Readonly<{ kind: 'second'; carries: readonly unknown[] }>;

/** Gives a routine the rows of each partition, one at a time. */
export interface Steps<P> {
  readonly kind: 'steps';
  readonly input: P;
  readonly row: RowBinding;
  readonly routine: Routine;
  readonly pass?: Pass;
  /** Set if the results are pairs, and their keys come from this column. */
  readonly key?: Attribute;
  readonly result: RowBinding;
}

/**
 * For work that crosses the borders of partitions. The first pass sums up each partition. The
 * routine turns all the summaries into a carry for each partition, and the second pass begins from
 * that. Both passes are `Steps`, so the input is read twice, and the analyzer sees that it is stored.
 */
export interface TwoPass<P> {
  readonly kind: 'twoPass';
  readonly input: P;
  readonly row: RowBinding;
  readonly routine: Routine;
  readonly result: RowBinding;
}

/** Each partition, from its last row to its first. */
export interface Backwards<P> {
  readonly kind: 'backwards';
  readonly input: P;
}

/** The partitions from `start` up to, but not including, `end`. */
export interface PartitionRange<P> {
  readonly kind: 'partitionRange';
  readonly input: P;
  readonly start: number;
  readonly end: number;
}

/** May leave empty, and unread, the partitions that cannot hold a key. */
export interface Seek<P> {
  readonly kind: 'seek';
  readonly input: P;
  readonly key: Attribute;
  readonly value: unknown;
  /** The input's, filled in by the physical planner. */
  readonly partitioner?: Partitioner;
}

/** Changes no row. No more than `size` partitions of its stage run at once. */
export interface Throttle<P> {
  readonly kind: 'throttle';
  readonly input: P;
  readonly size: number;
}
