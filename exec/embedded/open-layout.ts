/** The ways in which a sorted layout can be read bucket by bucket, for the planner to choose from. */
import { basename, dirname } from 'node:path';
import { newColumn } from '../../planner/expressions/expression.js';
import { ASCENDING } from '../../planner/expressions/syntax.js';
import type { Relation } from '../../planner/logical/relation.js';
import { type Field, typicalBytes } from '../../planner/types/data-type.js';
import {
  bucketsOfFiles,
  type LayoutColumn,
  type Manifest,
  readManifest,
} from '../formats/folders/manifest.js';
import { isPartitionFolder } from '../formats/folders/names.js';
import type { FormatReader, InputFile } from '../formats/format.js';
import type { KeyColumn } from '../keys/normalize.js';
import { encodingOf } from '../keys/stored-hash.js';
import { sumOf } from '../memory/block.js';
import type { Bucket, Source, SourceOf } from '../operators/source.js';

type LayoutFolder = Readonly<{ path: string; manifest: Manifest }>;

/**
 * The first reading leaves a bucket's files one after another, and each later one merges them by
 * one more column. Merging by no more than a query needs leaves ties in the order of the files,
 * so the result is that of a stable sort. There is none if the files do not match the manifest.
 */
export async function bucketedReadings(
  plain: Relation,
  files: readonly InputFile[],
  reader: FormatReader,
  breathe: () => Promise<void>,
): Promise<Relation[]> {
  const layout = layoutAbove(files[0].path);
  if (!layout) return [];
  const { path, manifest } = layout;
  const { fields } = plain.row;
  const order = usableOrder(manifest, fields);
  const bucketOf = order && (await bucketsOfFiles(manifest, path, files, breathe));
  if (!order || !bucketOf) return [];

  const source = plain.source as SourceOf<'files'>;
  const partsOf = new Map(files.map((file) => [file.path, [] as number[]]));
  for (const [i, part] of source.parts.entries())
    partsOf.get(reader.originOf(source.shared, part).path)!.push(i);
  const decodedBytes = plain.rows * sumOf(fields, ({ type }) => typicalBytes(type));
  const growth = Math.max(1, decodedBytes / sumOf(files, ({ bytes }) => bytes));
  const buckets = Array.from(
    { length: manifest.buckets },
    () => ({ runs: [] as number[][], bytes: 0 }) satisfies Bucket,
  );
  for (const file of files) {
    const bucket = buckets[bucketOf.get(file.path)!];
    bucket.runs.push(partsOf.get(file.path)!);
    bucket.bytes += file.bytes * growth;
  }

  const columns = fields.map(newColumn);
  const keys = order.slice(0, manifest.bucketBy.length).map(({ position }) => columns[position]);
  // A schema may give a key another type. Its rows still share a bucket, but not the one that its hash names.
  const isHashKnown = manifest.bucketBy.every(
    ({ encoding }, i) => encoding === encodingOf(keys[i].type),
  );
  const partitioning = {
    count: manifest.buckets,
    requested: false,
    hashedBy: keys,
    hash: isHashKnown ? 'stored' : 'unknown',
  } as const;
  return Array.from({ length: order.length + 1 }, (_, length): Relation => {
    const mergeBy = order.slice(0, length);
    const sortedBy = mergeBy.map(({ position, ...direction }) => ({
      ...direction,
      column: columns[position],
    }));
    const bucketed: Source = { kind: 'buckets', files: source, buckets, mergeBy };
    return {
      ...plain,
      label: `${plain.label} buckets=${manifest.buckets}${length > 0 ? ` sorted=[${sortedBy.map(({ column }) => column.name).join(', ')}]` : ''}`,
      partitions: manifest.buckets,
      layout: {
        of: { partitioning, ordering: { groupedBy: [], sortedBy } },
        ids: columns.map(({ id }) => id),
      },
      source: bucketed,
    };
  });
}

/** The nearest manifest, looking no further up than the partition folders reach. */
function layoutAbove(inner: string): LayoutFolder | undefined {
  const path = dirname(inner);
  const manifest = readManifest(path);
  if (manifest) return { path, manifest };
  return isPartitionFolder(basename(path)) ? layoutAbove(path) : undefined;
}

/** As much of the files' order as holds for `fields`. Nothing, if not even the buckets hold. */
function usableOrder(
  { bucketBy, sortBy }: Manifest,
  fields: readonly Field[],
): KeyColumn[] | undefined {
  const order: KeyColumn[] = [];
  for (const column of [...bucketBy.map((key) => ({ ...key, ...ASCENDING })), ...sortBy]) {
    const position = fields.findIndex(({ name }) => name === column.name);
    if (position < 0) break;
    const isExact = isReadExactly(column, fields[position]);
    if (!isExact && order.length < bucketBy.length) break;
    order.push({ position, descending: column.descending, nullsFirst: column.nullsFirst });
    if (!isExact) break;
  }
  return order.length >= bucketBy.length ? order : undefined;
}

/** A schema's conversions are exact, but for one: nanoseconds are cut, which makes new ties. */
function isReadExactly({ encoding }: LayoutColumn, { type }: Field): boolean {
  return encoding !== 'timestamp(ns)' || encodingOf(type) === encoding;
}
