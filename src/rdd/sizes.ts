/** Counts that are taken once. */
import type { Engine } from '../../exec/embedded/engine.js';
import type { Query } from '../../planner/logical/query.js';
import { routine } from '../../planner/logical/routine.js';
import { actionOptions, invalid } from '../arguments.js';
import { Collection } from './collection.js';
import { stepped } from './queries.js';

const known = new WeakMap<Query, number>();

/** A union is never nested in another. */
function partsOf(query: Query): readonly Query[] {
  return query.kind === 'concat' ? query.inputs : [query];
}

export async function sizesOf(
  rdds: readonly Collection<unknown>[],
  engine: Engine,
  method: string,
  given: unknown,
): Promise<number[]> {
  const options = actionOptions(given, method);
  const isOurs = (rdd: unknown): boolean =>
    rdd instanceof Collection && rdd.dataset.engine === engine;
  if (!Array.isArray(rdds) || !rdds.every(isOurs)) {
    throw invalid(method, 'an array of Rdds from this session', rdds);
  }
  const parts = rdds.map(({ query }) => partsOf(query));
  const unknown = [...new Set(parts.flat())].filter((part) => !known.has(part));
  if (unknown.length === 1) {
    known.set(unknown[0], await engine.count(unknown[0], options));
  } else if (unknown.length > 1) {
    const inputs = unknown.map((part, i) => stepped(part, routine('size', method, [], [i])));
    const counts: [number, number][] = await rdds[0].run(
      { kind: 'concat', inputs },
      method,
      options,
    );
    for (const part of unknown) known.set(part, 0);
    for (const [i, count] of counts) known.set(unknown[i], known.get(unknown[i])! + count);
  }
  return parts.map((each) => each.reduce((sum, part) => sum + known.get(part)!, 0));
}
