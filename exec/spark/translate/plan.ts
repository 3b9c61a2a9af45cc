/** The logical plan as Spark's relations. Spark reads, shuffles and sorts, and Node does the rest. */
import {
  type Expression,
  includesColumn,
  referencesOf,
} from '../../../planner/expressions/expression.js';
import type { Filter, Plan, Project, Scan } from '../../../planner/logical/plan.js';
import type { Explode } from '../../../planner/logical/relational.js';
import { outputOf } from '../../../planner/physical/plan.js';
import { inputsOf } from '../../../planner/tree.js';
import type { Link } from '../link.js';
import { uploaded } from '../sources/local.js';
import { clusterSourceOf, type Native } from '../sources/source.js';
import * as rdd from './collections.js';
import { expressionSql } from './expressions.js';
import { distinct, type Flow, inNode, inOrder, projected, settled, tagsOf } from './flow.js';
import { aggregate, mapGroups, window } from './groups.js';
import { hoisted } from './hoist.js';
import { join, union } from './joins.js';
import { coalesce, firstRows, limit, orderBy, repartition, sortWithin } from './layout.js';
import * as spark from './relations.js';
import type { SparkRelation } from './relations.js';
import { nameOf } from './sql.js';

/** The plan's rows are the first `count` of `root`, which has exactly its columns. */
export type Result = Readonly<{ root: SparkRelation; count: number }>;

export async function resultOf(plan: Plan, link: Link): Promise<Result> {
  const [flow, count] = await translateLast(plan, link);
  const { relation } = await inOrder(flow, link);
  const columns = outputOf(plan).map((column, i) => `${nameOf(column)} AS c${i}`);
  return { root: spark.select(relation, columns), count };
}

/** A limit at the very end is left to the reader, who can stop the job once it has enough. */
async function translateLast(node: Plan, link: Link): Promise<[Flow, number]> {
  if (node.kind === 'project' && node.columns.every(({ value }) => value.kind === 'attribute')) {
    const [flow, count] = await translateLast(node.input, link);
    return [project(node, flow), count];
  }
  if (node.kind !== 'limit' || node.offset > 0 || node.input.kind === 'orderBy')
    return [await translate(node, link), Infinity];
  return [await firstRows(node, await translate(node.input, link), link), node.count];
}

export async function translate(given: Plan, link: Link): Promise<Flow> {
  const node = hoisted(given);
  if (node.kind === 'limit' && node.input.kind === 'orderBy')
    return limit(node, node.input.order, await translate(node.input.input, link), link);
  const inputs: Flow[] = [];
  for (const each of inputsOf<Plan>(node)) inputs.push(await translate(each, link));
  const [input] = inputs;
  const isRdd = inputs.some(({ order }) => order.kind === 'numbered');
  switch (node.kind) {
    case 'scan':
      return scan(node, link);
    case 'project':
      return project(node, input);
    case 'filter':
      return filter(node, input);
    case 'explode':
      return explode(node, input);
    case 'filterRows':
    case 'computeKeys':
      return step(node, input);
    case 'mapRows':
    case 'steps':
    case 'backwards':
      return step(
        node,
        mindsNumbers(node) ? await rdd.withNumbers(input, node.input, link) : input,
      );
    case 'mapGroups':
      return (node.placement ? rdd.placedGroups : mapGroups)(node, inputs, link);
    case 'arrange':
      return rdd.arrange(node, input, link);
    case 'twoPass':
      return rdd.twoPass(node, input, link);
    case 'partitionRange':
      return rdd.partitionRange(node, input, link);
    case 'seek':
      return input;
    case 'aggregate':
      return aggregate(node, input, link);
    case 'window':
      return window(node, input, link);
    case 'join':
      return join(node, inputs, link);
    case 'union':
      return (isRdd ? rdd.concat : union)(node, inputs, link);
    case 'repartition':
      return repartition(node, input, link);
    case 'sort':
      return sortWithin(node, input, link);
    case 'orderBy':
      return orderBy(
        { ...node, partitions: node.keepsCount ? rdd.countOf(node, link) : node.partitions },
        input,
        link,
      );
    case 'limit':
      return limit(node, [], input, link);
    case 'coalesce':
      return (isRdd ? rdd.coalesceNumbered : coalesce)(node, input, link);
    case 'sample': {
      const flow = await settled(input, link);
      return { ...flow, relation: spark.sample(flow.relation, node.fraction, node.seed) };
    }
    case 'throttle':
    case 'validate':
    case 'materialize':
      throw new RangeError(`A plan for Spark cannot contain a ${node.kind}.`);
  }
}

