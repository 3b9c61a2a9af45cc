import { loadTable, question } from '../tables/duckdb.js';
import { eachJoin, SUFFIX } from './questions.js';

export async function load(files) {
  for (const [name, path] of Object.entries(files)) await loadTable(name, path);
  return eachJoin(({ right, key, how, others }) => {
    const ids = others.map((id) => `${right}.${id} AS ${id}${SUFFIX}`).join(', ');
    return question(`SELECT x.*, ${ids}, v2 FROM x ${how} JOIN ${right} USING (${key})`);
  });
}
