/** Gives a routine the rows of each partition, one at a time. */
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalOf } from '../../planner/physical/plan.js';
import type { Machine } from '../collections/routine.js';
import { blame } from '../functions/blame.js';
import { loadFunctions } from '../functions/load.js';
import { Results } from '../functions/results.js';
import { Pause, type Stream, TICK } from '../stream.js';
import type { RowReader } from '../values/reader.js';
import { binderFor } from './binding.js';
import type { Context, Operator } from './operator.js';

export async function steps(
  node: PhysicalOf<'steps'>,
  input: Operator,
  { memory, settings }: Context,
): Promise<Operator> {
  const { routine, pass } = node;
  const start = (await import('../collections/tables.js')).stepsOf(routine.name, pass);
  const functions = await loadFunctions(routine.functions);
  const results = new Results(node.result, settings);
  const bind = binderFor(node.input, node.row);
  const partitions = provides(node).partitioning.count;
  const emit = (value: unknown): void => results.add(value);

  function* blamed(run: () => Stream): Stream {
    try {
      yield* run();
    } catch (error) {
      throw blame(error, routine.method);
    }
    yield* results.flush();
  }

  return function* (partition) {
    results.clear();
    const machine = start({ functions, args: routine.args, partition, partitions, memory }, emit);
    for (const item of input(partition)) {
      if (item instanceof Pause) yield item;
      else yield* blamed(() => feed(machine, bind(item), item.length, results));
    }
    yield* blamed(() => results.addAll(machine.finish?.() ?? []));
  };
}

function* feed(machine: Machine, reader: RowReader, length: number, results: Results): Stream {
  for (let row = 0; row < length; row++) {
    const many = machine.add(reader.read(row));
    if (many) yield* results.addAll(many);
    if (results.full) yield* results.flush();
    else if (results.isSlow()) yield TICK;
  }
}
