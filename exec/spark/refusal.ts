/** What cannot run on Spark is refused before any job starts. docs/spark.md lists it all. */
import { AnalysisError } from '../../planner/errors.js';
import type { Attribute } from '../../planner/expressions/expression.js';
import type { Plan } from '../../planner/logical/plan.js';
import { inputsOf } from '../../planner/tree.js';
import { isOrderable } from '../../planner/types/data-type.js';
import { checkShippable } from './bridge/ship.js';

/** `what` is a subject, such as "A map as a key". */
export function notOnSpark(what: string, advice: string): AnalysisError {
  return new AnalysisError('NOT_ON_SPARK', `${what} cannot run on Spark. ${advice}`);
}

export async function checkRunnable(node: Plan): Promise<void> {
  // The user's own rows are loaded in this process.
  if (node.kind === 'materialize' && node.purpose === 'ingest') return;
  for (const input of inputsOf<Plan>(node)) await checkRunnable(input);
  await checkShippable(node);
  if (node.kind === 'validate') {
    const what = 'A schema with refinements, such as min() or z.enum(),';
    throw notOnSpark(what, 'Declare only the types, and check the rest in a filter or a function.');
  }
  if (node.kind === 'throttle')
    throw notOnSpark(
      'batch()',
      'Spark decides how many tasks run at once. Use coalesce() to have fewer.',
    );
  const map = shuffleKeysOf(node).find(({ type }) => !isOrderable(type));
  if (map) {
    const what = `The key ${JSON.stringify(map.name)}, which holds a map,`;
    throw notOnSpark(what, 'Use sort_array(map_entries(...)) as the key.');
  }
}

function shuffleKeysOf(node: Plan): readonly Attribute[] {
  if (node.kind === 'mapGroups') return node.sides.flatMap(({ key }) => key.fields);
  if (node.kind === 'window') return node.partitionBy;
  return node.kind === 'repartition' ? node.keys : [];
}
