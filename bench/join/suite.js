import { draw, drawDouble, generated, ROWS } from '../generate.js';
import { IDS } from './questions.js';

export { engines } from '../tables/engines.js';
export { report } from '../tables/report.js';
export { questions } from './questions.js';

/** Ten is the fewest keys of which a tenth can be on one side only. */
const [FEW, SOME] = [1e6, 1e3].map((share) => Math.max(10, Math.round(ROWS / share)));
const DISTINCT = { id1: FEW, id2: SOME, id3: ROWS };
const SPELLED = { id4: 'id1', id5: 'id2', id6: 'id3' };

export const title = `Join: ${ROWS.toLocaleString('en')} rows, no nulls, unsorted`;

/** Gives each row `i` a key. Both sides use one shuffle, and differ in the tenth they leave out. */
function keyJoin(id, table) {
  const count = DISTINCT[id];
  const own = Math.round(count / 10);
  const shuffled = `SELECT k::INT AS ${id}, row_number() OVER (ORDER BY hash(k || '${id}'), k) AS place
                    FROM range(1, ${count + own + 1}) t(k)`;
  // The first rows take each key once, so that none is missing.
  const place = `CASE WHEN i < ${count} THEN i + 1 ELSE ${draw(table + id, count)} END`;
  return `JOIN (${shuffled}) ${id}s ON ${id}s.place = ${place} + ${table === 'x' ? 0 : own}`;
}

function generateTable(table, rows, ids, value) {
  const columns = ids.map((id) => (id in SPELLED ? `'id' || ${SPELLED[id]} AS ${id}` : id));
  const joins = ids.filter((id) => id in DISTINCT).map((id) => keyJoin(id, table));
  return generated(
    `J1_${ROWS}_${table}_0_0`,
    `SELECT ${columns.join(', ')}, ${drawDouble(table)} AS ${value}
     FROM range(${rows}) t(i) ${joins.join(' ')} ORDER BY hash(i || '${table} order'), i`,
  );
}

export async function generate() {
  return {
    x: await generateTable('x', ROWS, IDS.big, 'v1'),
    small: await generateTable('small', FEW, IDS.small, 'v2'),
    medium: await generateTable('medium', SOME, IDS.medium, 'v2'),
    big: await generateTable('big', ROWS, IDS.big, 'v2'),
  };
}
