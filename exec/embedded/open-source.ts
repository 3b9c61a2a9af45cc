/** Turns a query's source into a relation, which for files means finding their columns and parts. */
import { basename } from 'node:path';
import type { FileSpec, Query, SourceQuery } from '../../planner/logical/query.js';
import type { Relation } from '../../planner/logical/relation.js';
import { PARTITIONS_PER_THREAD } from '../../planner/physical/sizing.js';
import { field, INT64, LIVE, STRING } from '../../planner/types/data-type.js';
import { rowTypeOf, type RowType } from '../../planner/types/row-type.js';
import { arrowItems } from '../formats/arrow/results.js';
import { openWithFolders } from '../formats/folders/partition-columns.js';
import type { Guess } from '../formats/format.js';
import { listFiles } from '../formats/files/list-files.js';
import { loadReader } from '../formats/registry.js';
import type { Source } from '../operators/scans/source.js';
import { type Job, notesOf } from '../runtime/job.js';
import { bucketedReadings } from './open-layout.js';

type Opening = Readonly<{ stamp: string; relation: Relation; guesses?: readonly Guess[] }>;

/** Files that have not changed are not opened again, since inference reads all of a CSV. */
const opened = new WeakMap<SourceQuery, Opening>();

const MIN_RANGE_ROWS = 16_384;
const BYTES_PER_ID = 8;
/** For an iterable that does not say how long it is. */
const GUESSED_ROWS = 100_000;

export async function openSource(
  query: SourceQuery,
  job: Job,
  explain: (query: Query) => Promise<string>,
): Promise<Relation> {
  const { spec, schema } = query;
  const row = schema?.row ?? rowTypeOf(LIVE, true);
  switch (spec.format) {
    case 'range':
      return openRange(spec.count, job);
    case 'rows': {
      const rows = Array.isArray(spec.rows) ? spec.rows.length : GUESSED_ROWS;
      return {
        ...local('rows', row, rows, { kind: 'rows', rows: spec.rows }),
        fromJs: [...row.fields.keys()],
      };
    }
    case 'items': {
      const { items, partitions } = spec;
      const relation = local('items', row, items.length, { kind: 'items', items });
      return { ...relation, partitions, fromJs: [0] };
    }
    case 'plan': {
      const rows = [{ plan: await explain(spec.query) }];
      const fields = [field('plan', STRING, false)];
      return local('plan', { form: 'object', fields }, 1, { kind: 'rows', rows });
    }
    case 'batches': {
      const { batches, rows = GUESSED_ROWS, emptyRow } = arrowItems(spec.data);
      return local('arrow', schema?.row ?? emptyRow ?? row, rows, { kind: 'arrow', batches });
    }
    default:
      return openFiles(query, spec, job);
  }
}

/** What the reader worked out when an action last opened these files. */
export function guessesAbout(query: Query): readonly Guess[] {
  return (query.kind === 'source' ? opened.get(query)?.guesses : undefined) ?? [];
}

function local(label: string, row: RowType, rows: number, source: Source): Relation {
  return { label, row, rows, partitions: 1, local: true, source };
}

function openRange(count: number, job: Job): Relation {
  const { threads, chunkBytes } = job.resources.settings;
  const forThreads = Math.min(count / MIN_RANGE_ROWS, threads * PARTITIONS_PER_THREAD);
  const forMemory = Math.min((count * BYTES_PER_ID) / chunkBytes, 2 ** 16);
  const source: Source = { kind: 'range', count };
  return {
    label: `range(${count})`,
    row: { form: 'object', fields: [field('id', INT64, false)] },
    rows: count,
    partitions: Math.ceil(Math.max(forThreads, forMemory, 1)),
    source,
  };
}

export async function openFiles(query: SourceQuery, spec: FileSpec, job: Job): Promise<Relation> {
  const { format } = spec;
  const files = await listFiles(spec.paths, format);
  const stamp = JSON.stringify(files);
  const before = opened.get(query);
  if (before?.stamp === stamp) return before.relation;

  const reader = await loadReader(format);
  const breathe = (): Promise<void> => job.pause();
  const { form, fields, rows, shared, parts, hasLargeParts, sources, guesses } =
    await openWithFolders(reader, {
      spec,
      files,
      schema: query.schema,
      settings: job.resources.settings,
      survey: (items) => notesOf(job.run({ kind: 'survey', format, items, tasks: items.length })),
      breathe,
    });
  const stamps = new Map(files.map(({ path, changed }) => [path, changed]));
  const source: Source = { kind: 'files', format, shared, parts, stamps, hasLargeParts, sources };
  const more = files.length > 1 ? ` and ${files.length - 1} more` : '';
  const plain: Relation = {
    label: `${format} ${basename(files[0].path)}${more}`,
    row: { form: form ?? 'object', fields },
    rows,
    partitions: Math.max(parts.length, 1),
    costly: true,
    canSkip: sources !== undefined || reader.canSkip,
    source,
  };
  const relation =
    format === 'parquet'
      ? { ...plain, bucketed: await bucketedReadings(plain, files, reader, breathe) }
      : plain;
  opened.set(query, { stamp, relation, guesses });
  return relation;
}
