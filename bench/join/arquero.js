import { all, not } from 'arquero';
import { loadTable, question } from '../tables/arquero.js';
import { eachJoin, loadAll, SUFFIX } from './questions.js';

export async function load(files) {
  const tables = await loadAll(files, loadTable);
  return eachJoin(({ right, key, how }) => {
    const options = { left: how === 'left', suffix: ['', SUFFIX] };
    return question(() => tables.x.join(tables[right], key, [all(), not(key)], options));
  });
}
