import { outputOf, type PhysicalOf } from '../../planner/physical/plan.js';
import { INT32 } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Batch, type Column, makeColumn } from '../columns/column.js';
import { rowsThatFit } from '../columns/slice.js';
import { takeOrNull } from '../columns/take-or-null.js';
import { takeRows } from '../columns/take.js';
import { isNull, nullColumn } from '../columns/validity.js';
import { compile } from '../expressions/compile.js';
import { Pause, type Stream, TICK } from '../stream.js';
import { pick, positionsIn } from './binding.js';
import { type Context, type Operator, withScratch } from './operator.js';

/** For each row of the result, its input row and its element, or -1 for none. */
type Elements = Readonly<{ rows: Int32Array; elements: Int32Array }>;

export function explode(node: PhysicalOf<'explode'>, input: Operator, context: Context): Operator {
  const { memory, settings } = context;
  const evaluate = compile(node.collection, outputOf(node.input), context);
  const positions = positionsIn(node.input, node.kept);

  function* explodeBatch(batch: Batch, work: Allocator): Stream {
    const [kept, collection] = [pick(batch, positions), evaluate(batch, work, null)];
    const steps = elementsOf(collection, node.outer, rowsThatFit(kept.columns, settings), work);
    yield* withScratch(memory, function* (output) {
      for (const step of steps) {
        output.reset();
        const { length, columns } = takeRows(kept, step.rows, output);
        const [element = nullColumn(collection.type, 0, output), ...values] = collection.children;
        const parts = [element, ...values].map((child) => takeOrNull(child, step.elements, output));
        const numbers = node.numbered ? [numbersOf(collection, step, output)] : [];
        yield { length, columns: [...columns, ...numbers, ...parts] };
      }
    });
    yield TICK;
  }

  return (partition) =>
    withScratch(memory, function* (work) {
      for (const item of input(partition)) {
        work.reset();
        if (item instanceof Pause) yield item;
        else yield* explodeBatch(item, work);
      }
    });
}

function* elementsOf(
  collection: Column,
  outer: boolean,
  most: number,
  allocator: Allocator,
): Iterable<Elements> {
  const { offsets, length } = collection;
  const [rows, elements] = [allocator.array(Int32Array, most), allocator.array(Int32Array, most)];
  let count = 0;
  for (let row = 0; row < length; row++) {
    const isEmpty = isNull(collection, row) || offsets[row] === offsets[row + 1];
    const end = isEmpty ? 0 : offsets[row + 1];
    for (let element = isEmpty ? -Number(outer) : offsets[row]; element < end; element++) {
      rows[count] = row;
      elements[count++] = element;
      if (count < most) continue;
      yield { rows, elements };
      count = 0;
    }
  }
  if (count > 0) yield { rows: rows.subarray(0, count), elements: elements.subarray(0, count) };
}

function numbersOf(
  { offsets }: Column,
  { rows, elements }: Elements,
  allocator: Allocator,
): Column {
  const [values, validity] = [
    allocator.array(Int32Array, rows.length),
    allocator.array(Uint8Array, rows.length),
  ];
  for (let i = 0; i < rows.length; i++) {
    validity[i] = Number(elements[i] >= 0);
    values[i] = elements[i] < 0 ? 0 : elements[i] - offsets[rows[i]];
  }
  return makeColumn(INT32, rows.length, { values, validity });
}
