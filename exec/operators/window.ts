/** Window functions, over input that is grouped and ordered just as it is for sorted groups. */
import { ASCENDING } from '../../planner/expressions/syntax.js';
import type { WindowCall } from '../../planner/logical/relational.js';
import { outputOf, type PhysicalOf } from '../../planner/physical/plan.js';
import { BOOLEAN } from '../../planner/types/data-type.js';
import { type Allocator, HEAP } from '../columns/allocator.js';
import { type Batch, type Column, makeColumn } from '../columns/column.js';
import { slice } from '../columns/slice.js';
import { compile, positionOf } from '../expressions/compile.js';
import { Feed } from '../groups/feed.js';
import { copyKey, markChanges } from '../keys/boundaries.js';
import { compareKeys, type Key } from '../keys/key.js';
import { ascendingAt, type KeyColumn, keyOf } from '../keys/normalize.js';
import type { Stream } from '../stream.js';
import { frameFinder } from '../window/frames.js';
import type { WindowFunction } from '../window/function.js';
import { Mark, Positions } from '../window/positions.js';
import { rankingFunction } from '../window/ranking.js';
import { shiftFunction } from '../window/shift.js';
import { Sliding } from '../window/sliding.js';
import { Tape } from '../window/tape.js';
import { orderIn, positionsIn } from './binding.js';
import { perBatch } from './columnar.js';
import type { Context, Operator } from './operator.js';

type Node = PhysicalOf<'window'>;

export function window(node: Node, input: Operator, context: Context): Operator {
  const available = outputOf(node.input);
  // The tape holds the input's columns, then the arguments that had to be computed, then the marks.
  const computed = node.calls.flatMap(inputsOf).filter(({ kind }) => kind !== 'attribute');
  const evaluators = computed.map((expression) => compile(expression, available, context));
  const positionsOf = (call: WindowCall): number[] =>
    inputsOf(call).map((value) =>
      value.kind === 'attribute'
        ? positionOf(value, available)
        : available.length + computed.indexOf(value),
    );
  const levels = [
    orderIn(node.input, node.order),
    ascendingAt(positionsIn(node.input, node.partitionBy)),
  ];

  return function* (partition) {
    const marksFor = marker(levels);
    const extended = perBatch(input, context, (batch, allocator) => ({
      length: batch.length,
      columns: [
        ...batch.columns,
        ...evaluators.map((evaluate) => evaluate(batch, allocator, null)),
        marksFor(batch, allocator),
      ],
    }));
    const feed = new Feed(extended(partition), context.memory);
    const tape = new Tape(feed, context.memory);
    try {
      yield* feed.start();
      const page = new Positions(tape);
      const functions = node.calls.map((call) =>
        functionFor(call, positionsOf(call), node, page, tape),
      );
      yield* eachPage(functions, available.length, page, tape);
    } finally {
      tape.close();
      feed.close();
    }
  };
}

function inputsOf({ name, args, edges }: WindowCall): WindowCall['args'] {
  if (name === 'ntile') return [];
  return name === 'lag' || name === 'lead' ? [args[0]] : [...args, ...edges];
}

/** `levels` has the order columns, then the keys. Marks go on from one batch to the next. */
function marker(
  levels: readonly (readonly KeyColumn[])[],
): (batch: Batch, allocator: Allocator) => Column {
  const last: Key[] = [];
  return (batch, allocator) => {
    const marks = allocator.array(Uint8Array, batch.length).fill(Mark.nothing);
    for (const [i, columns] of levels.entries()) {
      const mark = i === 0 ? Mark.peers : Mark.group;
      const key = keyOf(batch, columns, allocator);
      markChanges(key, marks, mark);
      if (!last[i] || compareKeys(last[i], 0, key, 0) !== 0) marks[0] = mark;
      last[i] = copyKey(batch, batch.length - 1, columns, HEAP);
    }
    // The type is there for its layout: a byte for each row.
    return makeColumn(BOOLEAN, batch.length, { values: marks });
  };
}

function functionFor(
  call: WindowCall,
  positions: number[],
  node: Node,
  page: Positions,
  tape: Tape,
): WindowFunction {
  const ranking = rankingFunction(call, page);
  if (ranking) return ranking;
  if (call.name === 'lag' || call.name === 'lead')
    return shiftFunction(call, positions[0], page, tape);
  const [value, ...edges] = positions.slice(call.args.length);
  const findFrames = frameFinder(
    call.frame,
    { value, edges, direction: node.order.at(0) ?? ASCENDING },
    page,
    tape,
  );
  const sliding = new Sliding(call, positions.slice(0, call.args.length), tape);
  return () => sliding.resultsFor(findFrames());
}

function* eachPage(
  functions: readonly WindowFunction[],
  width: number,
  page: Positions,
  tape: Tape,
): Stream {
  const work = tape.scratch();
  while (page.nextPage()) {
    const { length, columns } = page.batch;
    const results = functions.map((compute) => compute());
    for (let from = 0; from < length;) {
      const to = Math.min(length, ...results.map(({ stepEnd }) => stepEnd?.(from) ?? length));
      work.reset();
      const given = columns.slice(0, width).map((column) => slice(column, from, to));
      yield {
        length: to - from,
        columns: [...given, ...results.flatMap(({ compute }) => compute(from, to, work))],
      };
      from = to;
    }
    tape.dropBefore(Math.min(page.end, ...results.map(({ earliest }) => earliest)));
  }
}
