import { expect, inject, test } from 'vitest';
import { succeeded, workspace } from '../support/cli.js';

const { run, path } = workspace({
  'events.csv': 'user,ts\nann,2\nbob,1\nann,1\n',
  'times.mjs': `export default (user, rows) => [{ user, times: [...rows].map((r) => r.ts).join('<') }];`,
});
const remotely = (...args: string[]) => run([...args, '--remote', inject('spark').url]);

test('groups writes on Spark, and sql reads that there', async () => {
  const job = ['--key', 'user', '--order', 'ts', '--fn', 'times.mjs', '-o', path('out/')];
  expect(await remotely('groups', path('events.csv'), ...job)).toEqual(succeeded());
  const query = `SELECT user, times, (SELECT count(*) FROM '${path('events.csv')}' e WHERE e.user = o.user) AS n
    FROM parquet.\`${path('out')}\` o ORDER BY user`;
  expect(await remotely('sql', query)).toEqual(succeeded('user,times,n', 'ann,1<2,2', 'bob,1,1'));
});
