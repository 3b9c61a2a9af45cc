/** The ways in which a group reaches the user: as rows, as Arrow batches, or row by row with state. */
import type { Callable, GroupConsumer } from '../../planner/logical/user-function.js';
import type { PhysicalOf } from '../../planner/physical/plan.js';
import { arrowResults } from '../formats/arrow/results.js';
import { requireSynchronous } from '../functions/blame.js';
import { loadFunction } from '../functions/load.js';
import { Results } from '../functions/results.js';
import { type Binder, binderFor, pick, positionsIn } from '../operators/binding.js';
import type { Context } from '../operators/operator.js';
import { awaiting, isThenable, type Stream, TICK } from '../stream.js';
import type { GroupCursor } from './cursor.js';
import { batchesOf, type GroupIterator, type Opener, rowsOf } from './iterators.js';

export interface Consumer {
  readonly results: Results;
  /** `members` has each input's cursor, or nothing where an input lacks the key. */
  consume(key: unknown, members: readonly (GroupCursor | undefined)[]): Stream;
  endGroup(): void;
}

export async function loadConsumer(
  { consumer, inputs, sides, result }: PhysicalOf<'mapGroups'>,
  { settings }: Context,
): Promise<Consumer> {
  const fn = await loadFunction(consumer.fn);
  const results = new Results(
    result,
    settings,
    consumer.kind === 'batches' ? arrowResults : undefined,
  );
  const [{ row }] = sides;
  switch (consumer.kind) {
    case 'rows':
    case 'one':
    case 'reduce': {
      const openers = sides.map((side, i) => rowsOf(inputs[i], side.row));
      return iterating(asFlatMap(consumer.kind, fn), openers, results);
    }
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
