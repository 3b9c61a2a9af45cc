/** Each fault strikes a spilling job at points spread over all its stages. */
import {
  existsSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as F from '../../dist/src/functions.js';
import { $, portable } from '../../dist/src/index.js';
import { arm, CALLS, FAULTS, STRUCK } from '../support/saboteur.js';
import { newFolder, openSession, rejection } from '../support/sessions.js';
import { SCALE } from '../support/tables.js';

const ROWS = 900;
const POINTS = 4 * SCALE;
/** Far more than it takes, since the machine may be busy. */
const PROMPT_MS = 5000;
const SABOTEUR = new URL('../support/saboteur.js', import.meta.url);
const SPILLING = {
  storageLimit: 0,
  chunkBytes: 4000,
  batchRows: 100,
  batchBytes: 2000,
  bucketBytes: 8000,
  groupTableBytes: 4000,
  tableBytes: 4000,
  broadcastBytes: 0,
  frameBytes: 500,
  fanIn: 3,
};

const events = Array.from({ length: ROWS }, (_, i) => ({
  uid: i % 3 ? 0 : i % 41,
  ts: (i * 7919) % ROWS,
}));
const csv = `uid,ts\n${events.map(({ uid, ts }) => `${uid},${ts}\n`).join('')}`;
const seen = new Map();
const expected = events
  .toSorted((a, b) => a.ts - b.ts)
  .map(({ uid, ts }) => ({ ts, n: seen.set(uid, (seen.get(uid) ?? 0) + 1).get(uid), uid }));

function* numbered(uid, rows) {
  let n = 0;
  for (const { ts } of rows) yield { ts, n: ++n };
}

function descriptorsOn(folder) {
  const links = existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd') : [];
  return links.filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(folder);
    } catch {
      return false;
    }
  });
}

