/** Spark writes the files, so the path is always a folder of parts. */
import { posix } from 'node:path';
import { bindRow } from '../../planner/analyzer/context.js';
import { AnalysisError } from '../../planner/errors.js';
import { type Attribute, keep } from '../../planner/expressions/expression.js';
import type { Plan } from '../../planner/logical/plan.js';
import type { Query } from '../../planner/logical/query.js';
import { outputOf } from '../../planner/physical/plan.js';
import {
  type Arrangement,
  checkArrangement,
  resolveArrangement,
  sortedWhole,
} from '../embedded/arrangement.js';
import type { WriteTarget } from '../embedded/write.js';
import { isWrittenFile } from '../formats/folders/names.js';
import { loadWriter } from '../formats/registry.js';
import type { SparkAction } from './action.js';
import { type Outlet, TEXT_FIELDS } from './bridge/task.js';
import { notOnSpark } from './refusal.js';
import { type ClusterFile, filesUnder } from './sources/listing.js';
import { asPattern, segmentsOf } from './sources/paths.js';
import { filesReadBy } from './sources/source.js';
import { isOpaque } from './translate/expressions.js';
import { type Flow, inNode, inOrder, settled, throughNode } from './translate/flow.js';
import { grouped } from './translate/groups.js';
import { translate } from './translate/plan.js';
import { select, type SparkRelation, where } from './translate/relations.js';
import { nameOf, quoted, textSql } from './translate/sql.js';
import { writerFor } from './writers.js';

export async function writeOnCluster(
  query: Query,
  target: WriteTarget,
  action: SparkAction,
): Promise<void> {
  const { path, arrange = {} } = target;
  const { cluster, job } = action;
  const { source, options, printer } = writerFor(target);
  checkArrangement(arrange, true);
  await cluster.open(job);
  const existing = target.mode === 'append' ? [] : await replaceableFiles(target, action);

  const ours = await loadWriter(target.format);
  const demand = ours.demand?.(target.options) ?? 'columns';
  const { analyzed, row } = await action.prepare(sortedWhole(query, arrange), demand);
  const columns = bindRow(row).fields;
  const arrangement = resolveArrangement(arrange, columns);
  const stored = { form: row.form, fields: arrangement.stored };
  ours.check({ ...stored, options: target.options, settings: job.resources.settings });
  const read = new Set(filesReadBy(analyzed));
  if (existing.some((file) => read.has(file.path)))
    throw notOnSpark(`Overwriting ${path}, which the query reads,`, 'Write to another path.');

  const plan = action.optimized(analyzed);
  const input = printer
    ? await linesOf(plan, { kind: 'print', ...printer, ...stored }, action)
    : await columnsOf(plan, columns, arrangement, action);
  const partitioningColumns = arrangement.partitionBy.map(({ name }) => name);
  const write = (mode: string): Promise<void> =>
    cluster.command(
      { writeOperation: { input, source, path, mode, options, partitioningColumns } },
      job,
    );
  // With nothing to replace, nothing is deleted, not even the files that Spark does not list.
  if (existing.length === 0) return write('SAVE_MODE_APPEND');

  // Spark deletes the old files first. With the rows computed by then, a failing query loses nothing.
  await cluster.persist(input, () => action.countOf(input), job);
  await write('SAVE_MODE_OVERWRITE').finally(() => cluster.unpersist(input));
}

/** What the write would delete. */
async function replaceableFiles(
  { path, mode }: WriteTarget,
  action: SparkAction,
): Promise<ClusterFile[]> {
  const files = await filesUnder([asPattern(path)], action).catch((error: unknown) => {
    if (error instanceof AnalysisError && error.code === 'PATH_NOT_FOUND') return [];
    throw error;
  });
  if (files.length > 0 && mode === 'error')
    throw new AnalysisError(
      'PATH_EXISTS',
      `${path} exists already. Use mode: 'overwrite' to replace it.`,
    );
  const isTarget = (file: ClusterFile): boolean =>
    segmentsOf(file.path).length === segmentsOf(path).length;
  const foreign = files.find(
    (file) => !isTarget(file) && !isWrittenFile(posix.basename(file.path)),
  );
  if (!foreign) return files;
  const name = JSON.stringify(posix.basename(foreign.path));
  throw new AnalysisError(
    'PATH_EXISTS',
    `${path} holds ${name}, which is not a part file, so it is not replaced.`,
  );
}

async function columnsOf(
  plan: Plan,
  columns: readonly Attribute[],
  { partitionBy, sortBy }: Arrangement,
  action: SparkAction,
): Promise<SparkRelation> {
  const opaque = columns.find(({ type }) => isOpaque(type));
  if (opaque)
    throw notOnSpark(
      `Writing ${JSON.stringify(opaque.name)}, which has nanoseconds,`,
      'Cast it to timestamp.',
    );
  const own = (column: Attribute): Attribute => outputOf(plan)[columns.indexOf(column)];
  const rows = await settled(await translate(plan, action), action);
  const keys = partitionBy.map(own);
  const order = sortBy.map((key) => ({ ...key, column: own(key.column) }));
  const { relation } =
    keys.length > 0
      ? grouped(withNameableKeys(rows, keys), { keys, order })
      : await inOrder(rows, action);
  return select(
    relation,
    columns.map((column) => `${nameOf(own(column))} AS ${quoted(column.name)}`),
  );
}

/** Spark would put the empty string in the folder of null. */
function withNameableKeys(flow: Flow, keys: readonly Attribute[]): Flow {
  const checks = keys
    .filter(({ type }) => type.kind === 'string')
    .map((key) => {
      const problem = `Spark cannot name a folder for the empty string in ${JSON.stringify(key.name)}.`;
      return `assert_true(NOT ${nameOf(key)} <=> '', ${textSql(problem)}) IS NULL`;
    });
  return { ...flow, relation: checks.reduce(where, flow.relation) };
}

/** Node prints the lines, since their text is that of JS values. */
async function linesOf(plan: Plan, outlet: Outlet, action: SparkAction): Promise<SparkRelation> {
  const given = await translate(plan, action);
  const flow = given.order.kind === 'parts' ? await inOrder(given, action) : given;
  const rows = inNode(flow, (input) => ({
    kind: 'project',
    input,
    columns: outputOf(plan).map(keep),
  }));
  return select(await throughNode(rows, outlet, TEXT_FIELDS, action), [TEXT_FIELDS[0].name]);
}
