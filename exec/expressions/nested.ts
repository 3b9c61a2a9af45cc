import type { Literal } from '../../planner/expressions/expression.js';
import { childFields } from '../../planner/types/data-type.js';
import { masked } from '../columns/validity.js';
import type { KernelFactory } from './kernel.js';

const getField: KernelFactory = ({ args: [struct, name] }) => {
  const position = childFields(struct.type).findIndex((f) => f.name === (name as Literal).value);
  return ([column], _, allocator) =>
    position < 0 ? column : masked(column.children[position], column.validity, allocator);
};

export const nestedKernels: Record<string, KernelFactory> = { getField };
