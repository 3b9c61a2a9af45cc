/** Turns a stage's plan into operators. Asynchronous only because it may load modules. */
import { udfsOf } from '../../planner/expressions/expression.js';
import { expressionsOf } from '../../planner/logical/expressions.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { inputsOf } from '../../planner/tree.js';
import { loadFunction } from '../functions/load.js';
import { Pause, type Stream } from '../stream.js';
import { aggregate } from './aggregate.js';
import { backwards } from './backwards.js';
import { filter, project, sort } from './columnar.js';
import { explode } from './explode.js';
import { join } from './join.js';
import { withRoomForLiterals } from './large-literals.js';
import { mapGroups } from './map-groups.js';
import { mapRows } from './map-rows.js';
import type { Context, Operator } from './operator.js';
import { coalesce, limit, sample, seek, union } from './partitions.js';
import { computeKeys, filterRows, validate } from './row-tests.js';
import { scan } from './scans/scan.js';
import { steps } from './steps.js';
import { topK } from './top-k.js';
import { window } from './window.js';

export async function buildOperator(node: PhysicalPlan, context: Context): Promise<Operator> {
  const inputs: Operator[] = [];
  if (node.kind !== 'handoff') {
    for (const input of inputsOf<PhysicalPlan>(node))
      inputs.push(withRoomForLiterals(await buildOperator(input, context), node, context.settings));
  }
  for (const fn of expressionsOf(node).flatMap(udfsOf))
    context.functions.set(fn, await loadFunction(fn));
  const { meter } = context;
  if (meter === undefined) {
    const operator = await operatorFor(node, inputs, context);
    return (partition) => counted(operator(partition), node, context);
  }
  const watched = inputs.map(
    (input, side): Operator =>
      (partition) =>
        meter.input(input(partition), node, side),
  );
  const operator = await operatorFor(node, watched, context);
  return (partition) => counted(meter.operator(operator(partition), node), node, context);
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
    case 'aggregate':
      return aggregate(node, input, context);
    case 'window':
      return window(node, input, context);
    case 'join':
      return join(node, inputs, context);
    case 'topK':
      return topK(node, input, context);
    case 'explode':
      return explode(node, input, context);
    case 'limit':
      return limit(node, input);
    case 'coalesce':
      return coalesce(node, input);
    case 'union':
      return union(node, inputs);
    case 'sample':
      return sample(node, input, context);
    case 'steps':
      return steps(node, input, context);
    case 'backwards':
      return backwards(input, context);
    case 'partitionRange':
      return (partition) => input(node.start + partition);
    case 'seek':
      return seek(node, input);
    case 'throttle':
      return input;
    case 'handoff':
      return context.handoff(node);
    case 'exchange':
    case 'broadcast':
    case 'materialize':
    case 'twoPass':
      throw new RangeError(`A stage begins after each ${node.kind}, and cannot contain one.`);
  }
}

function* counted(stream: Stream, node: PhysicalPlan, context: Context): Stream {
  for (const item of stream) {
    context.advance(node, item instanceof Pause ? 0 : item.length);
    yield item;
  }
}
