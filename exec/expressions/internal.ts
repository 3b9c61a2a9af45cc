/** Kernels for calls that only the planner writes. */
import { DataError } from '../../planner/errors.js';
import type { Attribute } from '../../planner/expressions/expression.js';
import { FLOAT64, typeName } from '../../planner/types/data-type.js';
import { type Column, makeColumn } from '../columns/column.js';
import { fitsInt64, type Wide } from '../columns/wide.js';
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

export const internalKernels: Record<string, KernelFactory> = {
  checked_sum: checkedSum,
  list_percentile: listPercentile,
  days,
};
