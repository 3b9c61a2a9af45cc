/** Whole programs, each in a process of its own. */
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { newFolder } from '../support/sessions.js';
import { IS_THOROUGH } from '../support/tables.js';

const project = fileURLToPath(new URL('../..', import.meta.url));
const TSX = ['--import', 'tsx'];
const atFullSize = test.runIf(IS_THOROUGH);

async function node(...args: string[]) {
  return (await promisify(execFile)(process.execPath, args, { cwd: project, timeout: 110_000 }))
    .stdout;
}

/** A program in a project that has sortframe installed. */
function program(name: string, source: string) {
  const folder = newFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(project, join(folder, 'node_modules', 'sortframe'));
  writeFileSync(join(folder, name), source);
  return join(folder, name);
}

atFullSize('the example agrees with DuckDB on three million flights', async () => {
  const lines = (await node(...TSX, 'examples/delay-streaks.ts'))
    .split('\n')
    .filter((line) => /^\| +[A-Z]{3}\|/.test(line));
  const connection = await (await DuckDBInstance.create()).connect();
  const expected = await connection.runAndReadAll(`
    WITH numbered AS (
      SELECT origin, delay, count(*) OVER (PARTITION BY origin) AS flights,
             count_if(delay < 15) OVER (PARTITION BY origin ORDER BY date, file_row_number) AS streak
      FROM read_parquet('${project}/node_modules/vega-datasets/data/flights-3m.parquet', file_row_number = true)
    ), streaks AS (SELECT origin, flights, count(*) AS size FROM numbered WHERE delay >= 15 GROUP BY origin, flights, streak)
    SELECT concat_ws(' ', origin, flights, max(size)) FROM streaks GROUP BY origin, flights ORDER BY max(size) DESC, origin`);
  expect(lines.map((line) => line.split(/[| ]+/).slice(1, 4).join(' '))).toEqual(
    expected.getRows().flat(),
  );
});

atFullSize('one key of 40M rows streams in order under a limit of 128 MB', async () => {
  const source = `
    import { $, createSession } from 'sortframe';
    import { peakMB } from './node_modules/sortframe/bench/peak-memory.js';
    const ROWS = 40_000_000;
    const [result] = await createSession({ memoryLimit: '128MB', threads: 2 })
      .range(ROWS)
      .select($('id').times(0).cast('int').as('uid'), $('id').times(7_368_787).mod(ROWS).cast('double').as('ts'), $('id').cast('double').as('value'))
      .groupBySorted('uid')('ts')
      .flatMapSortedGroups(function* (_uid, rows) {
        let [count, misplaced] = [0, 0];
        for (const { ts, value } of rows) if (ts !== count++ || (value * 7_368_787) % ROWS !== ts) misplaced++;
        yield { count, misplaced };
      })
      .collect();
    console.log(JSON.stringify({ ...result, peakMB: peakMB() }));`;
  const { peakMB, ...result } = JSON.parse(await node(program('large.mjs', source)));
  expect(result).toEqual({ count: 40_000_000, misplaced: 0 });
  expect(peakMB).toBeGreaterThan(64);
  expect(peakMB).toBeLessThan(378);
});

const SUMS = `
  import { $, createSession, portable } from 'sortframe';
  const summarize = portable(function* (key: number, rows: Iterable<{ id: number }>) {
    const add = (a: number, b: number) => a + b;
    class Total { value = 0; }
    const total = new Total();
    for (const { id } of rows) total.value = add(total.value, id);
    yield [key, total.value];
  });
  const sums = await createSession({ threads: 2 }).range(2e6).groupBySorted($('id').mod(2))('id').flatMapSortedGroups(summarize).collect();
  console.log(JSON.stringify(sums.sort()));`;
const EXPECTED_SUMS = [
  [0, 999_999e6],
  [1, 1e12],
];

test('a portable function compiled by tsx runs, and a forgotten session lets the process end', async () => {
  expect(JSON.parse(await node(...TSX, program('sums.mts', SUMS)))).toEqual(EXPECTED_SUMS);
});

test.each([
  ['that imports sortframe', { packages: 'external' }],
  ['that includes sortframe', {}],
])('a minified bundle %s gives the same results', async (_, options) => {
  const entry = program('sums.mts', SUMS);
  const outfile = entry.replace('.mts', '.min.mjs');
  const { warnings } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    ...options,
  });
  expect(warnings).toEqual([]);
  expect(JSON.parse(await node(outfile))).toEqual(EXPECTED_SUMS);
});

test('require works too', async () => {
  const source = `require('sortframe').createSession().range(3).count().then(console.log);`;
  expect(await node('--no-warnings', program('count.cjs', source))).toMatch(/3/);
});

test('exiting in the middle of a write leaves no file', async () => {
  const folder = newFolder();
  const source = `
    import { createSession } from 'sortframe';
    import { readdirSync } from 'node:fs';
    const folder = process.argv[2];
    await createSession({ memoryLimit: '1MB', tempDir: folder, threads: 1 })
      .range(1e6).repartition(2)
      .filter(({ id }) => id < 9e5 || process.exit(console.log(readdirSync(folder).length)))
      .write.csv(folder + '/out.csv');`;
  expect(
    Number(
      await node(program('exit.mjs', source), folder).then((text) =>
        /\d+/.exec(text.replace(/\[\d+m/g, '')),
      ),
    ),
  ).toBeGreaterThan(1);
  expect(readdirSync(folder)).toEqual([]);
});
