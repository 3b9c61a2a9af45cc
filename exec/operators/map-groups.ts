/** Calls the user's function for each group. Its inputs arrive grouped and in order. */
import { provides } from '../../planner/physical/contracts.js';
import type { PhysicalOf } from '../../planner/physical/plan.js';
import { blame } from '../functions/blame.js';
import { type Consumer, loadConsumer } from '../groups/consumers.js';
import { GroupCursor } from '../groups/cursor.js';
import { compareKeys } from '../keys/key.js';
import { ascendingAt } from '../keys/normalize.js';
import { type Stream, TICK } from '../stream.js';
import { type Binder, binderFor, positionsIn } from './binding.js';
import type { Context, Operator } from './operator.js';

export async function mapGroups(
  node: PhysicalOf<'mapGroups'>,
  inputs: readonly Operator[],
  context: Context,
): Promise<Operator> {
  const consumer = await loadConsumer(node, context);
  const keyColumns = node.sides.map(({ key }, i) =>
    ascendingAt(positionsIn(node.inputs[i], key.fields)),
  );
  const keyBinders = node.sides.map(({ key }, i) => binderFor(node.inputs[i], key));
  const partitions = provides(node).partitioning.count;

  return function* (partition) {
    const cursors = inputs.map(
      (input, i) => new GroupCursor(input(partition), keyColumns[i], context.memory),
    );
    try {
      for (const cursor of cursors) yield* cursor.start();
      consumer.results.clear();
      consumer.beginPartition?.(partition, partitions);
      yield* eachGroup(cursors, keyBinders, consumer, node.consumer.method);
      yield* consumer.results.flush();
    } finally {
      consumer.endGroup();
      for (const cursor of cursors) cursor.close();
    }
  };
}

function* eachGroup(
  cursors: readonly GroupCursor[],
  keyBinders: readonly Binder[],
  consumer: Consumer,
  method: string,
): Stream {
  // The inputs that have the current key. The others wait at a later one.
  const members: (GroupCursor | undefined)[] = [...cursors];
  for (;;) {
    for (const member of members) member?.nextGroup();
    const lead = chooseMembers(cursors, members);
    if (lead < 0) return;
    const key = keyBinders[lead](cursors[lead].batch).read(cursors[lead].first);
    try {
      yield* consumer.consume(key, members);
    } catch (error) {
      for (const cursor of cursors) cursor.rethrow();
      throw blame(error, method, { key });
    }
    consumer.endGroup();
    if (consumer.results.isSlow()) yield TICK;
  }
}

/** Picks the inputs with the lowest key, and returns the first of them, or -1 at the end. */
function chooseMembers(
  cursors: readonly GroupCursor[],
  members: (GroupCursor | undefined)[],
): number {
  let lead = -1;
  for (let i = 0; i < cursors.length; i++) {
    const { ended, key, first } = cursors[i];
    let order = ended ? 1 : -1;
    if (!ended && lead >= 0)
      order = compareKeys(key, first, cursors[lead].key, cursors[lead].first);
    if (order < 0) {
      for (let earlier = 0; earlier < i; earlier++) members[earlier] = undefined;
      lead = i;
    }
    members[i] = order <= 0 ? cursors[i] : undefined;
  }
  return lead;
}
