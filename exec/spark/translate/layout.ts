/** Steps that move or sort rows. The ordinal keeps ties in order. */
import type { SortKey } from '../../../planner/expressions/expression.js';
import type { Plan, Repartition, Sort } from '../../../planner/logical/plan.js';
import type { Coalesce, Limit, OrderBy } from '../../../planner/logical/relational.js';
import type { Link } from '../link.js';
import { type Flow, IN_ORDER, inNode, NO_ORDER, numbered, settled } from './flow.js';
import * as spark from './relations.js';
import { ascendingBy, nameOf, orderOf } from './sql.js';

/** Spark picks the first rows of a sort with a heap in memory. */
const MAX_TOP_K = 100_000;
/** Spark numbers the rows of each partition from a multiple of this. */
const IDS_PER_PARTITION = 2 ** 33;

export async function repartition(
  { keys, partitions }: Repartition,
  input: Flow,
  link: Link,
): Promise<Flow> {
  const { relation, columns } = await settled(input, link);
  return {
    relation: spark.hashed(relation, keys.map(nameOf), partitions),
    columns,
    order: NO_ORDER,
  };
}

export async function sortWithin({ order }: Sort<Plan>, input: Flow, link: Link): Promise<Flow> {
  const { relation, ordinal } = numbered(await settled(input, link));
  return inOrderOf(
    input,
    spark.sort(relation, [...orderOf(order), ...ascendingBy(ordinal)], false),
  );
}

/** The ranges leave out the ordinal, so that rows that tie share a partition. */
export async function orderBy(
  { order, partitions }: OrderBy,
  input: Flow,
  link: Link,
): Promise<Flow> {
  if (order.length === 0) return input;
  const { relation, ordinal } = numbered(await settled(input, link));
  const ranges = spark.ranged(relation, orderOf(order), partitions);
  return inOrderOf(input, spark.sort(ranges, [...orderOf(order), ...ascendingBy(ordinal)], false));
}

/** Spark's own may join any partitions, so it serves only rows that have no order. */
export async function coalesce(
  { partitions }: Coalesce<Plan>,
  input: Flow,
  link: Link,
): Promise<Flow> {
  const flow = await settled(input, link);
  const { relation, ordinal } = numbered(flow);
  if (ordinal.length === 0)
    return { ...flow, relation: spark.repartition(relation, partitions, false) };
  const keys = ascendingBy(ordinal);
  return inOrderOf(flow, spark.sort(spark.ranged(relation, keys, partitions), keys, false));
}

/** `order` is that of a sort just below the limit, whose input is given. */
export async function limit(
  node: Limit<Plan>,
  order: readonly SortKey[],
  input: Flow,
  link: Link,
): Promise<Flow> {
  const { count, offset } = node;
  const flow = await settled(order.length > 0 ? input : stoppedEarly(input, count + offset), link);
  const { relation, ordinal } = numbered(flow);
  const keys = [...orderOf(order), ...ascendingBy(ordinal)];
  if (count + offset <= MAX_TOP_K)
    return inOrderOf(
      flow,
      spark.limit(spark.offset(spark.sort(relation, keys, true), offset), count),
    );
  const together = spark.sort(spark.repartition(relation, 1, true), keys, false);
  return inNode(inOrderOf(flow, together), (rows) => ({ ...node, input: rows }));
}

/** At least the first rows, in order. Spark's own limit takes those of any partition. */
export async function firstRows(node: Limit<Plan>, input: Flow, link: Link): Promise<Flow> {
  const { kind } = input.order;
  if (kind === 'none' || kind === 'parts') return limit(node, [], input, link);
  const flow = await settled(stoppedEarly(input, node.count), link);
  const isEarly = `monotonically_increasing_id() % ${IDS_PER_PARTITION} < ${Math.min(node.count, IDS_PER_PARTITION)}`;
  return { ...flow, relation: spark.where(flow.relation, isEarly) };
}

/** A function that never ends must not be read to its end. */
function stoppedEarly(flow: Flow, count: number): Flow {
  return flow.steps ? { ...flow, steps: { ...flow.steps, wanted: count } } : flow;
}

function inOrderOf({ columns }: Flow, relation: spark.SparkRelation): Flow {
  return { relation, columns, order: IN_ORDER };
}
