/** Where functions run, and what happens when that goes wrong. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, portable } from '../../dist/src/index.js';
import { newFolder, openSession, rejection } from '../support/sessions.js';
import { server, sorted, sparkSession } from './support/sessions.js';

const spark = sparkSession({ spark: { taskMemory: '64MB' } });
const FUNCTIONS = new URL('support/functions.mjs', import.meta.url);
const PATIENT = { timeout: 400_000, interval: 100 };

const newFile = () => join(newFolder(), 'file');
const linesIn = (path) => (existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : []);

/** A process and its ancestors, or none if it has ended. */
function ancestryOf(pid: number) {
  const table = String(execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,stat=,args=']));
  const all = Array.from(
    table.matchAll(/^ *(\d+) +(\d+) +([^Z ]\S*) +(.*)$/gm),
    ([, id, parent, , command]) => ({ id: Number(id), parent: Number(parent), command }),
  );
  const found = [];
  for (let each; (each = all.find(({ id }) => id === pid)); pid = each.parent) found.push(each);
  return found;
}

function sums(session, marker) {
  return session
    .range(20_000)
    .groupBySorted($('id').mod(5), { partitions: 3 })($('id').mod(7))
    .flatMapSortedGroups(portable.from(FUNCTIONS, 'sumAfterStall', marker));
}

/** Starts an action, and resolves once a call of its function has stalled. */
async function stalled(act) {
  const marker = newFile();
  const result = act(sums(spark, marker));
  await Promise.race([result, vi.waitUntil(() => existsSync(marker), PATIENT)]);
  return { result, pid: Number(readFileSync(marker, 'utf8')) };
}

test('a function runs in a process of an executor, which cancelling ends', async () => {
  const stop = new AbortController();
  const { result, pid } = await stalled((dataset) =>
    rejection(dataset.collect({ signal: stop.signal })),
  );
  const ancestors = ancestryOf(pid);
  expect(pid).not.toBe(process.pid);
  expect(ancestors.some(({ command }) => command.includes('ExecutorBackend'))).toBe(true);
  expect(ancestors.map(({ id }) => id)).toContain(server.pid);

  stop.abort(new Error('Enough'));
  expect(await result).toBe(stop.signal.reason);
  await vi.waitUntil(() => ancestryOf(pid).length === 0, PATIENT);
});

test('explain runs no function, and spools and caches run it once', async () => {
  const log = newFile();
  const rows = spark.range(4).map(portable.from(FUNCTIONS, 'logged', log));
  expect(await rows.rdd.zipWithIndex().explain()).toMatch(
    /^The rest is checked[^]*MapInArrow node_map/,
  );
  expect(await sums(spark, log).explain()).toMatch(
    /node_flatMapSortedGroups[^]*Sort[^]*Exchange hashpartitioning/,
  );
  expect(linesIn(log)).toEqual([]);

  expect(await rows.orderBy($('id').desc()).first()).toEqual({ id: 3 });
  expect(linesIn(log).length).toBe(4);
  const cached = rows.as(z.object({ id: z.int() })).cache();
  expect([await cached.count(), await cached.filter($('id').gt(1)).count()]).toEqual([4, 2]);
  expect(linesIn(log).length).toBe(8);
});

test('what cannot run is refused by name, before any function is called', async () => {
  const [log, outer] = [newFile(), 1];
  const rows = spark
    .range(4)
    .map(portable.from(FUNCTIONS, 'logged', log))
    .filter($('id').gte(0));
  const refused = [
    [
      rows.map(({ id }) => id + outer).collect(),
      /every function is portable.*"outer".*portable\.from/,
    ],
    [rows.as(z.object({ id: z.int().min(0) })).collect(), /refinements/],
    [rows.repartition(2, F.map(F.lit('a'), $('id'))).collect(), /holds a map/],
    [rows.rdd.batch(2).collect(), /batch\(\)/],
    [rows.profile(), /profile\(\)/],
    [rows.write.parquet(newFile(), { bucketBy: 'id' }), /bucketBy/],
    [rows.write.arrow(newFile()), /Writing arrow/],
    [rows.rdd.saveAsSequenceFile(newFile()), /Writing sequence/],
    [spark.read.csv(log, { onBadRow: () => undefined }).collect(), /onBadRow/],
    [spark.read.csv(`${newFolder()}/**/*.csv`).collect(), /\*\*/],
    [
      spark
        .sql('SELECT a.id FROM range(2) a LEFT JOIN range(2) b ON string(a.id) RLIKE string(b.id)')
        .collect(),
      /of a left join/,
    ],
  ];
  const errors = await Promise.all(refused.map(([action]) => rejection(action)));
  for (const [i, error] of errors.entries())
    expect(error).toMatchObject({
      name: 'AnalysisError',
      message: expect.stringMatching(refused[i][1]),
    });
  expect(linesIn(log)).toEqual([]);
});

test('executors without Node are reported, with what to do', async () => {
  const session = sparkSession({ spark: { node: '/no/node' } });
  expect(
    await rejection(
      session
        .range(1)
        .map((row) => row)
        .collect(),
    ),
  ).toMatchObject({
    code: 'SPARK_NO_NODE',
    message: expect.stringMatching(/"\/no\/node"\. Install Node/),
  });
});

test('one giant group streams through Node in bounded memory', async () => {
  const [count, width] = [1_000_000, 600];
  const progress = [];
  const [result] = await spark
    .range(count)
    .select('id', F.concat($('id').mod(10).cast('string'), F.lit('.'.repeat(width - 1))).as('text'))
    .groupBySorted(F.lit('all'))($('id').desc())
    .flatMapSortedGroups(
      portable(function* (_, rows, next) {
        let bytes = 0;
        for (const { id, text } of rows) if (id === --next) bytes += text.length;
        yield { bytes, peakKB: process.resourceUsage().maxRSS };
      }, count),
    )
    .collect({ onProgress: ({ fraction }) => progress.push(fraction) });
  expect(result.bytes).toBe(count * width);
  expect(result.peakKB * 1024).toBeLessThan(result.bytes / 2);
  expect(progress.at(-1)).toBe(1);
});

test('a job gives the right answer although its executor is killed', async () => {
  const { result, pid } = await stalled((dataset) => dataset.collect());
  const ancestors = ancestryOf(pid);
  expect(ancestors.map(({ id }) => id)).toContain(server.pid);
  process.kill(ancestors.find(({ command }) => command.includes('ExecutorBackend')).id, 'SIGKILL');

  const passed = newFile();
  writeFileSync(passed, '');
  expect(sorted(await result)).toEqual(sorted(await sums(openSession(), passed).collect()));
  await vi.waitUntil(() => ancestryOf(pid).length === 0, PATIENT);
});
