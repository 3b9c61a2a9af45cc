/** DuckDB as the judge of Parquet files, and a folder to keep them in. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as duck from '@duckdb/node-api';
import { afterAll } from 'vitest';
import {
  childFields,
  type DataType,
  type Field,
  MAX_NUMBER_PRECISION,
} from '../../planner/types/data-type.js';
import type { Row } from './columnar.js';

const folder = mkdtempSync(join(tmpdir(), 'sortframe-parquet-'));
const connection = duck.DuckDBInstance.create(':memory:', {
  threads: '1',
  autoinstall_known_extensions: 'false',
}).then((instance) => instance.connect());
let fileCount = 0;

afterAll(async () => {
  (await connection).closeSync();
  rmSync(folder, { recursive: true });
});

export function newPath(extension: string = 'parquet'): string {
  return join(folder, `${fileCount++}.${extension}`);
}

export async function sql(query: string): Promise<duck.DuckDBValue[][]> {
  return (await (await connection).runAndReadAll(query)).getRows();
}

export async function duckWrite(query: string, options: string = ''): Promise<string> {
  const path = newPath();
  await sql(`copy (${query}) to '${path}' (format parquet${options && `, ${options}`})`);
  return path;
}

/** The file's rows as DuckDB reads them, in the JS forms that `fields` call for. */
export async function duckRows(path: string, fields: readonly Field[]): Promise<Row[]> {
  const rows = await sql(`from read_parquet('${path}')`);
  return rows.map((row) => objectOf(row, fields));
}

function objectOf(values: readonly duck.DuckDBValue[], fields: readonly Field[]): Row {
  return Object.fromEntries(fields.map(({ name, type }, i) => [name, jsValue(values[i], type)]));
}

function dateOf(ticks: bigint, perMs: bigint): Date {
  return new Date(Number(ticks / perMs) - Number(ticks % perMs < 0n));
}

function jsValue(value: duck.DuckDBValue, type: DataType): unknown {
  if (value === null) return null;
  const [first, second] = childFields(type);
  if (value instanceof duck.DuckDBListValue) {
    return value.items.map((item) => jsValue(item, first.type));
  }
  if (value instanceof duck.DuckDBMapValue) {
    return new Map(
      value.entries.map((e) => [jsValue(e.key, first.type), jsValue(e.value, second.type)]),
    );
  }
  if (value instanceof duck.DuckDBStructValue && type.kind === 'struct') {
    const object = objectOf(Object.values(value.entries), type.fields);
    return type.tuple ? Object.values(object) : object;
  }
  if (value instanceof duck.DuckDBBlobValue) return new Uint8Array(value.bytes);
  if (value instanceof duck.DuckDBDateValue) return new Date(value.days * 86_400_000);
  if (value instanceof duck.DuckDBTimestampNanosecondsValue) return dateOf(value.nanos, 1_000_000n);
  if (typeof value === 'object' && 'micros' in value) return dateOf(value.micros, 1000n);
  if (type.kind === 'int64' && type.js === 'number') return Number(value);
  if (type.kind === 'decimal' && type.precision <= MAX_NUMBER_PRECISION)
    return Number(String(value));
  return type.kind === 'decimal' || type.kind === 'string' ? String(value) : value;
}
