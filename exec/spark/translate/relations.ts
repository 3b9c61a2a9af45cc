/** Spark Connect's relations. Expressions within them are SQL. */
import type { JoinType } from '../../../planner/logical/relational.js';
import type { Message } from '../connect/protocol.js';
import type { Ordered } from './sql.js';

export type SparkRelation = Message;

const JOIN_TYPES: Record<JoinType, string> = {
  inner: 'JOIN_TYPE_INNER',
  left: 'JOIN_TYPE_LEFT_OUTER',
  right: 'JOIN_TYPE_RIGHT_OUTER',
  full: 'JOIN_TYPE_FULL_OUTER',
  semi: 'JOIN_TYPE_LEFT_SEMI',
  anti: 'JOIN_TYPE_LEFT_ANTI',
};

export function expression(sql: string): Message {
  return { expressionString: { expression: sql } };
}

/** Rows with no columns do not survive Arrow, so they get one that nothing reads. */
function selected(columns: readonly string[]): Message[] {
  return (columns.length > 0 ? columns : ['true AS unused']).map(expression);
}

export function range(end: number, numPartitions?: number): SparkRelation {
  return { range: { end, step: 1, numPartitions } };
}

export function read(
  format: string,
  paths: readonly string[],
  options: Readonly<Record<string, string>>,
  schema?: string,
): SparkRelation {
  return { read: { dataSource: { format, paths, options, schema } } };
}

export function select(input: SparkRelation, columns: readonly string[]): SparkRelation {
  return { project: { input, expressions: selected(columns) } };
}

export function where(input: SparkRelation, condition: string): SparkRelation {
  return { filter: { input, condition: expression(condition) } };
}

export function join(
  left: SparkRelation,
  right: SparkRelation,
  type: JoinType,
  condition: string = 'true',
): SparkRelation {
  return {
    join: { left, right, joinType: JOIN_TYPES[type], joinCondition: expression(condition) },
  };
}

export function broadcast(input: SparkRelation): SparkRelation {
  return { hint: { input, name: 'broadcast' } };
}

/** A balanced tree, since the server limits how deep messages nest. */
export function unionAll(inputs: readonly SparkRelation[]): SparkRelation {
  if (inputs.length === 1) return inputs[0];
  const middle = inputs.length >> 1;
  const [leftInput, rightInput] = [inputs.slice(0, middle), inputs.slice(middle)].map(unionAll);
  return { setOp: { leftInput, rightInput, setOpType: 'SET_OP_TYPE_UNION', isAll: true } };
}

export function groupBy(
  input: SparkRelation,
  keys: readonly string[],
  results: readonly string[],
): SparkRelation {
  const aggregateExpressions = (results.length > 0 ? results : ['count(1)']).map(expression);
  const groupingExpressions = keys.map(expression);
  return {
    aggregate: {
      input,
      groupType: 'GROUP_TYPE_GROUPBY',
      groupingExpressions,
      aggregateExpressions,
    },
  };
}

/** Spark's sorts are not stable. */
export function sort(
  input: SparkRelation,
  keys: readonly Ordered[],
  isGlobal: boolean,
): SparkRelation {
  return keys.length === 0 ? input : { sort: { input, order: keys.map(sortOrder), isGlobal } };
}

function sortOrder({ sql, descending, nullsFirst }: Ordered): Message {
  return {
    child: expression(sql),
    direction: descending ? 'SORT_DIRECTION_DESCENDING' : 'SORT_DIRECTION_ASCENDING',
    nullOrdering: nullsFirst ? 'SORT_NULLS_FIRST' : 'SORT_NULLS_LAST',
  };
}

/** With no keys, deals rows out in turn. With no count, Spark chooses one from the size of the data. */
export function hashed(
  input: SparkRelation,
  keys: readonly string[],
  numPartitions?: number,
): SparkRelation {
  return {
    repartitionByExpression: { input, partitionExprs: keys.map(expression), numPartitions },
  };
}

export function ranged(
  input: SparkRelation,
  keys: readonly Ordered[],
  numPartitions?: number,
): SparkRelation {
  const partitionExprs = keys.map((key) => ({ sortOrder: sortOrder(key) }));
  return { repartitionByExpression: { input, partitionExprs, numPartitions } };
}

/** Each row goes to the partition whose number it gives. */
export function placed(input: SparkRelation, number: string, numPartitions: number): SparkRelation {
  const partitionExprs = [
    { directShufflePartitionId: { child: expression(`CAST(${number} AS int)`) } },
  ];
  return { repartitionByExpression: { input, partitionExprs, numPartitions } };
}

/** Without a shuffle, partitions can only be joined, and not always with their neighbours. */
export function repartition(
  input: SparkRelation,
  numPartitions: number,
  shuffle: boolean,
): SparkRelation {
  return { repartition: { input, numPartitions, shuffle } };
}

export function limit(input: SparkRelation, count: number): SparkRelation {
  return { limit: { input, limit: count } };
}

export function offset(input: SparkRelation, count: number): SparkRelation {
  return count === 0 ? input : { offset: { input, offset: count } };
}

export function sample(input: SparkRelation, upperBound: number, seed: number): SparkRelation {
  return { sample: { input, upperBound, seed } };
}
