import { sum } from '../../lib/src/functions.js';
import { $, createSession } from '../../lib/src/index.js';

const session = createSession();

async function stored(dataset) {
  const cached = dataset.cache();
  await cached.count();
  return cached;
}

export function loadTable(path) {
  return stored(session.read.parquet(path));
}

async function digest(result) {
  const columns = await result.schema();
  const names = columns
    .filter(({ type }) => type !== 'string')
    .map(({ name }) => name)
    .sort();
  const [sums] = await result
    .agg(...names.map((name) => sum($(name).cast('double')).as(name)))
    .collect();
  const rows = await result.count();
  result.unpersist();
  return [rows, columns.length, ...names.map((name) => sums[name] ?? 0)];
}

/** `query` returns a dataset. */
export function question(query) {
  return { run: () => stored(query()), digest };
}
