/** Finds a plan's columns in the batches of its input. */
import type { Attribute, SortKey } from '../../planner/expressions/expression.js';
import type { RowBinding } from '../../planner/logical/plan.js';
import { outputOf, type PhysicalPlan } from '../../planner/physical/plan.js';
import type { Batch } from '../columns/column.js';
import { positionOf } from '../expressions/compile.js';
import type { KeyColumn } from '../keys/normalize.js';
import { type RowReader, rowReader } from '../values/reader.js';

export function positionsIn(input: PhysicalPlan, columns: readonly Attribute[]): number[] {
  const output = outputOf(input);
  return columns.map((column) => positionOf(column, output));
}

export function orderIn(input: PhysicalPlan, order: readonly SortKey[]): KeyColumn[] {
  const output = outputOf(input);
  return order.map(({ column, ...direction }) => ({
    ...direction,
    position: positionOf(column, output),
  }));
}

export function pick({ length, columns }: Batch, positions: readonly number[]): Batch {
  return { length, columns: positions.map((position) => columns[position]) };
}

/** Points one reader at batch after batch. Asking again for the same batch costs nothing. */
export type Binder = (batch: Batch) => RowReader;

export function binderFor(input: PhysicalPlan, row: RowBinding): Binder {
  const positions = positionsIn(input, row.fields);
  const reader = rowReader(row);
  let bound: Batch | undefined;
  return (batch) => {
    if (batch !== bound) reader.bind(pick((bound = batch), positions).columns);
    return reader;
  };
}
