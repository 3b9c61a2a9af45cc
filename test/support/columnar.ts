/** Drives the Parquet and Arrow readers and writers as the runtime does, but on one thread. */
import { statSync, writeFileSync } from 'node:fs';
import type { Arena } from '../../exec/columns/allocator.js';
import type { Batch, Values, ValuesConstructor } from '../../exec/columns/column.js';
import { sliceRows } from '../../exec/columns/slice.js';
import { reader as arrowReader } from '../../exec/formats/arrow/reader.js';
import { writer as arrowWriter } from '../../exec/formats/arrow/writer.js';
import type { FormatReader, FormatSettings, FormatWriter } from '../../exec/formats/format.js';
import { reader as parquetReader } from '../../exec/formats/parquet/reader.js';
import { writer as parquetWriter } from '../../exec/formats/parquet/writer.js';
import { buildColumn } from '../../exec/values/builder.js';
import { valuesOf } from '../../exec/values/reader.js';
import type { Field } from '../../planner/types/data-type.js';

export type Row = Record<string, unknown>;

export interface ReadOptions extends Partial<FormatSettings> {
  readonly schema?: readonly Field[];
  readonly closed?: boolean;
  readonly int64?: 'number' | 'bigint';
  readonly select?: readonly string[];
}

export interface Scanned {
  readonly fields: readonly Field[];
  readonly parts: number;
  batches(): Iterable<Batch>;
}

const SETTINGS: FormatSettings = {
  timeZone: 'UTC',
  batchRows: 4096,
  batchBytes: 2 ** 20,
  chunkBytes: 2 ** 24,
};

/** Its memory is dirty when handed out and when taken back, as a pool's may be. */
export class DirtyArena implements Arena {
  private lent: Values[] = [];

  array<V extends Values>(kind: ValuesConstructor<V>, length: number): V {
    const array = new kind(length);
    this.lent.push(array.fill(85));
    return array;
  }

  reset(): void {
    for (const array of this.lent) array.fill(85);
    this.lent = [];
  }
}

function formatOf(path: string): { reader: FormatReader; writer: FormatWriter } {
  return /\.(arrow\w*|stream)$/.test(path)
    ? { reader: arrowReader, writer: arrowWriter }
    : { reader: parquetReader, writer: parquetWriter };
}

export async function scan(input: string | string[], options: ReadOptions = {}): Promise<Scanned> {
  const { schema, closed, int64, select } = options;
  const paths = [input].flat();
  const settings = { ...SETTINGS, ...options };
  const { reader } = formatOf(paths[0]);
  const opened = await reader.open({
    spec: { paths, int64 },
    files: paths.map((path) => ({ path, bytes: statSync(path).size })),
    schema: schema && { row: { form: 'object', fields: schema, closed } },
    settings,
    survey: () => Promise.resolve([]),
    breathe: () => Promise.resolve(),
  });
  const { fields, shared, parts } = structuredClone(opened);
  const names = fields.map(({ name }) => name);
  const positions = (select ?? names).map((name) => names.indexOf(name));
  const context = { settings, arena: () => new DirtyArena() };
  return {
    fields: positions.map((position) => fields[position]),
    parts: parts.length,
    *batches() {
      for (const part of parts) yield* reader.read(shared, part, positions, context);
    },
  };
}

export async function readRows(input: string | string[], options?: ReadOptions): Promise<Row[]> {
  const { fields, batches } = await scan(input, options);
  const rows: Row[] = [];
  for (const batch of batches()) {
    const columns = batch.columns.map((column, i) => valuesOf(column, fields[i].name));
    for (let row = 0; row < batch.length; row++) {
      rows.push(Object.fromEntries(fields.map(({ name }, i) => [name, columns[i][row]])));
    }
  }
  return rows;
}

export type WriteOptions = { compression?: string; isStream?: boolean } & Partial<FormatSettings>;

export function writeBatches(
  path: string,
  fields: readonly Field[],
  batches: Iterable<Batch>,
  options: WriteOptions = {},
): string {
  const { writer } = formatOf(path);
  const request = {
    form: 'object' as const,
    fields,
    options,
    settings: { ...SETTINGS, ...options },
  };
  writer.check(request);
  const encoder = writer.encoder(request);
  const pieces = [writer.header(request)];
  const placed: Parameters<typeof writer.footer>[1][number][] = [];
  let offset = pieces[0].length;
  const place = (fragment: ReturnType<typeof encoder.flush>): void => {
    if (fragment === undefined) return;
    pieces.push(Buffer.from(fragment.bytes));
    placed.push({ offset, meta: structuredClone(fragment.meta) });
    offset += fragment.bytes.length;
  };
  for (const batch of batches) place(encoder.add(batch));
  place(encoder.flush());
  writeFileSync(path, Buffer.concat([...pieces, writer.footer(request, placed)]));
  return path;
}

/** The batches are slices, so their offsets do not start at 0. */
export function writeRows(
  path: string,
  fields: readonly Field[],
  rows: readonly Row[],
  options: WriteOptions = {},
): string {
  const columns = fields.map((field) =>
    buildColumn(
      field,
      rows.map((row) => row[field.name]),
    ),
  );
  const { length } = rows;
  const { batchRows = SETTINGS.batchRows } = options;
  const batches: Batch[] = [];
  for (let start = 0; start < length; start += batchRows) {
    batches.push(sliceRows({ length, columns }, start, Math.min(length, start + batchRows)));
  }
  return writeBatches(path, fields, batches, options);
}
