/** Which partition each key belongs in. */
import { z } from 'zod';
import { partitionOfKey } from '../../exec/expressions/placement.js';
import type * as plan from '../../planner/logical/collections.js';
import { checked, invalid, optionsOf, Partitions } from '../arguments.js';
import { userMethod } from '../portable.js';

/** Two of your own are equal only if they are the same object. `getPartition` may be portable. */
export interface Partitioner<K = unknown> {
  /** How many partitions there are. */
  readonly numPartitions: number;
  /** The partition of a key, from 0 up to `numPartitions`. */
  getPartition(key: K): number;
}

/** With neither, an input's partitioner is kept, or else its count of partitions. */
export interface PartitionOptions<K = unknown> {
  /** So many partitions, by the hash of the key. */
  readonly partitions?: number;
  /** Places the keys. Give this or `partitions`, not both. */
  readonly partitioner?: Partitioner<K>;
}

/** Places keys by a hash of their values. All of one size are equal. */
export class HashPartitioner implements Partitioner {
  readonly numPartitions: number;

  constructor(numPartitions: number) {
    this.numPartitions = checked(Partitions, numPartitions, 'count for HashPartitioner');
  }

  getPartition(key: unknown): number {
    return partitionOfKey(key, this.numPartitions);
  }
}

/** @internal */
export const Placing = z.strictObject({
  partitions: Partitions.optional(),
  partitioner: z.unknown().optional(),
});

const ids = new WeakMap<object, number>();
let lastId = 0;

/** @internal */
export function partitionerOf(given: unknown, method: string): plan.Partitioner {
  const partitioner = Object(given) as Partitioner;
  if (typeof partitioner.getPartition !== 'function') {
    throw invalid(method, 'a partitioner, which has numPartitions and getPartition(key)', given);
  }
  const count = checked(Partitions, partitioner.numPartitions, `numPartitions for ${method}`);
  if (partitioner.getPartition === HashPartitioner.prototype.getPartition) {
    return { kind: 'hash', count };
  }
  const id = ids.get(partitioner) ?? ++lastId;
  ids.set(partitioner, id);
  return { kind: 'custom', count, id, fn: userMethod(partitioner, 'getPartition', method) };
}

/** @internal */
export function placementOf(options: unknown, method: string): plan.Placement {
  const { partitions, partitioner } = optionsOf(Placing, options, method);
  if (partitioner === undefined) {
    return partitions === undefined ? {} : { partitioner: { kind: 'hash', count: partitions } };
  }
  if (partitions !== undefined) throw invalid(method, 'partitions or else a partitioner', options);
  return { partitioner: partitionerOf(partitioner, method) };
}
