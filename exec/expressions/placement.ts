/** The kernels that let an Rdd's keys act as JS values: their encoding, and their partitions. */
import { CallbackError } from '../../planner/errors.js';
import type { Callable } from '../../planner/logical/user-function.js';
import { CANONICAL, field, INT32 } from '../../planner/types/data-type.js';
import { eachLoop } from '../codegen.js';
import { type Column, makeColumn } from '../columns/column.js';
import { blame, requireSynchronous } from '../functions/blame.js';
import { hashBytes, hashValue, partitionOfHash } from '../keys/value-hash.js';
import { builderFor } from '../values/builder.js';
import { describeValue } from '../values/describe.js';
import { valueReader } from '../values/reader.js';
import type { KernelFactory } from './kernel.js';

/** With no function of the user's, the key is hashed. */
export function partitionOfKey(key: unknown, count: number, choose?: Callable): number {
  if (!choose) return partitionOfHash(hashValue(key), count);
  let chosen: unknown;
  try {
    chosen = requireSynchronous(choose(key));
  } catch (error) {
    throw blame(error, 'getPartition', { key });
  }
  if (Number.isInteger(chosen) && Number(chosen) >= 0 && Number(chosen) < count) {
    return chosen as number;
  }
  const message =
    `getPartition returned ${describeValue(chosen)} for the key ${describeValue(key)}. ` +
    `It must return a whole number from 0 to ${count - 1}.`;
  throw new CallbackError('INVALID_RESULT', message, { key });
}

const canonical: KernelFactory = () => {
  const builder = builderFor(field('key', CANONICAL, false));
  return ([column], length) => {
    const read = valueReader(column, 'key');
    for (let row = 0; row < length; row++) builder.append(read(row));
    return builder.finish();
  };
};

const partitionOf: KernelFactory = ({ fn }, { functions }) => {
  const choose = fn && functions.get(fn);
  return ([keys, counts], length, allocator) => {
    const values = allocator.array(Int32Array, length);
    const count = counts.values[0];
    const hashedKind = !choose && keys.validity === null && keys.type.kind;
    if (hashedKind === 'string') {
      placeStrings(keys, count, values);
    } else if (hashedKind === 'int32') {
      placeIntegers(0, length, keys.values as Int32Array, count, values);
    } else {
      const read = valueReader(keys, 'key');
      for (let row = 0; row < length; row++) values[row] = partitionOfKey(read(row), count, choose);
    }
    return makeColumn(INT32, length, { values });
  };
};

/** Spares making a JS string of each key. */
function placeStrings({ values, offsets }: Column, count: number, to: Int32Array): void {
  for (let row = 0; row < to.length; row++) {
    to[row] = partitionOfHash(hashBytes(values, offsets[row], offsets[row + 1]), count);
  }
}

/** A 32-bit integer is its own hash. */
const placeIntegers = eachLoop((row, keys: Int32Array, count: number, to: Int32Array) => {
  to[row] = partitionOfHash(keys[row], count);
});

export const placementKernels: Record<string, KernelFactory> = {
  canonical,
  partition_of: partitionOf,
};
