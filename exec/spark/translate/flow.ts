/**
 * A plan's rows on the cluster, and what is known of their order. Steps that need Node gather in
 * the flow until one needs Spark, so that rows cross the pipe once for a whole chain of them.
 */
import { lowerAggregates } from '../../../planner/aggregates/lower.js';
import {
  type Assignment,
  type Attribute,
  keep,
  literal,
  type SortKey,
} from '../../../planner/expressions/expression.js';
import { assign } from '../../../planner/logical/builders.js';
import { methodOf, type Plan, type Scan } from '../../../planner/logical/plan.js';
import type { Relation } from '../../../planner/logical/relation.js';
import type { Partitioning } from '../../../planner/physical/layout.js';
import { outputOf, type PhysicalPlan } from '../../../planner/physical/plan.js';
import { planPhysical } from '../../../planner/physical/planner.js';
import { nodesOf } from '../../../planner/tree.js';
import { BOOLEAN, type Field, field } from '../../../planner/types/data-type.js';
import { type Inlet, type Outlet, PART } from '../bridge/task.js';
import type { Link } from '../link.js';
import { placed, select, sort, type SparkRelation } from './relations.js';
import { ascendingBy, nameOf } from './sql.js';

export type Order =
  | Readonly<{ kind: 'none' }>
  /** That of Spark's partitions, and of the rows within each. */
  | Readonly<{ kind: 'rows' }>
  /**
   * Spark reads files largest first. So each row has a `part`, which is where its piece of a file
   * would begin if all `bytes` were one file. A part's rows are together, and in order.
   */
  | Readonly<{ kind: 'parts'; bytes: number }>
  /** An Rdd's partitions, in order. Such a flow has steps, whose input has a row for every one. */
  | Readonly<{ kind: 'numbered'; count: number }>;

export const NO_ORDER: Order = { kind: 'none' };
export const IN_ORDER: Order = { kind: 'rows' };
export const ONE_PARTITION: Partitioning = { count: 1, requested: false, hashedBy: [] };

export interface Flow {
  /** Has each column under its `nameOf`, and perhaps others. With `steps`, it is their input. */
  readonly relation: SparkRelation;
  readonly columns: readonly Attribute[];
  readonly order: Order;
  readonly steps?: Steps;
}

/** A plan for one partition. `input` is the relation's columns, of which the last may be a tag. See `Tags`. */
export type Steps = Readonly<{
  plan: Plan;
  input: readonly Field[];
  stride?: number;
  wanted?: number;
}>;

const ORDINAL = 'ordinal';
export const PARTITION_BYTES = 128 * 1024 * 1024;

export function distinct(columns: readonly Attribute[]): Attribute[] {
  return [...new Map(columns.map((column) => [column.id, column])).values()];
}

export function tagsOf({ order }: Pick<Flow, 'order'>): Field[] {
  return order.kind === 'parts' || order.kind === 'numbered' ? [PART] : [];
}

/** The flow's rows with other columns, each given as SQL. */
export function projected(flow: Flow, columns: readonly Attribute[], sql: readonly string[]): Flow {
  const named = new Map(columns.map((column, i) => [column.id, `${sql[i]} AS ${nameOf(column)}`]));
  const relation = select(flow.relation, [
    ...named.values(),
    ...tagsOf(flow).map(({ name }) => name),
  ]);
  return { relation, columns: distinct(columns), order: flow.order };
}

/** What a task's plan reads. `sortedBy` spares it a sort that Spark has done. */
export function inletScan(
  inlet: Inlet,
  output: readonly Attribute[],
  sortedBy: readonly SortKey[] = [],
  partitioning: Partitioning = ONE_PARTITION,
): Scan {
  const relation: Relation = {
    label: inlet.kind,
    row: { form: 'object', fields: output },
    rows: 1,
    partitions: partitioning.count,
    layout: {
      of: { partitioning, ordering: { groupedBy: [], sortedBy } },
      ids: output.map(({ id }) => id),
    },
    source: inlet,
  };
  return { kind: 'scan', relation, positions: [...output.keys()], output };
}

