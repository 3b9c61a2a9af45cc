/**
 * An Rdd's steps. They mind the number of each partition, so our partitioners choose where rows go,
 * and Spark only moves and sorts them.
 */
import { bindRow } from '../../../planner/analyzer/context.js';
import { type Attribute, keep, newColumn } from '../../../planner/expressions/expression.js';
import { assign } from '../../../planner/logical/builders.js';
import type {
  Arrange,
  PartitionRange,
  Placement,
  TwoPass,
} from '../../../planner/logical/collections.js';
import type { MapGroups, Plan } from '../../../planner/logical/plan.js';
import type { Coalesce, Union } from '../../../planner/logical/relational.js';
import { provides } from '../../../planner/physical/contracts.js';
import { isPlaced, partitionerFor, partitionOf } from '../../../planner/physical/plan-placement.js';
import { withInputs } from '../../../planner/tree.js';
import { field, INT64, LIVE } from '../../../planner/types/data-type.js';
import { rowTypeOf } from '../../../planner/types/row-type.js';
import { carriesOf } from '../../collections/summaries.js';
import { PART } from '../bridge/task.js';
import type { Link } from '../link.js';
import { type Flow, IN_ORDER, inletScan, inNode, physicalOf, projected, settled } from './flow.js';
import * as spark from './relations.js';
import { dealt, type DealtSide, type Side } from './sides.js';
import { nameOf } from './sql.js';

/** Settled rows, and the column that has the number of each one's partition. */
type Located = Readonly<{ flow: Flow; target: Attribute; count: number }>;

export function countOf(node: Plan, link: Link): number {
  return provides(physicalOf(node, link)).partitioning.count;
}

/** `node` is the plan that gives the flow. Spark's own partitions are shuffled into numbered ones. */
export async function withNumbers(flow: Flow, node: Plan, link: Link): Promise<Flow> {
  return flow.order.kind === 'numbered' ? flow : dealtAgain(await located(flow, node, link));
}

export function dealtAgain({ flow, target, count }: Located): Flow {
  const side = { flow, keys: [], order: [], target, partitioning: { count, requested: true } };
  return dealt([side], ([input]) => input);
}

/** Only Spark knows how many partitions it has. Any beyond the planner's count join the last. */
async function located(given: Flow, node: Plan, link: Link): Promise<Located> {
  const { order } = given;
  const count = order.kind === 'numbered' ? order.count : countOf(node, link);
  const flow = await settled(given, link);
  if (order.kind === 'numbered') return withTarget(flow, PART.name, count);
  if (order.kind === 'parts')
    return withTarget(flow, `${PART.name} * ${count} div ${order.bytes}`, count);
  return withTarget(flow, `least(spark_partition_id(), ${count - 1})`, count);
}

function withTarget(flow: Flow, sql: string, count: number): Located {
  const target = newColumn(field('partition', INT64));
  return {
    flow: projected(flow, [...flow.columns, target], [...flow.columns.map(nameOf), sql]),
    target,
    count,
  };
}

export async function arrange(node: Arrange, input: Flow, link: Link): Promise<Flow> {
  const { key, keys, order } = node;
  return placed(
    node,
    [{ flow: input, keys: keys === 'anywhere' ? [] : [key], order }],
    [key],
    link,
  );
}

export function placedGroups(
  node: MapGroups<Plan>,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const sides = node.sides.map(({ key, order }, i) => ({
    flow: inputs[i],
    keys: key.fields,
    order,
  }));
  return placed(
    node,
    sides,
    sides.map(({ keys }) => keys[0]),
    link,
  );
}

