/** The ways in which a sorted layout can be read bucket by bucket, for the planner to choose from. */
import { basename, dirname } from 'node:path';
import { newColumn } from '../../planner/expressions/expression.js';
import { formatSortKey } from '../../planner/expressions/format.js';
import { ASCENDING } from '../../planner/expressions/syntax.js';
import type { Relation } from '../../planner/logical/relation.js';
import type { Layout } from '../../planner/physical/layout.js';
import type { Field } from '../../planner/types/data-type.js';
import {
  type LayoutColumn,
  type LayoutFile,
  type Manifest,
  matchingEntries,
  readManifest,
} from '../formats/folders/manifest.js';
import { isPartitionFolder } from '../formats/folders/names.js';
import type { FormatReader, InputFile } from '../formats/format.js';
import type { KeyColumn } from '../keys/normalize.js';
import { encodingOf } from '../keys/stored-hash.js';
import type { Bucket, SourceOf } from '../operators/scans/source.js';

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
  const order = layout && usableOrder(layout.manifest, plain.row.fields);
  const entries = order && (await matchingEntries(layout.manifest, layout.path, files, breathe));
  if (!entries) return [];

  const source = plain.source as SourceOf<'files'>;
  const buckets = bucketsOf(source, reader, entries, layout.manifest.buckets);
  const readingBy = (mergeBy: readonly KeyColumn[]): Relation =>
    reading(plain, layout.manifest, order, { kind: 'buckets', files: source, buckets, mergeBy });
  // With nothing to merge, the whole order is free.
  if (buckets.every(({ runs }) => runs.length < 2)) return [readingBy(order)];
  return Array.from({ length: order.length + 1 }, (_, length) => readingBy(order.slice(0, length)));
}

function bucketsOf(
  { parts, shared }: SourceOf<'files'>,
  reader: FormatReader,
  entries: ReadonlyMap<string, LayoutFile>,
  count: number,
): Bucket[] {
  const runs = new Map(Array.from(entries.keys(), (path) => [path, [] as number[]]));
  for (const [i, part] of parts.entries()) runs.get(reader.originOf(shared, part).path)!.push(i);
  const buckets = Array.from({ length: count }, () => ({ runs: [] as number[][], bytes: 0 }));
  for (const [path, { bucket, decodedBytes }] of entries) {
    buckets[bucket].runs.push(runs.get(path)!);
    buckets[bucket].bytes += decodedBytes;
  }
  return buckets;
}

function reading(
  plain: Relation,
  { bucketBy, buckets: count }: Manifest,
  order: readonly KeyColumn[],
  source: SourceOf<'buckets'>,
): Relation {
  const columns = plain.row.fields.map(newColumn);
  const hashedBy = bucketBy.map((_, i) => columns[order[i].position]);
  // A schema may give a key another type. Its rows still share a bucket, but not the one that
  // their hash would now name.
  const isKnown = bucketBy.every(({ encoding }, i) => encoding === encodingOf(hashedBy[i].type));
  const sortedBy = source.mergeBy.map(({ position, ...direction }) => ({
    ...direction,
    column: columns[position],
  }));
  const of: Layout = {
    partitioning: { count, requested: false, hashedBy, hash: isKnown ? 'stored' : 'unknown' },
    ordering: { groupedBy: [], sortedBy },
  };
  const sorted = sortedBy.length > 0 ? ` sorted=[${sortedBy.map(formatSortKey).join(', ')}]` : '';
  return {
    ...plain,
    label: `${plain.label} buckets=${count}${sorted}`,
    partitions: count,
    layout: { of, ids: columns.map(({ id }) => id) },
    source,
  };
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