describe.each([
  ['one thread', {}],
  ['workers', { threads: 3, preferWorkers: true }],
])('on %s', (_, threads) => {
  const [tempDir, folder] = [newFolder(), newFolder()];
  const session = openSession({ ...SPILLING, ...threads, tempDir });
  const [input, output] = ['events.csv', 'out.parquet'].map((name) => join(folder, name));
  const control = new Int32Array(new SharedArrayBuffer(16));

  /** A scan, a shuffle with merges, a function, a spool, an aggregate, a join and a total sort. */
  function job(fn = portable(numbered)) {
    const source = session.read.csv(input).filter(portable.from(SABOTEUR, 'arm', control));
    return source
      .groupBySorted('uid')('ts')
      .flatMapSortedGroups(fn)
      .join(source.groupBy('ts').agg(F.max('uid').as('uid')), 'ts')
      .orderBy('ts');
  }

  function reset(fault = 'none', from = 0, other = () => undefined) {
    writeFileSync(input, csv);
    control.set([0, from, FAULTS.indexOf(fault), 0]);
    arm(undefined, control, other);
  }

  function expectNoTrace() {
    expect([readdirSync(tempDir), readdirSync(folder), descriptorsOn(tempDir)]).toEqual([
      [],
      ['events.csv'],
      [],
    ]);
  }

  let calls;
  async function countCalls() {
    reset();
    expect(await job().collect()).toEqual(expected);
    return control[CALLS];
  }

  /** Runs the job once for each point, and gives the errors. Any rows that came first were right. */
  async function strike(fault, { other, options = () => ({}) } = {}) {
    calls ??= await countCalls();
    const errors = [];
    for (let point = 0; point < POINTS; point++) {
      const [rows, given] = [[], options()];
      let struckAt = performance.now();
      reset(fault, (calls * point) / POINTS, () => ((struckAt = performance.now()), other(given)));
      try {
        if (point % 2) for await (const row of job().rows(given.action)) rows.push(row);
        else await job().write.parquet(output, given.action);
        if (existsSync(output)) rows.push(...(await session.read.parquet(output).collect()));
        rmSync(output, { force: true });
        expect(rows).toHaveLength(ROWS);
      } catch (error) {
        expect(control[STRUCK], error.stack).toBe(1);
        errors.push(error);
      }
      if (other) expect(performance.now() - struckAt).toBeLessThan(PROMPT_MS);
      expect(rows).toEqual(expected.slice(0, rows.length));
      expectNoTrace();
    }
    calls = await countCalls();
    return errors;
  }

  function expectErrors(errors, shape, least = POINTS / 2) {
    expect(errors.length).toBeGreaterThanOrEqual(least);
    for (const error of errors) expect(error).toMatchObject(shape);
  }

  test.each([
    ['full disk', /ENOSPC.*Free some space/],
    ['unwritable', /EACCES.*another tempDir/],
    ['no descriptors', /EMFILE.*ulimit -n/],
    ['truncated', /is damaged/],
    ['corrupted', /is damaged/],
  ])('spill files: %s', async (fault, message) => {
    expectErrors(await strike(fault), {
      name: 'ResourceError',
      code: 'SPILL_FAILED',
      message: expect.stringMatching(message),
    });
  });

  test.runIf(threads.threads)('a worker dies', async () => {
    expectErrors(
      await strike('worker dies'),
      { code: 'WORKER_LOST', message: expect.stringContaining('code 7') },
      1,
    );
  });

  test('the job is cancelled', async () => {
    const options = () => {
      const controller = new AbortController();
      return { controller, action: { signal: controller.signal } };
    };
    const errors = await strike('other', {
      options,
      other: ({ controller }) => controller.abort(),
    });
    expectErrors(errors, { name: 'AbortError' });
  });

  test.each([
    ['rewritten', () => writeFileSync(input, csv.replaceAll('\n0,', '\n9,'))],
    ['cut short', () => truncateSync(input, csv.length >> 1)],
    [
      'replaced',
      () => (writeFileSync(`${input}.new`, 'a\n1\n'), renameSync(`${input}.new`, input)),
    ],
  ])('the input is %s', async (_, other) => {
    expectErrors(await strike('other', { other }), { code: 'INPUT_CHANGED', file: input }, 1);
  });

  const failing = {
    throws: (row, at) => {
      if (row.ts === at) throw new Error('boom');
      return row;
    },
    rejects: async (row, at) => {
      if (row.ts === at) throw new Error('boom');
      return row;
    },
  };
  test.each(Object.entries(failing))('a function %s', async (_, fn) => {
    reset();
    const places = [
      (step) =>
        step(session.read.csv(input)).groupBySorted('uid')('ts').flatMapSortedGroups(numbered),
      (step) =>
        step(
          session.read
            .csv(input)
            .groupBySorted('uid')('ts')
            .flatMapSortedGroups(portable(numbered)),
        ).orderBy('n'),
      (step) => step(job()),
    ];
    for (const place of places) {
      for (const given of [portable(fn, 0), (row) => fn(row, ROWS - 1)]) {
        const error = await rejection(place((rows) => rows.map(given)).write.parquet(output));
        expect(error).toMatchObject({ code: 'CALLBACK_THREW', cause: { message: 'boom' } });
        expectNoTrace();
      }
    }
  });

  test.each([1, ROWS / 2, ROWS])('a loop breaks at row %i', async (last) => {
    reset();
    let count = 0;
    for await (const row of job(numbered)) {
      expect(row.ts).toBe(count);
      if (++count < last) continue;
      const [spilled] = readdirSync(tempDir).map((name) => join(tempDir, name));
      const modes = [spilled, join(spilled, readdirSync(spilled)[0])].map(
        (path) => statSync(path).mode & 0o777,
      );
      expect(modes).toEqual([0o700, 0o600]);
      break;
    }
    expectNoTrace();
  });

  test('queries run side by side, and inside a function', async () => {
    reset();
    const nested = job(async function* (uid, rows) {
      if (uid < 2) expect(await job().count()).toBe(ROWS);
      yield* numbered(uid, rows);
    });
    const results = await Promise.all(
      [nested, job(), job(numbered), job()].map((each) => each.collect()),
    );
    for (const rows of results) expect(rows).toEqual(expected);
    expectNoTrace();
  });
});

test('concurrent queries share one budget for what they store', async () => {
  const session = openSession({ memoryLimit: 24 * 2 ** 20, threads: 2 });
  const sorted = () =>
    session.range(4e5).orderBy($('id').times(7919).mod(4e5).cast('int')).profile();
  expect((await sorted()).spilledBytes).toBe(0);
  const together = await Promise.all([sorted(), sorted(), sorted(), sorted()]);
  expect(Math.max(...together.map(({ spilledBytes }) => spilledBytes))).toBeGreaterThan(0);
});

test.each([
  ['a value', (session) => session.createDataset([{ text: 'x'.repeat(3 << 20) }])],
  [
    'a row',
    (session) =>
      session
        .range(2)
        .select(F.repeat(F.lit('x'), 6e5).as('a'), F.repeat(F.lit('y'), 6e5).as('b'), 'id')
        .cache(),
  ],
  ['a list that grows', (session) => session.range(4e5).agg(F.collectList('id').as('ids'))],
  ['an element', (session) => session.parallelize([new Uint8Array(2 << 20)])],
])('%s larger than the budget is an error that states the limit', async (_, query) => {
  const session = openSession({ memoryLimit: 2 ** 20 });
  expect(await rejection(query(session).collect())).toMatchObject({
    name: 'ResourceError',
    code: 'ROW_TOO_LARGE',
    message: expect.stringContaining('memoryLimit is 1 MB'),
  });
  expect(await session.range(3).count()).toBe(3);
});
