import { draw, drawDouble, generated, ROWS } from '../generate.js';

export { engines } from '../tables/engines.js';
export { report } from '../tables/report.js';
export { questions } from './questions.js';

const K = 100;
const MANY = Math.ceil(ROWS / K);

export const title = `Group-by: ${ROWS.toLocaleString('en')} rows, K = ${K}, no nulls, unsorted`;

export async function generate() {
  const x = await generated(
    `G1_${ROWS}_${K}_0_0`,
    `SELECT printf('id%03d', ${draw('id1', K)}) AS id1,
            printf('id%03d', ${draw('id2', K)}) AS id2,
            printf('id%010d', ${draw('id3', MANY)}) AS id3,
            ${draw('id4', K)} AS id4, ${draw('id5', K)} AS id5, ${draw('id6', MANY)} AS id6,
            ${draw('v1', 5)} AS v1, ${draw('v2', 15)} AS v2, ${drawDouble('v3')} AS v3
     FROM range(${ROWS}) t(i)`,
  );
  return { x };
}
