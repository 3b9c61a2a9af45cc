import type { Routine } from './routine.js';

/** The planner never calls these, and the executor knows the arguments of each. */
export type Callable = (...args: unknown[]) => unknown;

/** What follows a portable function's usual arguments. */
export type Bound = Readonly<{
  args: readonly unknown[];
  /** The maps within `args` that look keys up by value, which they forget on the way to a thread. */
  valueMaps?: readonly ReadonlyMap<unknown, unknown>[];
}>;

/** A function of the user's. Only a closure cannot be sent to another thread. */
export type UserFunction = Readonly<{ name: string }> &
  /** `unbound` is the method that `fn` was bound from, which has the source. */
  (
    | Readonly<{ kind: 'closure'; fn: Callable; unbound?: Callable }>
    | (Readonly<{ kind: 'source'; source: string }> & Bound)
    | (Readonly<{ kind: 'module'; url: string }> & Bound)
  );

export type RowMethod = 'map' | 'flatMap' | 'mapPartitions' | 'mapPartitionsWithIndex';

/** How each group is consumed. `method` is the API method, named in plans and errors. */
export type GroupConsumer = Readonly<{ method: string }> &
  // `one` returns a single result for the group, and `reduce` folds its rows pairwise.
  (
    | Readonly<{ kind: 'rows' | 'batches' | 'one' | 'reduce'; fn: UserFunction }>
    | Readonly<{ kind: 'state'; init: UserFunction; fn: UserFunction; finish?: UserFunction }>
    /** Its results are paired with the group's key. */
    | Readonly<{ kind: 'routine'; routine: Routine }>
  );

export function consumerFunctions(consumer: GroupConsumer): UserFunction[] {
  if (consumer.kind === 'routine') return [...consumer.routine.functions];
  if (consumer.kind !== 'state') return [consumer.fn];
  return [consumer.init, consumer.fn, ...(consumer.finish ? [consumer.finish] : [])];
}

/** What a schema's refinements found wrong with a row. */
export type Violation = Readonly<{ problem: string; column?: string; value: unknown }>;
export type RowCheck = (row: unknown) => Violation | undefined;
