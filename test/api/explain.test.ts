import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, createSession, portable, Window } from '../../dist/src/index.js';
import { dedent, MODES, openSession, rejection } from '../support/sessions.js';

const session = openSession({ threads: 2 });
const ANALYZE = { analyze: true };

function stepsIn(report: string) {
  const [, ...lines] = report.split('\n\n')[0].split('\n');
  return lines.map((line) => {
    const [, rows, time, unit, spill, name] =
      /^ *([\d,]+) +([\d.]+) (m?s) +(-|\S+ \w+) +(.*)$/.exec(line);
    return { name, rows: +rows.replaceAll(',', ''), ms: time * (unit === 's' ? 1000 : 1), spill };
  });
}

function adviceIn(report: string) {
  return report.split('\n\n').slice(2);
}

/** Of 4,000 rows, the key 7 has those from `from` on, and the rest share 50 other keys. */
function events(on, from: number) {
  return on.range(4000).selectExpr(`if(id < ${from}, 100 + id % 50, 7) AS user`, 'id');
}

const keyOnly = portable((user) => [user]);

describe('explain({ analyze: true })', () => {
  const SPILLING = { storageLimit: 0, batchRows: 100 };
  test.each([
    ['in memory', {}],
    ['spilled', SPILLING],
    ['spilled by workers', { ...SPILLING, threads: 2, preferWorkers: true }],
  ])('gives rows, spill and the skewed key, %s', async (mode, settings) => {
    const report = await events(openSession(settings), 1000)
      .repartition(3)
      .groupBySorted('user', { partitions: 4 })('id')
      .flatMapSortedGroups(keyOnly)
      .explain(ANALYZE);
    const steps = stepsIn(report);
    expect(steps.map(({ rows }) => rows)).toEqual([51, ...steps.slice(1).map(() => 4000)]);
    expect(steps.map(({ spill }) => spill !== '-')).toEqual(
      steps.map(({ name }) => mode !== 'in memory' && name.startsWith('Exchange')),
    );
    expect(adviceIn(report)).toEqual([
      expect.stringMatching(/^Skewed key: The key 7 has 3,000 of the 4,000 rows \(75%\)/),
    ]);
  });

  test('finds skew in windows and joins, and has no advice for a sound job', async () => {
    const numbered = F.rowNumber().over(Window.partitionBy('user').orderBy('id'));
    expect(await events(session, 1000).withColumn('n', numbered).explain(ANALYZE)).toContain(
      'The key 7 has 3,000',
    );
    const shuffling = openSession({ broadcastBytes: 0, tableBytes: 4000 });
    const joined = (from) =>
      events(shuffling, from).join(shuffling.range(5000).toDF('user'), 'user');
    expect(await joined(500).explain(ANALYZE)).toMatch(/Skewed key: .* of the join on user/);
    const even = events(session, 4000).groupBySorted('user')('id').flatMapSortedGroups(keyOnly);
    expect(adviceIn(await even.explain(ANALYZE))).toEqual([]);
  });

  test.each([
    ['works', (row) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60), [row])],
    ['waits', (row) => new Promise((resolve) => setTimeout(resolve, 60, [row]))],
  ])('charges the time to the closure that %s', async (_, fn) => {
    const slow = session.range(2).groupByKey('id').flatMapGroups(fn);
    const report = await slow.map(portable((id) => id)).explain(ANALYZE);
    const [reader, closure] = stepsIn(report);
    expect(closure.name).toMatch(/^FlatMapGroups/);
    expect(closure.ms).toBeGreaterThan(Math.max(100, reader.ms));
    expect(adviceIn(report)).toEqual([
      expect.stringMatching(/^One thread: FlatMapGroups .*portable\(\)/),
    ]);
  });

  test('names the lambdas that hide their columns, and shows what they stored', async () => {
    const rows = openSession().createDataset([
      { a: 1, b: 2 },
      { a: 3, b: 4 },
    ]);
    const isBig = (row) => row.a > 1;
    const parity = (row) => row.a % 2;
    const hidden = rows
      .filter(isBig)
      .groupByKey(parity)
      .mapGroups((key) => key);
    const report = await hidden.explain(ANALYZE);
    expect(stepsIn(report)).toContainEqual(expect.objectContaining({ name: 'Spool', rows: 1 }));
    expect(adviceIn(report).sort()).toEqual([
      expect.stringMatching(/^Hidden columns: The keys from parity /),
      expect.stringMatching(/^Hidden columns: .* which columns isBig reads/),
    ]);
    const open = rows
      .filter($('a').gt(1))
      .groupByKey((row) => row.a)
      .mapGroups((key) => key);
    expect(adviceIn(await open.explain(ANALYZE))).toEqual([]);
  });

  test('runs an Rdd, and says what stops it', async () => {
    const pairs = openSession(MODES['tiny batches'])
      .parallelize([1, 2, 3, 4], 2)
      .keyBy((n) => n % 2);
    const sums = pairs
      .reduceByKey((a, b) => a + b)
      .values()
      .scanLeftInclusive(0, (a, b) => a + b);
    expect(await sums.explain(ANALYZE)).toMatch(/^2 rows in .* on one thread/m);
    const failing = pairs.map(() => JSON.parse('{'));
    expect((await rejection(failing.explain(ANALYZE))).code).toBe('CALLBACK_THREW');
    expect((await rejection(sums.explain({ format: 'pdf' }))).code).toBe('INVALID_ARGUMENT');
  });
});

