/** `greatest` and `least`, in the order that sorting uses. */
import type { Allocator } from '../columns/allocator.js';
import { type Column } from '../columns/column.js';
import { stacked } from '../columns/concat.js';
import { take } from '../columns/take.js';
import { isNull } from '../columns/validity.js';
import type { KernelFactory } from './kernel.js';
import { compareColumns, LESS } from './predicates.js';

function better(best: Column, next: Column, highest: boolean, allocator: Allocator): Column {
  const { length } = best;
  const [low, high] = highest ? [best, next] : [next, best];
  const outcomes = compareColumns(low, high, allocator);
  const rows = allocator.array(Int32Array, length);
  for (let row = 0; row < length; row++) {
    const replaces = !isNull(next, row) && (isNull(best, row) || outcomes[row] === LESS);
    rows[row] = replaces ? length + row : row;
  }
  return take(stacked([best, next], allocator), rows, allocator);
}

function extreme(highest: boolean): KernelFactory {
  return ({ type }) =>
    (args, _, allocator) => {
      const result = args.reduce((best, next) => better(best, next, highest, allocator));
      return { ...result, type };
    };
}

export const extremeKernels: Record<string, KernelFactory> = {
  greatest: extreme(true),
  least: extreme(false),
};
