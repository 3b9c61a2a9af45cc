// The usual job, in a program that has first run many other schemas and functions on its threads.
import { $, portable } from '../../lib/src/index.js';
import { load as loadGroups } from '../sorted-groups/sortframe.js';

const OTHER_JOBS = 40;
const TYPES =
  'tinyint smallint int bigint float double string decimal(12,2) timestamp boolean'.split(' ');

async function runOther(session, job) {
  const column = (name, i) => {
    const type = TYPES[(job * (i + 1) + Math.floor(job / TYPES.length)) % TYPES.length];
    return `cast(${job % 3 === i ? 'nullif(id % 100, 7)' : 'id % 100'} AS ${type}) AS ${name}`;
  };
  const count = new Function(`return function* (key, rows) {
    let count = 0;
    for (const row of rows) if (row.v${job} !== null) count++;
    yield { key, count${job}: count };
  }`)();
  await session
    .range(200_000)
    .selectExpr(...['key', 'time', `v${job}`].map(column))
    .groupBySorted($('key'))($('time'))
    .flatMapSortedGroups(job % 2 ? count : portable(count))
    .collect();
}

export function load(files, variant) {
  const before = async (session) => {
    for (let job = 0; job < OTHER_JOBS; job++) await runOther(session, job);
  };
  return loadGroups(files, { ...variant, before });
}
