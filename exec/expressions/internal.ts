/** Kernels for calls that only the planner writes. */
import { DataError } from '../../planner/errors.js';
import type { Attribute } from '../../planner/expressions/expression.js';
import { FLOAT64, typeName } from '../../planner/types/data-type.js';
import { type Column, makeColumn } from '../columns/column.js';
import { isNull } from '../columns/validity.js';
import { fitsInt64, readWide, type Wide } from '../columns/wide.js';
import { fitsPrecision } from '../values/decimal.js';
import { type KernelFactory, lift } from './kernel.js';

const checkedSum: KernelFactory = ({ type, args: [state] }) =>
  lift('checked_sum', type, (sum: Wide) => {
    if (type.kind === 'decimal' ? fitsPrecision(sum, type.precision) : fitsInt64(sum)) return sum;
    const problem = `The sum does not fit ${typeName(type)}. Cast its column to a wider type.`;
    throw new DataError('ARITHMETIC_OVERFLOW', problem, {
      column: (state as Attribute).name,
      value: sum,
    });
  });

/** Over a list of doubles with no nulls. A typed array sorts NaN last, as Spark does. */
const listPercentile: KernelFactory =
  () =>
  ([{ offsets, children }, fractions], length, allocator) => {
    const [values, validity] = [
      allocator.array(Float64Array, length),
      allocator.array(Uint8Array, length),
    ];
    for (let row = 0; row < length; row++) {
      const sorted = children[0].values.slice(offsets[row], offsets[row + 1]).sort();
      const position = fractions.values[row] * (sorted.length - 1);
      const [low, high, weight] = [
        sorted[Math.floor(position)],
        sorted[Math.ceil(position)],
        position % 1,
      ];
      values[row] = low === high ? low : (1 - weight) * low + weight * high;
      validity[row] = Number(sorted.length > 0);
    }
    return makeColumn(FLOAT64, length, { values, validity });
  };

/** A date as its count of days. */
const days: KernelFactory =
  ({ type }) =>
  ([column]): Column => ({ ...column, type });

/** Takes a subquery's first value, and its count of rows. */
const onlyRow: KernelFactory =
  () =>
  ([value, counts], length) => {
    const most = mostOf(counts, length);
    if (most <= 1) return value;
    const problem = `A subquery that stands for one value gave ${most} rows. Aggregate them, or add LIMIT 1.`;
    throw new DataError('TOO_MANY_ROWS', problem);
  };

function mostOf(counts: Column, length: number): number {
  let most = 0;
  for (let row = 0; row < length; row++) {
    if (!isNull(counts, row))
      most = Math.max(most, Number(readWide(counts.values as Int32Array, row, 2)));
  }
  return most;
}

export const internalKernels: Record<string, KernelFactory> = {
  checked_sum: checkedSum,
  list_percentile: listPercentile,
  days,
  only_row: onlyRow,
};
