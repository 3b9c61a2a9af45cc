import { loadTable, question } from '../tables/polars.js';
import { eachJoin, loadAll, SUFFIX } from './questions.js';

export async function load(files) {
  const tables = await loadAll(files, loadTable);
  return eachJoin(({ right, key, how }) =>
    question(() => tables.x.lazy().join(tables[right].lazy(), { on: key, how, suffix: SUFFIX })),
  );
}
