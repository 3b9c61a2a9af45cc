/** `map`, `flatMap` and `mapPartitions`, and their forms for an Rdd. */
import type { Attribute } from '../../planner/expressions/expression.js';
import { methodOf } from '../../planner/logical/plan.js';
import type { Callable } from '../../planner/logical/user-function.js';
import type { PhysicalOf } from '../../planner/physical/plan.js';
import type { Batch } from '../columns/column.js';
import { blame } from '../functions/blame.js';
import { loadFunction } from '../functions/load.js';
import type { PairBuilder } from '../functions/pair-builder.js';
import { Results } from '../functions/results.js';
import { GroupCursor } from '../groups/cursor.js';
import { rowsOf } from '../groups/iterators.js';
import { awaiting, isThenable, Pause, type Stream, TICK } from '../stream.js';
import type { RowReader } from '../values/reader.js';
import { binderFor } from './binding.js';
import type { Context, Operator } from './operator.js';

export async function mapRows(
  node: PhysicalOf<'mapRows'>,
  input: Operator,
  context: Context,
): Promise<Operator> {
  const fn = await loadFunction(node.fn);
  const results = new Results(node.result, context.settings);
  if (node.method.startsWith('mapPartitions'))
    return mapPartitions(node, fn, results, input, context);

  const bind = node.key
    ? keyedBinder(node, node.key, results.pairs!)
    : binderFor(node.input, node.row);
  const apply = node.method === 'map' ? mapEach : flatMapEach;
  return function* (partition) {
    results.clear();
    for (const item of input(partition)) {
      if (item instanceof Pause) {
        yield item;
        continue;
      }
      try {
        yield* apply(fn, bind(item), item.length, results);
      } catch (error) {
        throw blame(error, methodOf(node));
      }
      yield* results.flush();
    }
  };
}

type Reader = Pick<RowReader, 'read'>;

/** Reading a row also makes its key the one that results are paired with. */
function keyedBinder(
  { input, row }: PhysicalOf<'mapRows'>,
  key: Attribute,
  pairs: PairBuilder,
): (batch: Batch) => Reader {
  const binders = [binderFor(input, { form: 'scalar', fields: [key] }), binderFor(input, row)];
  return (batch) => {
    const [keys, rows] = binders.map((bind) => bind(batch));
    return {
      read(index) {
        pairs.key = keys.read(index);
        return rows.read(index);
      },
    };
  };
}

function* mapEach(fn: Callable, reader: Reader, length: number, results: Results): Stream {
  for (let row = 0; row < length; row++) {
    const value = fn(reader.read(row));
    results.add(isThenable(value) ? yield* awaiting(value) : value);
    if (results.full) yield* results.flush();
    else if (results.isSlow()) yield TICK;
  }
}

function* flatMapEach(fn: Callable, reader: Reader, length: number, results: Results): Stream {
  for (let row = 0; row < length; row++) {
    const returned = fn(reader.read(row));
    if (!results.addFew(returned)) yield* results.addAll(returned);
    if (results.isSlow()) yield TICK;
  }
}

/** A partition is read as one group with no key. */
function mapPartitions(
  node: PhysicalOf<'mapRows'>,
  fn: Callable,
  results: Results,
  input: Operator,
  { memory }: Context,
): Operator {
  const open = rowsOf(node.input, node.row);
  return function* (partition) {
    results.clear();
    const cursor = new GroupCursor(input(partition), [], memory);
    let rows;
    try {
      yield* cursor.start();
      rows = open(cursor.nextGroup() ? cursor : undefined);
      try {
        yield* results.addAll(node.method === 'mapPartitions' ? fn(rows) : fn(partition, rows));
      } catch (error) {
        cursor.rethrow();
        throw blame(error, node.method);
      }
      cursor.rethrow();
      yield* results.flush();
    } finally {
      rows?.expire();
      cursor.close();
    }
  };
}
