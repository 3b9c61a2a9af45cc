import { entry } from '../events.js';
import { ROWS } from '../generate.js';

export { eventsFiles as generate } from '../events.js';
export { report } from '../report.js';

export const title = `Sorted groups: visits and a moving average, ${ROWS.toLocaleString('en')} events`;

const PORTABLE = { name: 'sortframe, portable', module: 'sortframe.js' };
const CLOSURE = { ...PORTABLE, name: 'sortframe, closure', variant: { isClosure: true } };
const DUCKDB = { name: 'DuckDB', module: 'duckdb.js', isPeer: true };
const POLARS = { name: 'Polars', module: 'polars.js', isPeer: true };

const CASES = {
  memory: { engines: [PORTABLE, CLOSURE, DUCKDB, POLARS] },
  'string keys': { shape: { key: 'string' } },
  skewed: { shape: { key: 'skewed' } },
  Parquet: { fromFile: true },
  CSV: { fromFile: true, shape: { format: 'csv', time: 'int64' } },
  '128 MB': { fromFile: true, memoryLimit: '128MB', engines: [PORTABLE, DUCKDB] },
  'a row for each row': { everyRow: true },
  '10 keys': { shape: { keys: 10 } },
  'many keys': { shape: { keys: ROWS / 2 } },
  'int64 order': { shape: { time: 'int64' } },
  'timestamp order': { shape: { time: 'timestamp' } },
  'ten payload columns': { shape: { isWide: true } },
  'already in order': { shape: { isSorted: true } },
  'ten times the rows': { fromFile: true, shape: { rows: ROWS * 10 } },
  '1000 rows': { shape: { rows: 1000 }, warmRuns: 21 },
};

export const questions = Object.keys(CASES);

export const engines = Object.entries(CASES).flatMap(
  ([question, { engines = [PORTABLE, DUCKDB, POLARS], warmRuns, ...variant }]) =>
    engines.map((engine) =>
      entry(question, { ...engine, isCold: variant.fromFile, warmRuns }, variant),
    ),
);
