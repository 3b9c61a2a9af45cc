import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const cwd = fileURLToPath(new URL('../..', import.meta.url));

const TABLES = {
  visits: ['user start end pages', 'al 10 40 2', 'al 71 80 2', 'bo 5 5 1', 'bo 95 95 1'],
  'moving-average': [
    'ticker day average',
    'ABC 1 10',
    'ABC 2 11',
    'ABC 3 12',
    'ABC 4 15',
    'XYZ 1 50',
    'XYZ 2 51',
  ],
  funnel: ['step action users', '1 view 3', '2 cart 2', '3 pay 1'],
  'as-of-join': [
    'ticker second shares price',
    'ABC 5 10 NULL',
    'ABC 20 20 10.5',
    'ABC 25 30 10.5',
    'NEW 7 50 NULL',
    'XYZ 12 40 52',
  ],
  'change-logs': ['id version name city', '1 2 Al Rome', '3 3 Cyd NULL'],
};

test('each recipe prints its table', async () => {
  // One process runs them all, since starting takes most of the time.
  const program = Object.keys(TABLES).map(
    (name) => `await import('./examples/recipes/${name}.ts');`,
  );
  const command = ['--import', 'tsx', '--input-type=module', '--eval', program.join('')];
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd });
  const lines = stdout.split('\n').filter((line) => line.startsWith('|'));
  expect(lines.map((line) => line.replace(/[| ]+/g, ' ').trim())).toEqual(
    Object.values(TABLES).flat(),
  );
  expect(readdirSync(`${cwd}/examples/recipes`)).toHaveLength(program.length);
});