/** The routines that give the same result however rows are cut into partitions. */
const INDIFFERENT = /^(identity|asKeys|fold|size)$/;

function mindsNumbers(node: Extract<Plan, { kind: 'mapRows' | 'steps' | 'backwards' }>): boolean {
  if (node.kind === 'mapRows') return node.method === 'mapPartitionsWithIndex';
  if (node.kind === 'backwards') return true;
  // Of the steps on pairs, only a sample looks at its partition, for a seed.
  return node.key ? node.routine.name === 'sample' : !INDIFFERENT.test(node.routine.name);
}

function step(node: Extract<Plan, { input: Plan }>, flow: Flow): Flow {
  return inNode(flow, (input) => ({ ...node, input }));
}

async function scan(node: Scan, link: Link): Promise<Flow> {
  const source = clusterSourceOf(node.relation) ?? (await uploaded(node.relation, link));
  if (source.kind === 'native') return scanNative(node, source);
  const { relation, order, fields, inlet } = source;
  const partitions = order.kind === 'numbered' ? order.count : 1;
  const plan = { ...node, relation: { ...node.relation, partitions, source: inlet } };
  return {
    relation,
    columns: node.output,
    order,
    steps: { plan, input: [...fields, ...tagsOf(source)] },
  };
}

function scanNative(node: Scan, { relation, order, values, target }: Native): Flow {
  const columns = node.output.map((to, i) => ({ to, value: values[node.positions[i]] }));
  const read = distinct(columns.flatMap(({ value }) => referencesOf(value)));
  const flow = { relation, columns: target ? [...read, target] : read, order };
  const rows = target ? rdd.dealtAgain({ flow, target, count: node.relation.partitions }) : flow;
  return project({ kind: 'project', input: node, columns }, rows);
}

/** Rows that are in Node already stay there. */
function sqlFor(flow: Flow, expression: Expression): string | undefined {
  return flow.steps ? undefined : expressionSql(expression);
}

function project(node: Project<Plan>, flow: Flow): Flow {
  const sql = node.columns.map(({ value }) => sqlFor(flow, value));
  if (!flow.steps && sql.every((each) => each !== undefined))
    return projected(flow, outputOf(node), sql);
  const read = node.columns.flatMap(({ value }) => referencesOf(value));
  return step(node, {
    ...flow,
    columns: flow.columns.filter((column) => includesColumn(read, column)),
  });
}

function filter(node: Filter<Plan>, flow: Flow): Flow {
  const sql = sqlFor(flow, node.condition);
  return sql === undefined
    ? step(node, flow)
    : { ...flow, relation: spark.where(flow.relation, sql) };
}

function explode(node: Explode<Plan>, flow: Flow): Flow {
  const sql = sqlFor(flow, node.collection);
  if (sql === undefined) return step(node, flow);
  const generator = `${node.numbered ? 'pos' : ''}explode${node.outer ? '_outer' : ''}`;
  const kept = [...node.kept.map(nameOf), ...tagsOf(flow).map(({ name }) => name)];
  const items = `${generator}(${sql}) AS (${node.outputs.map(nameOf).join(', ')})`;
  return {
    ...flow,
    relation: spark.select(flow.relation, [...new Set(kept), items]),
    columns: outputOf(node),
  };
}
