/** Turns a stage's plan into operators. Asynchronous only because it may load modules. */
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { inputsOf } from '../../planner/tree.js';
import { Pause, type Stream } from '../stream.js';
import { filter, project, sort } from './columnar.js';
import { mapGroups } from './map-groups.js';
import { mapRows } from './map-rows.js';
import type { Context, Operator } from './operator.js';
import { computeKeys, filterRows, validate } from './row-tests.js';
import { scan } from './scan.js';

export async function buildOperator(node: PhysicalPlan, context: Context): Promise<Operator> {
  const inputs: Operator[] = [];
  if (node.kind !== 'handoff') {
    for (const input of inputsOf<PhysicalPlan>(node))
      inputs.push(await buildOperator(input, context));
  }
  const operator = await operatorFor(node, inputs, context);
  return (partition) => metered(operator(partition), node, context);
}

function operatorFor(
  node: PhysicalPlan,
  inputs: readonly Operator[],
  context: Context,
): Operator | Promise<Operator> {
  const [input] = inputs;
  switch (node.kind) {
    case 'scan':
      return scan(node, context);
    case 'project':
      return project(node, input, context);
    case 'filter':
      return filter(node, input, context);
    case 'sort':
      return sort(node, input, context);
    case 'filterRows':
      return filterRows(node, input, context);
    case 'validate':
      return validate(node, input);
    case 'computeKeys':
      return computeKeys(node, input);
    case 'mapRows':
      return mapRows(node, input, context);
    case 'mapGroups':
      return mapGroups(node, inputs, context);
    case 'handoff':
      return context.handoff(node);
    case 'exchange':
    case 'materialize':
      throw new RangeError(`A stage begins after each ${node.kind}, and cannot contain one.`);
  }
}

function* metered(stream: Stream, node: PhysicalPlan, context: Context): Stream {
  for (const item of stream) {
    context.advance(node, item instanceof Pause ? 0 : item.length);
    yield item;
  }
}
