/** The few shapes of query that most methods of an Rdd come down to. */
import type { Placement } from '../../planner/logical/collections.js';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import { userFunction } from '../portable.js';

/** A routine that calls these functions of the user's. */
export function calling(
  name: string,
  method: string,
  functions: readonly unknown[],
  args: readonly unknown[] = [],
): Routine {
  const checked = functions.map((fn) => userFunction(fn, method));
  return routine(name, method, checked, args);
}

export function stepped(input: Query, routine: Routine): Query {
  return { kind: 'steps', input, routine };
}

/** One summary for each partition: what the first pass of `routine` gives. */
export function summarized(input: Query, routine: Routine): Query {
  return { kind: 'steps', input, routine, isFirstPass: true };
}

export function keysOf(input: Query): Query {
  return { kind: 'part', index: 0, input };
}

export function valuesOf(input: Query): Query {
  return { kind: 'part', index: 1, input };
}

export function byKey(
  inputs: readonly Query[],
  routine: Routine,
  placement: Placement = {},
): Query {
  return { kind: 'byKey', inputs, routine, placement };
}

/** Combines within each partition, so that the shuffle moves one row for each key. */
export function combined(input: Query, routine: Routine, placement?: Placement): Query {
  return byKey([{ kind: 'pairSteps', input, routine }], routine, placement);
}

/** Each element as the key of a pair. */
export function asKeys(input: Query, method: string): Query {
  return stepped(input, routine('asKeys', method));
}

export function withIndex(input: Query, method: string): Query {
  return { kind: 'twoPass', input, routine: routine('zipWithIndex', method) };
}

/** The same elements, once each has been found to be a pair. */
export function onlyPairs(input: Query, method: string): Query {
  return { kind: 'pairSteps', input, routine: routine('identity', method) };
}
