/** The command line's groups and schema, and how its process behaves. */
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { succeeded, workspace } from '../support/cli.js';
import { duckWrite, sql } from '../support/parquet-oracle.js';

const EVENTS = 'user,day,ts\nann,1,3\nbob,1,9\nann,2,1\nann,1,2\n';
const FUNCTIONS = `
  import { writeFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  export default function* (key, rows) { yield* rows; }
  export const times = (key, rows) => [{ key: String(key), times: Array.from(rows, (row) => row.ts).join(' ') }];
  export const throwing = () => { throw new Error('bad \\x1b[2J value'); };
  export const waiting = () => new Promise(() => {});
  export function* endless() {
    for (let n = 0; ; n++) {
      if (n === 2e5) writeFileSync('ran-ahead', '');
      yield { n, text: 'x'.repeat(50) };
    }
  }
  export function* stuck() { yield { n: 1 }; writeFileSync('stuck', ''); for (;;); }
  export function* onWorker(key, rows) {
    if (isMainThread) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    let [place, sum] = [0, 0];
    for (const { ts } of rows) sum += ++place * ts;
    yield { key, sum, isMainThread };
  }`;
const FILES = { 'events.csv': EVENTS, 'fn.mjs': FUNCTIONS };
const GROUPS = 'groups events.csv --key user --fn fn.mjs';
const MANY = await duckWrite(
  'select i % 5000 as user, (i * 7919) % 200003 as ts from range(200000) t(i)',
);

describe.concurrent('results', () => {
  test('--version and --help', async () => {
    const { run } = workspace();
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await run('--version')).toEqual(succeeded(version));
    expect(await run('groups --help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--order <columns>'),
    });
  });

  test('groups spills, runs on workers, and agrees with DuckDB', async () => {
    const { run, path, tempFiles } = workspace(FILES);
    const job = `groups ${MANY} --key user --order ts:desc --fn fn.mjs --export onWorker`;
    expect(await run(`${job} --threads 2 --memory 2MB -o out.parquet`)).toEqual(succeeded());
    const out = `'${path('out.parquet')}'`;
    expect(await sql(`select key::int, sum::bigint from ${out} order by 1`)).toEqual(
      await sql(`select user::int, sum(place * ts)::bigint
        from (select *, row_number() over (partition by user order by ts desc) as place from '${MANY}')
        group by 1 order by 1`),
    );
    expect(await sql(`select bool_and(isMainThread) from ${out}`)).toEqual([[false]]);
    expect(tempFiles()).toEqual([]);
  });

  test('several keys, from CSV on standard input, with its flags', async () => {
    const { run, tempFiles } = workspace(FILES);
    const { stdout } = await run(
      'groups - --no-header --delimiter \\t --null ? --key _c0,_c1 --order _c2:desc --order _c3 --fn fn.mjs -f json',
      'a\t1\t?\tw\na\t1\t5\tz\na\t1\t10\ty\na\t1\t5\tx\n',
    );
    const rows = stdout
      .trim()
      .split('\n')
      .map((line) => Object.values(JSON.parse(line)).slice(2));
    expect(rows).toEqual([
      [10, 'y'],
      [5, 'x'],
      [5, 'z'],
      [null, 'w'],
    ]);
    expect(tempFiles()).toEqual([]);
  });

  test("a name with a comma is one column, and a module's only function needs no name", async () => {
    const { run } = workspace({
      'odd.csv': '"a,b",c:desc\n1,9007199254740993\n1,2\n',
      'one.mjs': 'export const all = (key, rows) => rows; setInterval(() => {}, 1000);',
    });
    const job = 'groups odd.csv --key a,b --order c:desc --fn one.mjs --bigint --returns';
    expect(await run([...job.split(' '), '`a,b` bigint, `c:desc` bigint'])).toEqual(
      succeeded('"a,b",c:desc', '1,2', '1,9007199254740993'),
    );
  });

  test('ordering by dates that were read as text gets a warning', async () => {
    const { run } = workspace({ ...FILES, 'events.csv': 'user,ts\nann,31/02/2024\n' });
    expect(await run(`${GROUPS} --order user,ts`)).toEqual({
      ...succeeded('user,ts', 'ann,31/02/2024'),
      stderr: expect.stringMatching(/^sortframe: Warning: Column "ts" is text.*31\/02\/2024.*\n$/),
    });
  });

  test('schema tells Parquet on standard input by its bytes', async () => {
    expect(await workspace().run('schema - --format table', readFileSync(MANY))).toEqual(
      succeeded(
        '+----+------+--------+',
        '|name|type  |nullable|',
        '+----+------+--------+',
        '|user|bigint|true    |',
        '|ts  |bigint|true    |',
        '+----+------+--------+',
      ),
    );
  });

  test('schema shows each guess as the flag that overrides it', async () => {
    const content = Buffer.from('Ums\xe4tze\r\n\r\nsum;day\r\n1,5;03/04/2024\r\n', 'latin1');
    const { run } = workspace({ 'saved.csv': content });
    expect(await run('schema saved.csv --format table')).toEqual(
      succeeded(
        '+----+------+--------+-----------------------+',
        '|name|type  |nullable|read_with              |',
        '+----+------+--------+-----------------------+',
        "|sum |double|true    |--decimal ','          |",
        '|day |date  |true    |--date-format (unclear)|',
        '+----+------+--------+-----------------------+',
        "Read with --encoding windows-1252 --delimiter ';' --empty-rows skip --skip-rows 2",
      ),
    );
    const flags = ['--date-format', 'd/M/yyyy', '--type', 'sum:string', '--skip-rows', '2'];
    expect(await run(['sql', "SELECT * FROM 'saved.csv'", ...flags])).toEqual(
      succeeded('sum,day', '"1,5",2024-04-03'),
    );
  });

  test('JSON on standard input is told by its text, and bad rows can be skipped', async () => {
    const args = ['sql', "SELECT sum(a) AS n FROM '-'", '--skip-bad-rows'];
    expect(await workspace().run(args, '{"a":1}\n{"a":\n{"a":2}\n')).toEqual({
      ...succeeded('n', '3'),
      stderr: expect.stringMatching(/^sortframe: Warning: Skipped a row.*line 2\)\n$/),
    });
  });

  test('-o replaces a file only with --overwrite', async () => {
    const { run, path } = workspace({ ...FILES, 'out.json': 'precious' });
    const job = `${GROUPS} --order ts --export times -o out.json`;
    expect(await run(job)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Use --overwrite/),
    });
    expect(readFileSync(path('out.json'), 'utf8')).toBe('precious');
    expect(await run(`${job} --overwrite`)).toEqual(succeeded());
    expect(await sql(`from '${path('out.json')}' order by key`)).toEqual([
      ['ann', '1 2 3'],
      ['bob', '9'],
    ]);
  });
});

