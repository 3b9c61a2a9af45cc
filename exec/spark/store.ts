/** Caches and spools, as results that Spark persists. It recomputes what an executor loses. */
import { keep } from '../../planner/expressions/expression.js';
import type { Materialize, Plan } from '../../planner/logical/plan.js';
import type { Relation } from '../../planner/logical/relation.js';
import { provides } from '../../planner/physical/contracts.js';
import { columnsToStore, storedRows } from '../embedded/materialize.js';
import { emptyShape, type Shape } from '../values/shape.js';
import type { SparkAction } from './action.js';
import { SPOOLED_FIELDS } from './bridge/task.js';
import { type ClusterSource, filesReadBy } from './sources/source.js';
import { type Flow, inNode, physicalOf, settled, throughNode } from './translate/flow.js';
import { translate } from './translate/plan.js';
import * as spark from './translate/relations.js';

type Summary = Readonly<{ rows: number; shapes: readonly Shape[] }>;

/** The node's input emits exactly the fields of its row. */
export async function storeOnCluster(
  node: Materialize<Plan>,
  action: SparkAction,
): Promise<Relation> {
  const flow = await translate(node.input, action);
  const columns = columnsToStore(node, [...node.row.fields.keys()]);
  const isNumbered = flow.order.kind === 'numbered';
  const isTyped =
    node.purpose === 'cache' &&
    !isNumbered &&
    columns.every(({ storage }) => storage === undefined);
  const [persisted, summaries] = await (isTyped ? storeColumns : storeFrames)(node, flow, action);

  const { whole, ...described } = storedRows(
    node,
    summaries.map(({ shapes }) => shapes),
  );
  const physical = physicalOf(isNumbered ? flow.steps!.plan : node.input, action);
  const common = { persisted, order: flow.order, files: filesReadBy(node.input) };
  const source: ClusterSource = isTyped
    ? { ...common, kind: 'native', relation: persisted, values: node.row.fields }
    : {
        ...common,
        kind: 'encoded',
        relation: persisted,
        fields: SPOOLED_FIELDS,
        inlet: { kind: 'spooled', whole },
      };
  return {
    ...described,
    rows: summaries.reduce((sum, { rows }) => sum + rows, 0),
    partitions: provides(physical).partitioning.count,
    layout: isNumbered
      ? { of: provides(physical), ids: node.row.fields.map(({ id }) => id) }
      : undefined,
    source,
  };
}

type Stored = [persisted: spark.SparkRelation, summaries: Summary[]];

async function storeColumns(
  { row }: Materialize<Plan>,
  flow: Flow,
  action: SparkAction,
): Promise<Stored> {
  const { relation } = await settled(flow, action);
  const rows = await action.cluster.persist(relation, () => action.countOf(relation), action.job);
  return [relation, [{ rows, shapes: row.fields.map(emptyShape) }]];
}

/** Each batch has the types that suit it, and only the summaries of them come to this process. */
async function storeFrames(
  node: Materialize<Plan>,
  flow: Flow,
  action: SparkAction,
): Promise<Stored> {
  const { cluster, job } = action;
  const { fields } = node.row;
  const rows = inNode(flow, (input) => ({ kind: 'project', input, columns: fields.map(keep) }));
  const outlet = { kind: 'spool', columns: columnsToStore(node, [...fields.keys()]) } as const;
  const relation = await throughNode(rows, outlet, SPOOLED_FIELDS, action);
  const summaries = spark.select(spark.where(relation, 'frame IS NULL'), ['summary']);
  const fetch = (): Promise<Summary[]> =>
    cluster.values<Summary>(summaries, SPOOLED_FIELDS[1], job);
  return [relation, await cluster.persist(relation, fetch, job)];
}
