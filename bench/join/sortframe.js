import { $ } from '../../lib/src/index.js';
import { loadTable, question } from '../tables/sortframe.js';
import { eachJoin, loadAll, SUFFIX } from './questions.js';

export async function load(files) {
  const tables = await loadAll(files, loadTable);
  return eachJoin(({ right, key, how, others }) => {
    const ids = others.map((id) => $(id).as(id + SUFFIX));
    return question(() => tables.x.join(tables[right].select(key, ...ids, 'v2'), key, how));
  });
}