test('the page keeps names as text, loads nothing, and has bars only after a run', async () => {
  const name = '</code><img src=x onerror="alert(1)">&amp;';
  let calls = 0;
  const marked = session
    .createDataset(Array.from({ length: 1000 }, () => ({ [name]: '<script>' })))
    .groupByKey(name)
    .mapGroups(() => ++calls);
  expect(await marked.explain({ format: 'html' })).not.toContain('class="bar"');
  expect(calls).toBe(0);
  const page = await marked.explain({ ...ANALYZE, format: 'html' });
  expect(page).toContain('class="bar" style="width: 100.0%"');
  expect(page).not.toMatch(/<img|<script|<link|url\(|https?:/);
  const text = page.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  expect(text).toContain(`key=[${name}]`);
  expect(text).toMatch(/The key .<script>. has 1,000/);
});

describe('console.log', () => {
  test('gives the steps of a dataset, and opens nothing', () => {
    const visits = () => [];
    const query = session.read
      .csv('/missing\n.csv', { schema: z.object({ user: z.string(), ts: z.date() }) })
      .filter('ts IS NOT NULL')
      .join(session.sql('SELECT  1 AS user'), 'user')
      .groupBySorted('user')($('ts').desc())
      .flatMapSortedGroups(visits);
    expect(inspect(query)).toBe(dedent`
      Dataset {
        flatMapSortedGroups(visits, user, ts DESC)
        join(inner, user)
        +- filter(ts IS NOT NULL)
           read.csv(/missing\u{a}.csv) [user: string, ts: timestamp]
        +- sql(SELECT 1 AS user)
      }`);
    expect(inspect([query], { depth: 0 })).toBe('[ [Dataset] ]');
  });

  test('cuts a long query short', () => {
    let doubled = session.range(1);
    for (let i = 0; i < 100; i++) doubled = doubled.union(doubled);
    expect(inspect(doubled).split('\n')).toHaveLength(23);
  });

  test('gives an Rdd, a column and a session, without its token', async () => {
    expect(inspect(session.parallelize([1]).map(String))).toBe('Rdd {\n  map\n  parallelize\n}');
    expect(inspect(F.sum($('a').plus(1)).over(Window.partitionBy('b')).as('c'))).toBe(
      'Column { sum((a + 1)) OVER (PARTITION BY b) AS c }',
    );
    expect(inspect(session)).toBe('Session { threads: 2, memoryLimit: 256.0 MB, timeZone: UTC }');
    const remote = createSession({ remote: 'sc://localhost/;token=secret' });
    await remote.close();
    expect(inspect(remote)).toBe('Session { on Spark, timeZone: UTC, closed }');
  });
});