/** Spark cannot read the partitions of two relations side by side, so only one input can stay put. */
async function placed(
  node: Arrange | MapGroups<Plan>,
  sides: readonly Side[],
  keys: readonly Attribute[],
  link: Link,
): Promise<Flow> {
  const inputs = node.kind === 'arrange' ? [node.input] : node.inputs;
  const layouts = sides.map(({ flow }, i) => {
    if (flow.order.kind === 'numbered') return physicalOf(flow.steps!.plan, link);
    return inletScan({ kind: 'piped', positions: [] }, [], [], {
      count: countOf(inputs[i], link),
      requested: false,
    });
  });
  const partitioner = partitionerFor(layouts, keys, node.placement!);
  const placement: Placement = { partitioner };
  const over = (plans: Plan[]): Plan => withInputs<Plan>({ ...node, placement }, plans);
  const [{ flow: first }] = sides;
  if (
    sides.length === 1 &&
    first.order.kind === 'numbered' &&
    isPlaced(layouts[0], keys[0], partitioner)
  )
    return inNode(first, (plan) => over([plan]));

  const routed: DealtSide[] = [];
  for (const [i, side] of sides.entries()) {
    const target = assign(partitionOf(keys[i], partitioner), 'partition');
    const columns = [...side.flow.columns.map(keep), target];
    const flow = await settled(
      inNode(side.flow, (input) => ({ kind: 'project', input, columns })),
      link,
    );
    const partitioning = {
      count: partitioner.count,
      requested: true,
      routedBy: { key: keys[i], partitioner },
    };
    routed.push({ ...side, flow, target: target.to, partitioning });
  }
  return dealt(routed, over);
}

/** The first pass is a job of its own. Only a summary of each partition comes to this process. */
export async function twoPass(node: TwoPass<Plan>, given: Flow, link: Link): Promise<Flow> {
  const flow = await withNumbers(given, node.input, link);
  const result = bindRow(rowTypeOf(LIVE, true));
  const first = inNode(flow, (input) => ({
    ...node,
    kind: 'steps',
    input,
    pass: { kind: 'first' },
    result,
  }));
  const { relation } = await settled(first, link);
  const carries = link.onlyExplains
    ? []
    : await carriesOf(
        node.routine,
        await link.cluster.values(relation, result.fields[0], link.job),
      );
  return inNode(flow, (input) => ({
    ...node,
    kind: 'steps',
    input,
    pass: { kind: 'second', carries },
  }));
}

/** Node is sent only these partitions, under their new numbers. */
export async function partitionRange(
  node: PartitionRange<Plan>,
  given: Flow,
  link: Link,
): Promise<Flow> {
  const flow = await withNumbers(given, node.input, link);
  const { input, stride = 1 } = flow.steps!;
  const names = input.map(({ name }) => name);
  const tag = names.pop()!;
  const [start, end] = [node.start * stride, node.end * stride];
  const rows = spark.where(flow.relation, `${tag} >= ${start} AND ${tag} < ${end}`);
  const relation = spark.select(rows, [...names, `${tag} - ${start} AS ${tag}`]);
  return inNode(
    { ...flow, relation, order: { kind: 'numbered', count: node.end - node.start } },
    (plan) => ({ ...node, input: plan }),
  );
}

export async function coalesceNumbered(
  node: Coalesce<Plan>,
  input: Flow,
  link: Link,
): Promise<Flow> {
  const { flow, target, count: before } = await located(input, node.input, link);
  if (node.partitions >= before) return input;
  const share = `((${nameOf(target)} + 1) * ${node.partitions} - 1) div ${before}`;
  return dealtAgain(withTarget({ ...flow, columns: input.columns }, share, node.partitions));
}

export async function concat(
  node: Union<Plan>,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const target = newColumn(field('partition', INT64));
  const columns = [...node.output, target];
  const relations: spark.SparkRelation[] = [];
  let count = 0;
  for (const [i, input] of inputs.entries()) {
    const side = await located(
      input.order.kind === 'parts' ? await withNumbers(input, node.inputs[i], link) : input,
      node.inputs[i],
      link,
    );
    const values = [...node.columns[i].map(nameOf), `${nameOf(side.target)} + ${count}`];
    relations.push(projected(side.flow, columns, values).relation);
    count += side.count;
  }
  return dealtAgain({
    flow: { relation: spark.unionAll(relations), columns, order: IN_ORDER },
    target,
    count,
  });
}
