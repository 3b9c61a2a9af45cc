import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { fileOf } from '../support/hadoop.js';

const project = fileURLToPath(new URL('../..', import.meta.url));
const data = `${project}/node_modules/vega-datasets/data`;

async function linesOf(example: string, ...args: string[]) {
  const command = ['--import', 'tsx', `examples/rdd/${example}.ts`, ...args];
  const env = { ...process.env, FORCE_COLOR: '0' };
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: project, env });
  return stdout.trimEnd().split('\n');
}

async function duckdb(sql: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  return (await connection.runAndReadAll(sql)).getRows();
}

test('moving averages agree with DuckDB', async () => {
  const expected = await duckdb(`
    SELECT symbol || strftime(month, ' %Y-%m'), avg(price) OVER (PARTITION BY symbol ORDER BY month ROWS 2 PRECEDING)
    FROM (SELECT *, strptime(date, '%b %-d %Y') AS month FROM read_csv('${data}/stocks.csv', types = { date: 'text' }))
    ORDER BY 1`);
  const lines = (await linesOf('moving-average')).sort();
  expect(
    lines.map((line) => /^(.*) (.*)$/.exec(line)).map(([, what, average]) => [what, +average]),
  ).toEqual(expected.map(([what, average]) => [what, expect.closeTo(average, 2)]));
});

test('words are counted, the most frequent first', async () => {
  const path = fileOf('One fish, two fish.\nRed fish; één red\n');
  expect(await linesOf('word-count', path)).toEqual(['fish 3', 'red 2', 'one 1', 'two 1', 'één 1']);
});

test('a broadcast lookup agrees with a join in DuckDB', async () => {
  const expected = await duckdb(`
    SELECT state || ' ' || sum(count) FROM '${data}/flights-airport.csv' JOIN '${data}/airports.csv' ON origin = iata
    GROUP BY state ORDER BY sum(count) DESC LIMIT 5`);
  expect(await linesOf('broadcast-lookup')).toEqual(expected.flat());
});

test.each([
  [
    'region-join',
    [
      'north []',
      'east [["east/harbour",[45,2019]]]',
      'south []',
      'west [["west/mall",[120,2004]],["west/mall",[30,2004]]]',
      'shuffles: 0',
    ],
  ],
  ['visits', ['u1 home > shoes', 'u1 cart > pay', 'u2 home', 'u2 help']],
  ['sort-rows', ['pear lime fig plum', 'lime pear fig plum']],
])('%s', async (example, lines) => {
  expect(await linesOf(example)).toEqual(lines);
});
