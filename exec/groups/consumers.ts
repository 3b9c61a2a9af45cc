/** The ways in which a group reaches the user: as rows, as Arrow batches, or row by row with state. */
import type { Routine } from '../../planner/logical/routine.js';
import type { Callable, GroupConsumer } from '../../planner/logical/user-function.js';
import type { PhysicalOf } from '../../planner/physical/plan.js';
import type { GroupFunction } from '../collections/routine.js';
import { arrowResults } from '../formats/arrow/results.js';
import { blame, requireSynchronous } from '../functions/blame.js';
import { loadFunction, loadFunctions } from '../functions/load.js';
import { Results } from '../functions/results.js';
import type { Memory } from '../memory/memory.js';
import { type Binder, binderFor, pick, positionsIn } from '../operators/binding.js';
import type { Context } from '../operators/operator.js';
import { awaiting, isThenable, type Stream, TICK } from '../stream.js';
import type { GroupCursor } from './cursor.js';
import { batchesOf, type GroupIterator, type Opener, rowsOf } from './iterators.js';

export interface Consumer {
  readonly results: Results;
  beginPartition?(partition: number, partitions: number): void;
  /** `members` has each input's cursor, or nothing where an input lacks the key. */
  consume(key: unknown, members: readonly (GroupCursor | undefined)[]): Stream;
  endGroup(): void;
}

export async function loadConsumer(
  { consumer, inputs, sides, result }: PhysicalOf<'mapGroups'>,
  { settings, memory }: Context,
): Promise<Consumer> {
  const results = new Results(
    result,
    settings,
    consumer.kind === 'batches' ? arrowResults : undefined,
  );
  const rowOpeners = (): Opener[] => sides.map((side, i) => rowsOf(inputs[i], side.row));
  if (consumer.kind === 'routine')
    return byRoutine(consumer.routine, rowOpeners(), results, memory);

  const fn = await loadFunction(consumer.fn);
  const [{ row }] = sides;
  switch (consumer.kind) {
    case 'rows':
    case 'one':
    case 'reduce':
      return iterating(asFlatMap(consumer.kind, fn), rowOpeners(), results);
    case 'batches': {
      const { batchExporter } = await import('../formats/arrow/export.js');
      const [exportBatch, positions] = [
        batchExporter(row.fields),
        positionsIn(inputs[0], row.fields),
      ];
      return iterating(fn, [batchesOf((batch) => exportBatch(pick(batch, positions)))], results);
    }
    case 'state':
      return stepping(consumer, fn, binderFor(inputs[0], row), results);
  }
}

function asFlatMap(kind: 'rows' | 'one' | 'reduce', fn: Callable): Callable {
  if (kind === 'rows') return fn;
  if (kind === 'one') {
    return (key, rows) => {
      const result = fn(key, rows);
      return isThenable(result) ? result.then((value) => [value]) : [result];
    };
  }
  return (key, given) => {
    const rows = given as IterableIterator<unknown>;
    let reduced: unknown = rows.next().value;
    for (const row of rows) reduced = requireSynchronous(fn(reduced, row));
    return [[key, reduced]];
  };
}

function iterating(fn: Callable, openers: readonly Opener[], results: Results): Consumer {
  let iterators: GroupIterator[] = [];
  return {
    results,
    consume(key, members) {
      iterators = openers.map((open, i) => open(members[i]));
      return results.addAll(fn(key, ...iterators));
    },
    endGroup() {
      for (const iterator of iterators) iterator.expire();
    },
  };
}

async function byRoutine(
  { name, method, functions: given, args }: Routine,
  openers: readonly Opener[],
  results: Results,
  memory: Memory,
): Promise<Consumer> {
  const start = (await import('../collections/tables.js')).groupsOf(name);
  const functions = await loadFunctions(given);
  let valuesFor: GroupFunction;
  const forKey: Callable = (key, ...sides) => {
    results.pairs!.key = key;
    return valuesFor(...(sides as GroupIterator[]));
  };
  return {
    ...iterating(forKey, openers, results),
    beginPartition(partition, partitions) {
      try {
        valuesFor = start({ functions, args, partition, partitions, memory });
      } catch (error) {
        throw blame(error, method);
      }
    },
  };
}

async function stepping(
  consumer: Extract<GroupConsumer, { kind: 'state' }>,
  step: Callable,
  bind: Binder,
  results: Results,
): Promise<Consumer> {
  const init = await loadFunction(consumer.init);
  const finish = consumer.finish && (await loadFunction(consumer.finish));
  return {
    results,
    *consume(key, members) {
      const cursor = members[0]!;
      const initial = init(key);
      const state = isThenable(initial) ? yield* awaiting(initial) : initial;
      do {
        const reader = bind(cursor.batch);
        for (let row = cursor.first; row < cursor.end; row++) {
          const returned = step(state, reader.read(row));
          if (!results.addFew(returned)) yield* results.addAll(returned);
          if (results.isSlow()) yield TICK;
        }
      } while (cursor.nextStretch());
      if (finish) yield* results.addAll(finish(state));
    },
    endGroup() {
      // The user was given nothing that could outlive the group.
    },
  };
}