describe.concurrent('bad input gets one line on standard error', () => {
  test.each([
    ['groups events.csv --fn fn.mjs', 2, /required option '--key/],
    [`${GROUPS} --memory lots`, 2, /Invalid --memory 'lots'/],
    [`${GROUPS} --remote localhost`, 1, /must look like 'sc:/],
    [`${GROUPS} -o out.xlsx`, 2, /-o needs a name that ends in/],
    [`${GROUPS} --fn gone.js`, 2, /there is no file gone.js/],
    [`${GROUPS} --export time`, 2, /no function named "time".* times/],
    [`${GROUPS} --order tss`, 1, /Unknown column "tss": did you mean "ts"/],
    [`${GROUPS} --returns user:string`, 1, /does not fit --returns.* "day"/],
    [
      `${GROUPS} --export throwing -o out.csv`,
      1,
      /key '\w+': bad \\u001b\[2J value \(fn.mjs, line 6\)/,
    ],
    [`${GROUPS} --export waiting`, 1, /never settles/],
    ['schema -', 1, /Set --delimiter. \(standard input\)/, 'a,b;c\n1,2;3\n'],
    ['schema - --skip-rows 1', 2, /--skip-rows is for CSV/, '{"a":1}\n'],
  ])('%s', async (args, status, message, input?) => {
    const { run, files, tempFiles } = workspace(FILES);
    const result = await run(args, input);
    expect(result).toEqual({
      status,
      stdout: '',
      stderr: expect.stringMatching(/^sortframe: .*\n$/),
    });
    expect(result.stderr).toMatch(message);
    expect([...files(), ...tempFiles()]).toEqual(Object.keys(FILES));
  });
});

describe.concurrent('the process', () => {
  const PATIENTLY = { timeout: 60_000, interval: 10 };

  test('an endless job prints, waits for its reader, and ends quietly when that has gone', async () => {
    const { start, path, tempFiles } = workspace(FILES);
    const { child, ended } = start(
      'groups - --key user --fn fn.mjs --export endless --returns n:int,text:string',
    );
    child.stdin.end(EVENTS);
    await once(child.stdout, 'readable');
    expect(String(child.stdout.read())).toMatch(/^n,text\n/);
    await setTimeout(1000);
    expect(existsSync(path('ran-ahead'))).toBe(false);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, stderr: '' });
    expect(tempFiles()).toEqual([]);
  });

  test('Ctrl-C removes spills, input and unfinished output, though the function is stuck', async () => {
    const { start, files, tempFiles } = workspace(FILES);
    const { child, ended } = start(
      'groups - --key user --order ts --fn fn.mjs --export stuck --returns n:int --memory 1MB --threads 1 -o out.csv',
    );
    child.stdin.end(readFileSync(MANY));
    await vi.waitUntil(() => files().includes('stuck'), PATIENTLY);
    expect(files()[0]).toMatch(/^\.sortframe-/);
    expect(tempFiles().join()).toMatch(/\.spill/);
    expect(statSync(tempFiles().find((path) => path.endsWith('stdin'))!).mode & 0o777).toBe(0o600);
    process.kill(-child.pid!, 'SIGINT');
    expect(await ended).toEqual({ status: 130, stderr: '' });
    expect([...files(), ...tempFiles()]).toEqual([...Object.keys(FILES), 'stuck']);
  });

  test('SIGTERM while standard input is being read leaves nothing', async () => {
    const { start, tempFiles } = workspace();
    const { child, ended } = start('schema -');
    child.stdin.write(EVENTS);
    await vi.waitUntil(() => tempFiles().length === 2, PATIENTLY);
    child.kill('SIGTERM');
    expect(await ended).toEqual({ status: 143, stderr: '' });
    expect(tempFiles()).toEqual([]);
  });
});
