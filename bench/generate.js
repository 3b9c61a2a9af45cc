import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('./data/', import.meta.url));

/** N, the rows in each suite's largest table. */
export const ROWS = Number(process.env.BENCH_ROWS ?? 1e7);
if (!Number.isSafeInteger(ROWS) || ROWS < 1000) {
  throw new Error('BENCH_ROWS must be a whole number of at least 1000, such as 1e5.');
}

/** SQL for a uniform draw from 1 to `count` in row `i`. Each `salt` gives independent draws. */
export function draw(salt, count) {
  return `(hash(i || '${salt}') % ${count} + 1)::INT`;
}

/** SQL for a double from 0 to 100, with six decimals. */
export function drawDouble(salt) {
  return `(${draw(salt, 1e8)} - 1)::DOUBLE / 1e6`;
}

/** Loaded late, so that it weighs on no other engine's process. */
export async function connectDuckDB() {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  return (await DuckDBInstance.create()).connect();
}

export function sqlText(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Writes a query's rows to a file, unless an earlier run has. Hashes stand in for randomness. */
export async function generated(name, query, format = 'parquet') {
  const path = `${folder}${name}.${format}`;
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  const connection = await connectDuckDB();
  await connection.run(`COPY (${query}) TO ${sqlText(`${path}.tmp`)} (FORMAT ${format})`);
  connection.closeSync();
  renameSync(`${path}.tmp`, path);
  return path;
}
