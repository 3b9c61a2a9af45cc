/** The main job, as a user would write it. It tells which keys a worker took. */
export const KEYS = 2000;
export const ROWS = 400_000;

/** Each key's times come in reverse order. */
export function eventsCsv() {
  const lines = Array.from({ length: ROWS }, (_, i) => `${i % KEYS},${ROWS - i}`);
  return `user,ts\n${lines.join('\n')}\n`;
}

/** The calling thread dawdles until a worker has shown up, or it might do everything itself. */
export const SUMMARIZE = `function* (user, events) {
  const { isMainThread } = process.getBuiltinModule('node:worker_threads');
  const { existsSync, writeFileSync } = process.getBuiltinModule('node:fs');
  const sign = process.env.SIGN_OF_WORKER;
  if (sign && !existsSync(sign)) {
    if (isMainThread) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    else writeFileSync(sign, '');
  }
  let [inOrder, last] = [0, 0];
  for (const { ts } of events) [inOrder, last] = [inOrder + Number(ts > last), ts];
  yield { user, inOrder, onWorker: !isMainThread };
}`;

const JOB = `
  async function job() {
    const table = await createSession({ threads: 2 })
      .read.csv('events.csv', { schema: z.object({ user: z.int32(), ts: z.int32() }) })
      .groupBySorted($('user'))($('ts'))
      .flatMapSortedGroups(portable(${SUMMARIZE}))
      .filter(F.abs('inOrder').gt(0))
      .toArrow();
    if (!(table instanceof Table)) throw new Error('There are two copies of apache-arrow.');
    return table.toArray().map((row) => JSON.stringify(row)).join('\\n');
  }`;

const IMPORTS = `
  import { Table } from 'apache-arrow';
  import { $, createSession, portable } from 'sortframe';
  import * as F from 'sortframe/functions';
  import { z } from 'zod';`;

const REQUIRES = `
  const { Table } = require('apache-arrow');
  const { $, createSession, portable } = require('sortframe');
  const F = require('sortframe/functions');
  const { z } = require('zod');`;

export const PROGRAMS = {
  'job.mjs': `${IMPORTS} ${JOB} job().then(console.log);`,
  'job.ts': `${IMPORTS} ${JOB} job().then((lines: string) => console.log(lines));`,
  'job.cjs': `${REQUIRES} ${JOB} job().then(console.log);`,
  'summarize.mjs': `export default ${SUMMARIZE}`,
  // It outlives the warning, since a job may well end before a thread has failed to start.
  'two-sessions.mjs': `${IMPORTS} ${JOB}
    const alive = setTimeout(() => {}, 60_000);
    process.once('warning', () => clearTimeout(alive));
    job().then(job).then(console.log);`,
};
