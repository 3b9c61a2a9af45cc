// This folder holds what the group-by and join suites share. Their results are whole tables, and
// a digest is the number of rows and of columns, then the sum of each numeric column by name.
// Sums leave out nulls and NaN, as engines differ on which of them an undefined statistic is.
import { totalmem } from 'node:os';

const COLLECT = '--expose-gc';
const LARGE_HEAP = `--max-old-space-size=${Math.floor((totalmem() * 0.7) / 2 ** 20)}`;

export const engines = [
  { name: 'sortframe', module: 'sortframe.js', nodeFlags: [COLLECT] },
  { name: 'DuckDB', module: 'duckdb.js', isPeer: true, nodeFlags: [COLLECT] },
  { name: 'Polars', module: 'polars.js', isPeer: true, nodeFlags: [COLLECT] },
  {
    name: 'Arquero',
    module: 'arquero.js',
    isPeer: true,
    nodeFlags: [COLLECT, LARGE_HEAP],
    warmRuns: 0,
  },
];
