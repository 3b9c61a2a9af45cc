/** Three-valued `and` and `or`. */
import { BOOLEAN } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn } from '../columns/column.js';
import { isNull } from '../columns/validity.js';

/** The value that settles a connective whatever its other operand is: 0 for `and`, 1 for `or`. */
export type Decisive = 0 | 1;

export function connect(a: Column, b: Column, decisive: Decisive, allocator: Allocator): Column {
  const { length } = a;
  const values = allocator.array(Uint8Array, length);
  const [left, right] = [a.values as Uint8Array, b.values as Uint8Array];
  if (a.validity === null && b.validity === null) {
    if (decisive === 1) for (let i = 0; i < length; i++) values[i] = left[i] | right[i];
    else for (let i = 0; i < length; i++) values[i] = left[i] & right[i];
    return makeColumn(BOOLEAN, length, { values });
  }
  const validity = allocator.array(Uint8Array, length);
  for (let i = 0; i < length; i++) {
    const hasLeft = !isNull(a, i);
    const hasRight = !isNull(b, i);
    const settled = (hasLeft && left[i] === decisive) || (hasRight && right[i] === decisive);
    values[i] = settled ? decisive : decisive ^ 1;
    validity[i] = Number(settled || (hasLeft && hasRight));
  }
  return makeColumn(BOOLEAN, length, { values, validity });
}

/** 1 for the rows that the first operand leaves open. */
export function unsettled(a: Column, decisive: Decisive, allocator: Allocator): Uint8Array {
  const open = allocator.array(Uint8Array, a.length);
  for (let i = 0; i < open.length; i++) open[i] = Number(isNull(a, i) || a.values[i] !== decisive);
  return open;
}

/** The rows where a condition is true. */
export function trueRows({ values, validity, length }: Column, allocator: Allocator): Int32Array {
  const rows = allocator.array(Int32Array, length);
  const flags = values as Uint8Array;
  let count = 0;
  for (let i = 0; i < length; i++) {
    rows[count] = i;
    count += validity === null ? flags[i] : flags[i] & validity[i];
  }
  return rows.subarray(0, count);
}