/** Adds a step for Node, which `over` builds on the plan so far. */
export function inNode(
  flow: Flow,
  over: (input: Plan) => Plan,
  sortedBy: readonly SortKey[] = [],
): Flow {
  if (flow.steps) {
    const plan = over(flow.steps.plan);
    return { ...flow, columns: distinct(outputOf(plan)), steps: { ...flow.steps, plan } };
  }
  const { columns, relation: rows } =
    flow.columns.length > 0 ? flow : projected(flow, [placeholder().to], ['true']);
  const input = [...columns.map(asField), ...tagsOf(flow)];
  const plan = inletScan({ kind: 'piped', positions: [...columns.keys()] }, columns, sortedBy);
  const relation = select(
    rows,
    input.map(({ name }) => name),
  );
  return inNode({ ...flow, relation, steps: { plan, input } }, over);
}

/** Rows with no columns do not survive Arrow, so they get one that nothing reads. */
function placeholder(): Assignment {
  return assign(literal(true, BOOLEAN));
}

export function asField(column: Attribute): Field {
  return field(nameOf(column), column.type);
}

/** For what the planner knows of a plan's partitions. */
export function physicalOf(plan: Plan, { job }: Link): PhysicalPlan {
  return planPhysical(lowerAggregates(plan), job.resources.settings);
}

/** The same rows, with no step left for Node. Numbered ones keep only their `part`. */
export async function settled(flow: Flow, link: Link): Promise<Flow> {
  if (!flow.steps) return flow;
  const columns = flow.columns.length > 0 ? flow.columns.map(keep) : [placeholder()];
  const last = inNode(flow, (input) => ({ kind: 'project', input, columns }));
  const relation = await throughNode(last, { kind: 'rows' }, last.columns.map(asField), link);
  return {
    relation,
    columns: flow.columns,
    order: flow.order.kind === 'numbered' ? IN_ORDER : flow.order,
  };
}

/** Runs the flow's steps. The result has `fields`, and the flow's tag if there is one. */
export function throughNode(
  flow: Flow,
  outlet: Outlet,
  fields: readonly Field[],
  { cluster, job }: Link,
): Promise<SparkRelation> {
  const { plan, input, stride, wanted } = flow.steps!;
  const isKept = tagsOf(flow).length > 0;
  const isNumber = flow.order.kind === 'numbered';
  const tags = isKept || stride ? { stride: stride ?? 1, isKept, isNumber } : undefined;
  const work = { plan: lowerAggregates(plan), outlet, tags, wanted } as const;
  const task = { input, output: [...fields, ...tagsOf(flow)], label: labelOf(plan) };
  return cluster.runPlan(flow.relation, work, task, job);
}

/** How Spark's plan shows the steps. */
function labelOf(plan: Plan): string {
  const names = nodesOf(plan).flatMap((node) => {
    if (node.kind === 'mapGroups') return node.consumer.method;
    if (node.kind === 'mapRows') return methodOf(node);
    if (node.kind === 'steps') return node.routine.method;
    return node.kind === 'scan' || node.kind === 'project' ? [] : node.kind;
  });
  return ['node', ...names].join('_');
}

/** Spark's shuffles and sorts lose the order of rows, unless `ordinal` is sorted by too. */
export type Numbered = Readonly<{ relation: SparkRelation; ordinal: readonly string[] }>;

/** Takes a settled flow. */
export function numbered(flow: Flow): Numbered {
  const { relation, columns, order } = flow;
  if (order.kind === 'none') return { relation, ordinal: [] };
  const tags = tagsOf(flow).map(({ name }) => name);
  const all = [...columns.map(nameOf), ...tags, `monotonically_increasing_id() AS ${ORDINAL}`];
  return { relation: select(relation, all), ordinal: [...tags, ORDINAL] };
}

/** Settles a flow, and puts its parts in order. They are ranges already, so none is sampled. */
export async function inOrder(given: Flow, link: Link): Promise<Flow> {
  const flow = await settled(given, link);
  if (flow.order.kind !== 'parts') return flow;
  const { relation, ordinal } = numbered(flow);
  const count = Math.ceil(flow.order.bytes / PARTITION_BYTES);
  const spread = placed(relation, `${PART.name} div ${PARTITION_BYTES}`, count);
  return { ...flow, relation: sort(spread, ascendingBy(ordinal), false), order: IN_ORDER };
}
