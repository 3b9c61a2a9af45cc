/** Steps that need each key's rows together: group functions, aggregates and windows. */
import { dependsOnOrder } from '../../../planner/aggregates/definitions.js';
import type { Attribute, SortKey } from '../../../planner/expressions/expression.js';
import type { MapGroups, Plan } from '../../../planner/logical/plan.js';
import type { Aggregate, Window } from '../../../planner/logical/relational.js';
import { ascending } from '../../../planner/physical/contracts.js';
import { withoutConstants } from '../../../planner/physical/layout.js';
import { outputOf } from '../../../planner/physical/plan.js';
import { field, INT64 } from '../../../planner/types/data-type.js';
import type { Link } from '../link.js';
import { aggregateSql, seesTies, windowSql } from './aggregates.js';
import {
  asField,
  distinct,
  type Flow,
  IN_ORDER,
  inletScan,
  inNode,
  NO_ORDER,
  numbered,
  settled,
} from './flow.js';
import * as spark from './relations.js';
import { ascendingBy, castSql, nameOf, orderOf } from './sql.js';

const SIDE = field('side', INT64);

export async function mapGroups(
  node: MapGroups<Plan>,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const flows: Flow[] = [];
  for (const input of inputs) flows.push(await settled(input, link));
  if (flows.length > 1) return cogroup(node, flows);
  const [{ key, order }] = node.sides;
  const over = (input: Plan): Plan => ({ ...node, inputs: [input], partitions: undefined });
  return groupedInNode(flows[0], { keys: key.fields, order, partitions: node.partitions }, over);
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
    [...orderOf(sortedByKey(keys, order)), ...ascendingBy(ordinal)],
    false,
  );
  return { relation: sorted, columns: flow.columns, order: IN_ORDER };
}

/** Spark shuffles and sorts. Node sees one sorted partition, and finds where its groups end. */
function groupedInNode(flow: Flow, grouping: Grouping, over: (input: Plan) => Plan): Flow {
  return inNode(grouped(flow, grouping), over, sortedByKey(grouping.keys, grouping.order));
}

/** All sides share one shuffle, in which each has columns of its own. They reach Node in turn. */
function cogroup(node: MapGroups<Plan>, flows: readonly Flow[]): Flow {
  const fields = flows.flatMap(({ columns }, side) =>
    columns.map((column) => ({ ...asField(column), name: ofSide(side, nameOf(column)) })),
  );
  const keys = node.sides[0].key.fields.map((_, i) => `key${i}`);
  const orders = node.sides.map(({ key, order }) => sortedByKey(key.fields, order));

  const sides = flows.map((flow, side) => {
    const { relation, ordinal } = numbered(flow);
    const own = new Map(
      flow.columns.map((column) => [ofSide(side, nameOf(column)), nameOf(column)]),
    );
    const [first = '0L', second = '0L'] = ordinal;
    return spark.select(relation, [
      ...fields.map(({ name, type }) => `${own.get(name) ?? castSql('NULL', type)} AS ${name}`),
      ...node.sides[side].key.fields.map((column, i) => `${nameOf(column)} AS ${keys[i]}`),
      ...[`${side}L AS ${SIDE.name}`, `${first} AS major`, `${second} AS minor`],
    ]);
  });
  const within = node.sides.flatMap(({ order }, side) =>
    orderOf(order).map((key) => ({ ...key, sql: ofSide(side, key.sql) })),
  );
  const order = [
    ...ascendingBy([SIDE.name, ...keys]),
    ...within,
    ...ascendingBy(['major', 'minor']),
  ];
  const sorted = spark.sort(clustered(spark.unionAll(sides), keys, node.partitions), order, false);

  const scans = flows.map(({ columns }, side) => {
    const positions = columns.map((column) =>
      fields.findIndex(({ name }) => name === ofSide(side, nameOf(column))),
    );
    return inletScan({ kind: 'piped', positions }, columns, orders[side]);
  });
  const input = [...fields, SIDE];
  return {
    relation: spark.select(
      sorted,
      input.map(({ name }) => name),
    ),
    columns: node.result.fields,
    order: IN_ORDER,
    steps: { plan: { ...node, inputs: scans, partitions: undefined }, input, hasSides: true },
  };
}

function ofSide(side: number, name: string): string {
  return `s${side}_${name}`;
}

function sortedByKey(keys: readonly Attribute[], order: readonly SortKey[]): SortKey[] {
  return withoutConstants([...ascending(keys), ...order], []);
}

/** With no keys, all rows are one group. */
function clustered(
  relation: spark.SparkRelation,
  keys: readonly string[],
  partitions?: number,
): spark.SparkRelation {
  return keys.length > 0
    ? spark.hashed(relation, keys, partitions)
    : spark.repartition(relation, 1, true);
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
