/** Arrays of evenly spaced integers. */
import { ResourceError } from '../../../planner/errors.js';
import type { Call } from '../../../planner/expressions/expression.js';
import type { ListType } from '../../../planner/types/data-type.js';
import { makeColumn, storageOf } from '../../columns/column.js';
import { narrowed, type Wide, writeWide } from '../../columns/wide.js';
import { failure, type KernelFactory, validityOf } from '../kernel.js';
import { integerReader } from './shapes.js';

/** A batch's arrays are made in one piece, so a mistaken bound must not take all the memory. */
const MAX_ELEMENTS = 2 ** 27;

function sizeOf(call: Call, start: Wide, stop: Wide, step: Wide): number {
  if (start === stop) return 1;
  if (start < stop ? step > 0 : step < 0) {
    return Number((BigInt(stop) - BigInt(start)) / BigInt(step)) + 1;
  }
  const problem = `Steps of ${step} do not lead from ${start} to ${stop}.`;
  throw failure(call, 'INVALID_ARGUMENT', problem, step);
}

function plus(value: Wide, step: Wide): Wide {
  if (typeof value === 'number' && typeof step === 'number' && Number.isSafeInteger(value + step)) {
    return value + step;
  }
  return narrowed(BigInt(value) + BigInt(step));
}

export const sequence: KernelFactory = (call) => (args, length, allocator) => {
  const [startAt, stopAt, givenStep] = args.map(integerReader);
  const stepAt =
    args.length > 2 ? givenStep : (row: number) => (startAt(row) > stopAt(row) ? -1 : 1);
  const validity = validityOf(args, length, false, allocator);
  const offsets = allocator.array(Int32Array, length + 1);
  let total = 0;
  offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    if (validity?.[row] !== 0) total += sizeOf(call, startAt(row), stopAt(row), stepAt(row));
    offsets[row + 1] = total;
  }
  if (total > MAX_ELEMENTS) {
    const message = `"sequence" would make ${total} elements at once. The limit is ${MAX_ELEMENTS}.`;
    throw new ResourceError('ARRAY_TOO_LARGE', message);
  }

  const { type } = (call.type as ListType).element;
  const { array, width } = storageOf(type);
  const values = allocator.array(array, total * width);
  for (let row = 0; row < length; row++) {
    const step = stepAt(row);
    let value = startAt(row);
    for (let at = offsets[row]; at < offsets[row + 1]; at++, value = plus(value, step)) {
      if (width === 1) values[at] = value as number;
      else writeWide(values as Int32Array, at, width, value);
    }
  }
  const children = [makeColumn(type, total, { values })];
  return makeColumn(call.type, length, { validity, offsets, children });
};
