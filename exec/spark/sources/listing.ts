/** The files that paths stand for on the cluster, by the same rules as on one machine. */
import { AnalysisError } from '../../../planner/errors.js';
import { field, INT32, INT64, STRING, structOf } from '../../../planner/types/data-type.js';
import { buildColumn } from '../../values/builder.js';
import { type FormatName, hasExtension } from '../../formats/registry.js';
import { PART } from '../bridge/task.js';
import type { Link } from '../link.js';
import { notOnSpark } from '../refusal.js';
import { IN_ORDER, type Order } from '../translate/flow.js';
import * as spark from '../translate/relations.js';
import { upload } from './local.js';
import { ancestorOf, asPattern, segmentsOf } from './paths.js';

export interface ClusterFile {
  /** With its scheme. */
  readonly path: string;
  /** The same, escaped as Spark reports it for a row. */
  readonly url: string;
  readonly bytes: number;
  readonly changed: number;
  /** Which of the given paths it was found by. */
  readonly root: number;
}

const FILE = structOf([
  field('path', STRING),
  field('url', STRING),
  field('bytes', INT64),
  field('changed', INT64),
  field('root', INT32),
]);

/** Hidden and empty files are left out. */
export async function filesUnder(
  paths: readonly string[],
  { cluster, job }: Link,
): Promise<ClusterFile[]> {
  const listings = paths.map((path, root) => {
    const all = spark.read('binaryFile', [path], { recursiveFileLookup: 'true' });
    const facts = `path, _metadata.file_path AS url, length AS bytes, unix_millis(modificationTime) AS changed, ${root} AS root`;
    return spark.select(all, [`struct(${facts})`]);
  });
  return cluster.values<ClusterFile>(spark.unionAll(listings), field('file', FILE), job);
}

export async function listFiles(
  paths: readonly string[],
  format: FormatName,
  link: Link,
): Promise<ClusterFile[]> {
  if (paths.some((path) => path.includes('**')))
    throw notOnSpark('A path with **', 'Name the folder, which is read with all that is below it.');
  const found = await filesUnder(paths, link);
  const byMatch = new Map<string, ClusterFile[]>();
  for (const file of found) {
    const match = `${file.root} ${ancestorOf(file.path, segmentsOf(paths[file.root]).length)}`;
    (byMatch.get(match) ?? byMatch.set(match, []).get(match)!).push(file);
  }
  const roots = new Set(found.map(({ root }) => root));
  const empty = paths.find((_, root) => !roots.has(root));
  if (empty !== undefined)
    throw new AnalysisError('PATH_NOT_FOUND', `${empty} has no files with data.`);
  const files = [...byMatch.values()].flatMap((all) => {
    const named = all.filter(({ path }) => hasExtension(path.replace(/\.gz$/, ''), format));
    return named.length > 0 ? named : all;
  });
  return files.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

export function readFiles(
  format: string,
  files: readonly ClusterFile[],
  options: Readonly<Record<string, string>> = {},
  schema?: string,
): spark.SparkRelation {
  return spark.read(
    format,
    [...new Set(files.map(({ path }) => asPattern(path)))],
    options,
    schema,
  );
}

/** Selects `columns` from what reads `files`, with the part of each row if there are several. */
export async function withParts(
  rows: spark.SparkRelation,
  columns: readonly string[],
  files: readonly ClusterFile[],
  link: Link,
): Promise<Readonly<{ relation: spark.SparkRelation; order: Order }>> {
  // The pieces of one file are read in order.
  if (files.length === 1) return { relation: spark.select(rows, columns), order: IN_ORDER };
  let bytes = 0;
  const starts = files.map((file) => (bytes += file.bytes) - file.bytes);
  const fields = [field('listed', STRING), field('start', INT64)];
  const values = [files.map(({ url }) => url), starts];
  const listing = await upload(
    [{ length: files.length, columns: fields.map((each, i) => buildColumn(each, values[i])) }],
    fields,
    link,
  );
  const located = spark.select(rows, [
    ...columns,
    '_metadata.file_path AS url',
    '_metadata.file_block_start AS piece',
  ]);
  const joined = spark.join(located, spark.broadcast(listing), 'inner', 'url = listed');
  const names = columns.map((sql) => sql.split(' ').at(-1)!);
  return {
    relation: spark.select(joined, [...names, `start + piece AS ${PART.name}`]),
    order: { kind: 'parts', bytes },
  };
}
