/**
 * Opens files on the cluster. Spark decodes Parquet. It only fetches the other formats, which our
 * own readers decode on the executors, since Spark's would give other types and other errors.
 */
import { posix } from 'node:path';
import type { FileSpec, SourceQuery } from '../../../planner/logical/query.js';
import type { Relation } from '../../../planner/logical/relation.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { ANSWER_FIELDS, FILE_FIELDS } from '../bridge/task.js';
import type { Link } from '../link.js';
import { notOnSpark } from '../refusal.js';
import { PARTITION_BYTES } from '../translate/flow.js';
import * as spark from '../translate/relations.js';
import { ascendingBy } from '../translate/sql.js';
import { type ClusterFile, listFiles, readFiles, withParts } from './listing.js';
import { openParquet } from './parquet.js';
import type { ClusterSource } from './source.js';

export type Opened = Readonly<{ row: RowType; source: ClusterSource }>;

const GB = 1024 ** 3;
/** A fetched file is one value, and the JVM's arrays end at twice this. */
const MAX_FETCHED_BYTES = GB;
/** One task infers the types, from as many of the first files as fit in this. */
const SURVEY_BYTES = GB / 4;
const USUAL_ROW_BYTES = 24;
const FILE_COLUMNS = FILE_FIELDS.map(({ name }) => name);

/** Files that have not changed are not opened again. */
const opened = new WeakMap<SourceQuery, Readonly<{ stamp: string; relation: Relation }>>();

export async function openFiles(query: SourceQuery, spec: FileSpec, link: Link): Promise<Relation> {
  if ('onBadRow' in spec && typeof spec.onBadRow === 'function')
    throw notOnSpark('A function as onBadRow', "Use 'skip' or 'error'.");
  const files = await listFiles(spec.paths, spec.format, link);
  const stamp = JSON.stringify(files);
  const before = opened.get(query);
  if (before?.stamp === stamp) return before.relation;

  const { row, source } = await (spec.format === 'parquet'
    ? openParquet(spec, query.schema, files, link)
    : openFetched(query, spec, files, link));
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const relation: Relation = {
    label: `${spec.format} ${posix.basename(files[0].path)}`,
    row,
    rows: Math.ceil(bytes / USUAL_ROW_BYTES),
    partitions: Math.max(files.length, Math.ceil(bytes / PARTITION_BYTES)),
    source,
  };
  opened.set(query, { stamp, relation });
  return relation;
}

async function openFetched(
  { schema }: SourceQuery,
  spec: FileSpec,
  files: readonly ClusterFile[],
  link: Link,
): Promise<Opened> {
  const large = files.find(({ bytes }) => bytes > MAX_FETCHED_BYTES);
  if (large)
    throw notOnSpark(
      `The ${spec.format} file ${large.path}, of more than 1 GB,`,
      'Split it, or convert it to Parquet.',
    );
  const surveyed = firstFiles(files);
  const row = schema?.row ?? (await survey(spec, surveyed, link));
  // A file that the survey did not see must not bring columns that would be dropped.
  const isGuess = !schema && surveyed.length < files.length;
  const inlet = {
    kind: 'fetched',
    spec,
    schema: { row: isGuess ? { ...row, closed: true } : row },
  } as const;
  const rows = await withParts(readFiles('binaryFile', files), FILE_COLUMNS, files, link);
  return {
    row,
    source: {
      kind: 'encoded',
      ...rows,
      fields: FILE_FIELDS,
      inlet,
      files: files.map(({ path }) => path),
    },
  };
}

function firstFiles(files: readonly ClusterFile[]): ClusterFile[] {
  let bytes = 0;
  return files.filter((file, i) => (bytes += file.bytes) <= SURVEY_BYTES || i === 0);
}

async function survey(
  spec: FileSpec,
  files: readonly ClusterFile[],
  { cluster, job }: Link,
): Promise<RowType> {
  const fetched = spark.select(readFiles('binaryFile', files), FILE_COLUMNS);
  // Columns come in the order in which the files first have them.
  const together = spark.sort(spark.repartition(fetched, 1, false), ascendingBy(['path']), false);
  const task = {
    work: { kind: 'survey', spec },
    input: FILE_FIELDS,
    output: ANSWER_FIELDS,
    label: 'node_survey',
  } as const;
  return (
    await cluster.values<RowType>(await cluster.runTask(together, task, job), ANSWER_FIELDS[0], job)
  )[0];
}
