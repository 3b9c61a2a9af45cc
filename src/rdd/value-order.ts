/** The order of each key's values in a `GroupSorted`. */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { OrderFlags } from '../../exec/collections/value-order.js';
import type { Query } from '../../planner/logical/query.js';
import { routine, type Routine } from '../../planner/logical/routine.js';
import type { UserFunction } from '../../planner/logical/user-function.js';
import { optionsOf } from '../arguments.js';
import { sortKeyFunction, userFunction } from '../portable.js';
import { type PartitionOptions, placementOf, Placing } from './partitioner.js';
import { byKey } from './queries.js';

/** What `groupSort` takes: the order of each key's values, and where keys go. */
export interface GroupSortOptions<V, K = unknown, By = unknown> extends PartitionOptions<K> {
  /** What to sort each key's values by. An array is a tuple. Ties keep their order. */
  readonly orderBy?: (value: V) => By;
  /** As for `Array.sort`, and slower than `orderBy`. Given both, it compares what that returns. */
  compare?(a: NoInfer<By>, b: NoInfer<By>): number;
  /** Reverses the order of the values. */
  readonly reverse?: boolean;
}

/** @internal With neither function, values are ordered by themselves. */
export type ValueOrder = Readonly<{
  orderBy?: UserFunction;
  compare?: UserFunction;
  reverse: boolean;
}>;

const GroupSort = Placing.extend({
  orderBy: z.unknown().optional(),
  compare: z.unknown().optional(),
  reverse: z.boolean().default(false),
});

/** @internal `byDefault` is what orders the values if no function does. */
export function groupSortQuery(
  input: Query,
  options: unknown,
  byDefault: 'value' | 'position',
): { query: Query; order?: ValueOrder } {
  const method = 'groupSort';
  const {
    reverse,
    orderBy: by,
    compare: comparing,
    ...rest
  } = optionsOf(GroupSort, options, method);
  const placement = placementOf(rest, method);
  const orderBy = by === undefined ? by : sortKeyFunction(by, `orderBy of ${method}`);
  const compare =
    comparing === undefined ? comparing : userFunction(comparing, `compare of ${method}`);
  const order = { orderBy, compare, reverse };
  const arrange = { kind: 'arrange', input, placement, keys: 'grouped' } as const;
  if (compare)
    return { query: byKey([input], inOrder('sortValues', method, order), placement), order };
  if (orderBy || byDefault === 'value') {
    return { query: { ...arrange, values: { fn: orderBy, descending: reverse } }, order };
  }
  return { query: reverse ? byKey([input], routine('reverseValues', method), placement) : arrange };
}

/** @internal */
export function inOrder(name: string, method: string, order: ValueOrder): Routine {
  const { orderBy, compare, reverse } = order;
  const flags: OrderFlags = { orderBy: !!orderBy, compare: !!compare, reverse };
  const functions = [orderBy, compare].filter((fn) => fn !== undefined);
  return routine(name, method, functions, [flags]);
}

/** @internal Functions are the same if their text is, since each call usually has its own lambda. */
export function sameOrder(a: ValueOrder, b: ValueOrder): boolean {
  const textOf = (user?: UserFunction): unknown => {
    if (user?.kind === 'closure') return [Function.prototype.toString.call(user.fn), []];
    return user?.kind === 'source' ? [user.source, user.args] : user;
  };
  const [left, right] = [a, b].map((order) => [
    textOf(order.orderBy),
    textOf(order.compare),
    order.reverse,
  ]);
  return isDeepStrictEqual(left, right);
}
