/** Drives the readers of CSV and JSON, and the CSV writer, on one thread, without the runtime. */
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { Arena } from '../../exec/columns/allocator.js';
import type { Batch } from '../../exec/columns/column.js';
import { reader as csvReader } from '../../exec/formats/csv/reader.js';
import { type CsvWriteOptions, writer } from '../../exec/formats/csv/writer.js';
import type { FormatSettings, ReadContext } from '../../exec/formats/format.js';
import { reader as jsonReader } from '../../exec/formats/json/reader.js';
import { finished } from '../../exec/formats/text/rows.js';
import { valuesOf } from '../../exec/values/reader.js';
import type { CsvSpec } from '../../planner/logical/query.js';
import { type Field, typeName } from '../../planner/types/data-type.js';

export type ReadOptions = Partial<Omit<CsvSpec, 'format'>> & {
  format?: 'csv' | 'json';
  fields?: readonly Field[];
  closed?: boolean;
  settings?: Partial<FormatSettings>;
};

export interface Table {
  fields: readonly Field[];
  names: string[];
  types: string[];
  rows: unknown[][];
}

const SETTINGS: FormatSettings = {
  timeZone: 'UTC',
  batchRows: 4096,
  batchBytes: 1 << 18,
  chunkBytes: 1 << 20,
};

/** Puts a border of some kind nearly everywhere. */
export const TINY: Partial<FormatSettings> = { batchRows: 2, batchBytes: 5, chunkBytes: 7 };

const folder = mkdtempSync(join(tmpdir(), 'sortframe-csv-'));
let fileCount = 0;
afterAll(() => rmSync(folder, { recursive: true }));

export function fileOf(content: string | Uint8Array): string {
  const path = join(folder, `${fileCount++}.csv`);
  writeFileSync(path, content);
  return path;
}

/** New arrays hold rubbish, as they may in the pool. */
function dirtyArena(): Arena {
  return {
    array(kind, length) {
      const array = new kind(length);
      new Uint8Array(array.buffer).fill(0x22);
      return array;
    },
    reset() {},
  };
}

export async function openCsv(paths: readonly string[], options: ReadOptions = {}) {
  const { fields, closed, settings, ...spec } = options;
  const reader = spec.format === 'json' ? jsonReader : csvReader;
  const context: ReadContext = { settings: { ...SETTINGS, ...settings }, arena: dirtyArena };
  const opened = await reader.open({
    spec: { format: 'csv', paths, ...spec },
    files: paths.map((path) => ({ path, bytes: statSync(path).size })),
    schema: fields && { row: { form: 'object', fields, closed } },
    settings: context.settings,
    survey: async <Result>(items: readonly unknown[]) =>
      items.map((item) => finished(reader.survey!(structuredClone(item), context)) as Result),
    breathe: async () => {},
  });
  const { shared, parts } = structuredClone(opened);
  const batches = (positions = opened.fields.map((_, i) => i)): Batch[] =>
    parts.flatMap((part) => [...reader.read(shared, part, positions, context)]);
  return { ...opened, batches };
}

export function rowsOf(batches: readonly Batch[]): unknown[][] {
  return batches.flatMap(({ length, columns }) => {
    const values = columns.map((column) => valuesOf(column, ''));
    return Array.from({ length }, (_, row) => values.map((column) => column[row]));
  });
}

export async function readFiles(paths: readonly string[], options?: ReadOptions): Promise<Table> {
  const { fields, batches } = await openCsv(paths, options);
  const names = fields.map(({ name }) => name);
  const types = fields.map(({ type }) => typeName(type));
  return { fields, names, types, rows: rowsOf(batches()) };
}

export function readCsv(content: string | Uint8Array, options?: ReadOptions): Promise<Table> {
  return readFiles([fileOf(content)], options);
}

/** Rows as objects. */
export async function readJson(content: string | Uint8Array, options?: ReadOptions) {
  const { names, types, rows } = await readCsv(content, { ...options, format: 'json' });
  const objects = rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
  return { names, types, rows: objects };
}

export function writeCsv(
  fields: readonly Field[],
  batches: readonly Batch[],
  options: CsvWriteOptions = {},
): string {
  const request = { fields, options, settings: { ...SETTINGS, batchBytes: 64 } };
  writer.check(request);
  const encoder = writer.encoder(request);
  const pieces = [Buffer.from(writer.header(request))];
  for (const batch of batches) pieces.push(Buffer.from(encoder.add(batch)?.bytes ?? []));
  pieces.push(Buffer.from(encoder.flush()?.bytes ?? []), Buffer.from(writer.footer(request, [])));
  return Buffer.concat(pieces).toString();
}
