/** Operators whose rows never become JS values. */
import { outputOf, type PhysicalOf } from '../../planner/physical/plan.js';
import type { Allocator } from '../columns/allocator.js';
import type { Batch } from '../columns/column.js';
import { takeRows } from '../columns/take.js';
import { compile } from '../expressions/compile.js';
import { trueRows } from '../expressions/logic.js';
import { Sorter } from '../sort/sorter.js';
import { eachBatch, mapBatches } from '../stream.js';
import { orderIn } from './binding.js';
import { type Context, type Operator, withScratch } from './operator.js';

/** An operator that makes one batch from each, in memory that it then reuses. */
export function perBatch(
  input: Operator,
  { memory }: Context,
  transform: (batch: Batch, allocator: Allocator) => Batch,
): Operator {
  return (partition) =>
    withScratch(memory, (scratch) =>
      mapBatches(input(partition), (batch) => {
        scratch.reset();
        return transform(batch, scratch);
      }),
    );
}

export function keepRows(batch: Batch, rows: Int32Array, allocator: Allocator): Batch {
  return rows.length === batch.length ? batch : takeRows(batch, rows, allocator);
}

export function project(node: PhysicalOf<'project'>, input: Operator, context: Context): Operator {
  const available = outputOf(node.input);
  const evaluators = node.columns.map(({ value }) => compile(value, available, context));
  return perBatch(input, context, (batch, allocator) => ({
    length: batch.length,
    columns: evaluators.map((evaluate) => evaluate(batch, allocator, null)),
  }));
}

export function filter(node: PhysicalOf<'filter'>, input: Operator, context: Context): Operator {
  const condition = compile(node.condition, outputOf(node.input), context);
  return perBatch(input, context, (batch, allocator) =>
    keepRows(batch, trueRows(condition(batch, allocator, null), allocator), allocator),
  );
}

export function sort(node: PhysicalOf<'sort'>, input: Operator, { memory }: Context): Operator {
  const order = orderIn(node.input, node.order);
  return function* (partition) {
    const sorter = new Sorter(order, memory);
    try {
      yield* eachBatch(input(partition), (batch) => sorter.add(batch));
      yield* sorter.sorted();
    } finally {
      sorter.release();
    }
  };
}
