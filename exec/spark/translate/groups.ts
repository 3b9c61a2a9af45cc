/** Steps that need each key's rows together: group functions, aggregates and windows. */
import { dependsOnOrder } from '../../../planner/aggregates/definitions.js';
import type { Attribute, SortKey } from '../../../planner/expressions/expression.js';
import type { MapGroups, Plan } from '../../../planner/logical/plan.js';
import type { Aggregate, Window } from '../../../planner/logical/relational.js';
import { outputOf } from '../../../planner/physical/plan.js';
import type { Link } from '../link.js';
import { aggregateSql, seesTies, windowSql } from './aggregates.js';
import { distinct, type Flow, IN_ORDER, inNode, NO_ORDER, numbered, settled } from './flow.js';
import * as spark from './relations.js';
import { clustered, cogrouped, sortedByKey } from './sides.js';
import { ascendingBy, nameOf, orderOf } from './sql.js';

export async function mapGroups(
  node: MapGroups<Plan>,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const flows: Flow[] = [];
  for (const input of inputs) flows.push(await settled(input, link));
  const over = (plans: Plan[]): Plan => ({ ...node, inputs: plans, partitions: undefined });
  const sides = node.sides.map(({ key, order }, i) => ({
    flow: flows[i],
    keys: key.fields,
    order,
  }));
  if (sides.length > 1) return cogrouped(sides, node.partitions, over);
  return groupedInNode(flows[0], { ...sides[0], partitions: node.partitions }, (input) =>
    over([input]),
  );
}

type Grouping = Readonly<{
  keys: readonly Attribute[];
  order: readonly SortKey[];
  partitions?: number;
}>;

/** Takes a settled flow, and gives each key's rows together and in order. */
export function grouped(flow: Flow, { keys, order, partitions }: Grouping): Flow {
  const { relation, ordinal } = numbered(flow);
  const shuffled = clustered(relation, keys.map(nameOf), partitions);
  const sorted = spark.sort(
    shuffled,
    [...orderOf(sortedByKey({ keys, order })), ...ascendingBy(ordinal)],
    false,
  );
  return { relation: sorted, columns: flow.columns, order: IN_ORDER };
}

/** Spark shuffles and sorts. Node sees one sorted partition, and finds where its groups end. */
function groupedInNode(flow: Flow, grouping: Grouping, over: (input: Plan) => Plan): Flow {
  return inNode(grouped(flow, grouping), over, sortedByKey(grouping));
}

export async function aggregate(node: Aggregate<Plan>, input: Flow, link: Link): Promise<Flow> {
  const flow = withOrderIf(node.calls.some(dependsOnOrder), await settled(input, link));
  const { relation, ordinal } = numbered(flow);
  const results = node.calls.map((call) => aggregateSql(call, ordinal));
  if (results.includes(undefined))
    return groupedInNode(flow, { keys: node.keys, order: [] }, (rows) => ({
      ...node,
      input: rows,
    }));
  const keys = distinct(node.keys).map(nameOf);
  const named = results.map((sql, i) => `${sql} AS ${nameOf(node.calls[i].outputs[0])}`);
  return {
    relation: spark.groupBy(relation, keys, named),
    columns: distinct(outputOf(node)),
    order: NO_ORDER,
  };
}

export async function window(node: Window<Plan>, input: Flow, link: Link): Promise<Flow> {
  const flow = await settled(input, link);
  // One partition comes out in order, so its ties must be too.
  const isWhole = node.partitionBy.length === 0;
  const { relation, ordinal } = numbered(withOrderIf(isWhole || node.calls.some(seesTies), flow));
  const results = node.calls.map((call) => windowSql(call, node, ordinal));
  if (results.includes(undefined))
    return groupedInNode(flow, { keys: node.partitionBy, order: node.order }, (rows) => ({
      ...node,
      input: rows,
    }));
  const named = results.map((sql, i) => `${sql} AS ${nameOf(node.calls[i].outputs[0])}`);
  const all = spark.select(relation, [...flow.columns.map(nameOf), ...ordinal, ...named]);
  const columns = distinct(outputOf(node));
  if (!isWhole) return { relation: all, columns, order: NO_ORDER };
  return {
    relation: spark.sort(all, [...orderOf(node.order), ...ascendingBy(ordinal)], false),
    columns,
    order: IN_ORDER,
  };
}

function withOrderIf(isNeeded: boolean, flow: Flow): Flow {
  return isNeeded ? flow : { ...flow, order: NO_ORDER };
}
