import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';

const folder = fileURLToPath(new URL('./data/', import.meta.url));

export async function connectDuckDB() {
  return (await DuckDBInstance.create()).connect();
}

export function sqlText(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Writes a query's rows as Parquet, unless an earlier run has. Hashes stand in for randomness. */
export async function generated(name, query) {
  const path = `${folder}${name}.parquet`;
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  const connection = await connectDuckDB();
  await connection.run(`COPY (${query}) TO ${sqlText(`${path}.tmp`)} (FORMAT parquet)`);
  connection.closeSync();
  renameSync(`${path}.tmp`, path);
  return path;
}
