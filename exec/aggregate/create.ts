import type { Primitive } from '../../planner/aggregates/definitions.js';
import type { AggregateCall } from '../../planner/logical/relational.js';
import { isFloat, type ListType } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { storageOf } from '../columns/column.js';
import type { Accumulator } from './accumulator.js';
import { Collect } from './collect.js';
import { Comoments, Moments } from './moments.js';
import { NumberExtreme, RowPick } from './picks.js';
import { Count, ExactSum, FloatSum } from './sums.js';

export function createAccumulator(
  { name, outputs }: AggregateCall,
  allocator: Allocator,
): Accumulator {
  const types = outputs.map(({ type }) => type);
  const primitive = name as Primitive;
  switch (primitive) {
    case 'count':
      return new Count(allocator);
    case 'sum':
      return isFloat(types[0]) ? new FloatSum(allocator) : new ExactSum(outputs[0], allocator);
    case 'min':
    case 'max':
      if (types.length === 1 && storageOf(types[0]).width === 1) {
        return new NumberExtreme(types[0], primitive === 'max', allocator);
      }
      return new RowPick(types, { wanted: primitive, skipsNulls: true }, allocator);
    case 'first':
    case 'last':
      return new RowPick(types, { wanted: primitive, skipsNulls: false }, allocator);
    case 'first_present':
      return new RowPick(types, { wanted: 'first', skipsNulls: true }, allocator);
    case 'last_present':
      return new RowPick(types, { wanted: 'last', skipsNulls: true }, allocator);
    case 'moments':
      return new Moments(allocator);
    case 'comoments':
      return new Comoments(allocator);
    case 'collect':
      return new Collect(types[0] as ListType, allocator);
  }
}
