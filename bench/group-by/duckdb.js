import { loadTable, question } from '../tables/duckdb.js';
import { IDS, named } from './questions.js';

const QUERIES = [
  'SELECT id1, sum(v1) AS v1 FROM x GROUP BY ALL',
  'SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY ALL',
  'SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY ALL',
  'SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM x GROUP BY ALL',
  'SELECT id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3 FROM x GROUP BY ALL',
  'SELECT id4, id5, quantile_cont(v3, 0.5) AS median, stddev(v3) AS sd FROM x GROUP BY ALL',
  'SELECT id3, max(v1) - min(v2) AS spread FROM x GROUP BY ALL',
  'SELECT id6, unnest(top) AS v3 FROM (SELECT id6, max(v3, 2) AS top FROM x WHERE v3 IS NOT NULL GROUP BY ALL)',
  'SELECT id2, id4, pow(corr(v1, v2), 2) AS r2 FROM x GROUP BY ALL',
  `SELECT ${IDS.join(', ')}, sum(v3) AS v3, count(*) AS n FROM x GROUP BY ALL`,
];

export async function load(files) {
  await loadTable('x', files.x);
  return named(QUERIES.map(question));
}
