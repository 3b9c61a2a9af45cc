/** Parquet as Spark reads it. A declared schema is checked as `as` checks one. */
import { posix } from 'node:path';
import { conformed } from '../../../planner/analyzer/projections.js';
import { bindRow } from '../../../planner/analyzer/context.js';
import { referencesOf } from '../../../planner/expressions/expression.js';
import type { DeclaredSchema, ParquetSpec } from '../../../planner/logical/query.js';
import {
  BIGINT,
  childFields,
  type DataType,
  type Field,
  field,
  INT64,
  withChildFields,
} from '../../../planner/types/data-type.js';
import { isPartitionFolder } from '../../formats/folders/names.js';
import { partitionValues } from '../../formats/folders/partition-names.js';
import { partitionType } from '../../formats/folders/partition-types.js';
import { fieldsIn } from '../ipc.js';
import type { Link } from '../link.js';
import { notOnSpark } from '../refusal.js';
import { distinct } from '../translate/flow.js';
import { limit } from '../translate/relations.js';
import { nameOf, quoted, schemaSql } from '../translate/sql.js';
import type { Opened } from './files.js';
import { type ClusterFile, readFiles, withParts } from './listing.js';
import { ancestorOf, baseOf, segmentsOf } from './paths.js';

export async function openParquet(
  spec: ParquetSpec,
  schema: DeclaredSchema | undefined,
  files: readonly ClusterFile[],
  link: Link,
): Promise<Opened> {
  const root = limit(readFiles('parquet', files, { mergeSchema: 'true' }), 0);
  const streams: Uint8Array[] = [];
  for await (const bytes of link.cluster.execute({ root }, link.job)) streams.push(bytes);
  // As bigints, values are checked against a declared z.int() like any other narrowing.
  const int64 = schema || spec.int64 === 'bigint' ? BIGINT : INT64;
  const held = fieldsIn(streams[0]);
  const { named, options } = folderColumns(spec, files, schema);
  const all = [...held, ...named.filter(({ name }) => !held.some((other) => other.name === name))];
  const found = all.map(({ name, type }) => field(name, withIntegers(type, int64)));
  const stored = bindRow({ form: 'object', fields: found });

  const values = schema
    ? conformed({ row: stored }, bindRow(schema.row)).map(({ value }) => value)
    : stored.fields;
  const columns = distinct(values.flatMap(referencesOf)).map(
    (column) => `${quoted(column.name)} AS ${nameOf(column)}`,
  );
  const rows = await withParts(
    readFiles('parquet', files, options, schemaSql(found)),
    columns,
    files,
    link,
  );
  return {
    row: schema?.row ?? { form: 'object', fields: found },
    source: { kind: 'native', ...rows, values, files: files.map(({ path }) => path) },
  };
}

/** Spark takes their values from `key=value` folders below one base, in the types that we give. */
function folderColumns(
  { paths }: ParquetSpec,
  files: readonly ClusterFile[],
  schema: DeclaredSchema | undefined,
): Readonly<{ named: Field[]; options: Record<string, string> }> {
  const bases = files.map(({ path, root }) => {
    const segments = segmentsOf(path).slice(0, -1);
    // Folders above the path that was read give a column only if a schema may ask for it.
    const above = schema ? 0 : baseOf(paths[root]).length;
    const first = segments.findIndex((name, depth) => depth >= above && isPartitionFolder(name));
    return first < 0 ? posix.dirname(path) : ancestorOf(path, first);
  });
  const values = files.map(({ path }, i) =>
    partitionValues(posix.dirname(path).slice(bases[i].length)),
  );
  const declared = (key: string): Field | undefined =>
    schema?.row.fields.find(({ name }) => name === key);
  const keys = [...new Set(values.flatMap((each) => [...each.keys()]))];
  if (!keys.some((key) => !schema || declared(key))) return { named: [], options: {} };
  if (new Set(bases).size > 1)
    throw notOnSpark(
      'Reading the key=value folders of several tables at once',
      'Read each, and use unionByName.',
    );
  const named = keys.map((key) => {
    const texts = values.map((each) => each.get(key) ?? null);
    return field(key, partitionType(texts, declared(key)?.type));
  });
  return { named, options: { basePath: bases[0] } };
}

function withIntegers(type: DataType, int64: DataType): DataType {
  if (type.kind === 'int64') return int64;
  return withChildFields(
    type,
    childFields(type).map((child) => ({ ...child, type: withIntegers(child.type, int64) })),
  );
}
