/** The faults that need a process of their own: signals, real limits, and memory over time. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { newFolder, openSession } from '../support/sessions.js';

const INDEX = new URL('../../dist/src/index.js', import.meta.url);
/** Far more than it takes, since the machine may be busy. */
const PROMPT_MS = 5000;

/** `limits` are flags of `ulimit`. The program has `session`, which spills into `folder`. */
function start(body, { limits = '', folder = newFolder() } = {}) {
  const source = `
    import { writeSync } from 'node:fs';
    import { $, createSession, portable } from '${INDEX}';
    const folder = ${JSON.stringify(folder)};
    const session = createSession({ memoryLimit: '4MB', threads: 2, tempDir: folder });
    const groups = (rows) => session.range(rows).groupBySorted($('id').mod(2))($('id').desc());
    const say = (value) => writeSync(1, JSON.stringify(value) + '\\n');
    ${body}`;
  const script = `${limits && `ulimit ${limits};`} exec "$@"`;
  const node = [process.execPath, '--expose-gc', '--input-type=module', '--eval', source];
  const child = spawn('sh', ['-c', script, 'sh', ...node], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return Object.assign(child, { folder, ended: once(child, 'exit') });
}

async function said(child) {
  return (await text(child.stdout))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

async function untilSpilled({ folder }) {
  const spills = () =>
    readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.spill'));
  await expect.poll(() => spills().length, { timeout: 60_000, interval: 20 }).toBeGreaterThan(1);
}

const stuck = `(key, rows) => { say('stuck'); for (;;); }`;

describe('Ctrl-C ends the process, and leaves no file', () => {
  test.each([
    ['in a shuffle', `await groups(1e9).flatMapSortedGroups(() => []).count();`, untilSpilled],
    [
      'in a function that holds on to a huge group',
      `await groups(2.4e6).flatMapSortedGroups(${stuck}).count();`,
    ],
    [
      'in a function that waits',
      `setInterval(() => {}, 1000); await groups(3e5).flatMapSortedGroups(() => new Promise(() => say('waiting'))).count();`,
    ],
    [
      'in a write',
      `await session.range(1e9).filter(({ id }) => id !== 1e5 || say('writing')).write.csv(folder + '/out.csv');`,
    ],
  ])('%s', async (_, body, isReady = (child) => once(child.stdout, 'data')) => {
    const child = start(body);
    await isReady(child);
    expect(readdirSync(child.folder)).not.toEqual([]);
    const sentAt = performance.now();
    child.kill('SIGINT');
    expect(await child.ended).toEqual([null, 'SIGINT']);
    expect(performance.now() - sentAt).toBeLessThan(PROMPT_MS);
    expect(readdirSync(child.folder)).toEqual([]);
  });

  test('unless the program handles it', async () => {
    const child = start(`
      const controller = new AbortController();
      process.once('SIGINT', () => controller.abort());
      await groups(1e9).flatMapSortedGroups(() => []).count({ signal: controller.signal }).catch((error) => say(error.name));
      say([await session.range(3).count(), process.listenerCount('SIGINT')]);`);
    await untilSpilled(child);
    child.kill('SIGINT');
    expect(await said(child)).toEqual(['AbortError', [3, 0]]);
    expect(readdirSync(child.folder)).toEqual([]);
  });
});

test("a later session sweeps a killed process's files, and no others", async () => {
  const folder = newFolder();
  const waiting = `setInterval(() => {}, 1000); await groups(3e5).flatMapSortedGroups(() => new Promise(() => say(1))).count();`;
  const [killed, live] = [start(waiting, { folder }), start(waiting, { folder })];
  await Promise.all([killed, live].map(({ stdout }) => once(stdout, 'data')));
  killed.kill('SIGKILL');
  await killed.ended;
  // The same process id on another machine says nothing of this one.
  mkdirSync(join(folder, `sortframe-00000000-${killed.pid}-0123456789ab`));
  const before = readdirSync(folder);
  const kept = before.filter(
    (name) => name.includes(`-${live.pid}-`) || name.includes('-00000000-'),
  );
  expect(kept.length).toBeLessThan(before.length);
  openSession({ tempDir: folder });
  expect(readdirSync(folder)).toEqual(kept);
});

const COUNT_TWICE = `
  const count = (rows) => groups(rows).flatMapSortedGroups(portable((key, rows) => [[...rows].length])).collect();
  say(await count(4e5).catch((error) => error.code));
  say(await count(10));`;

test('a real limit on the size of files is an error, and the session goes on', async () => {
  const child = start(COUNT_TWICE, { limits: '-f 1000' });
  expect(await said(child)).toEqual(['SPILL_FAILED', [5, 5]]);
  expect(readdirSync(child.folder)).toEqual([]);
});

test('eight spare file descriptors are enough', async () => {
  const hoard = `
    const { closeSync, openSync } = await import('node:fs');
    await groups(3e5).flatMapSortedGroups(portable(() => [])).count();
    const hoard = [];
    try { for (;;) hoard.push(openSync('/dev/null')); } catch {}
    hoard.splice(-8).forEach((descriptor) => closeSync(descriptor));`;
  expect(await said(start(hoard + COUNT_TWICE, { limits: '-n 256' }))).toEqual([
    [2e5, 2e5],
    [5, 5],
  ]);
});

test('a thousand queries in a row do not grow memory', async () => {
  const child = start(`
    const used = async () => {
      for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    };
    for (let i = 1; i <= 1200; i++) {
      const rows = session.createDataset(Array.from({ length: 60 }, (_, n) => ({ key: n % 7, n, text: 'x' + i })));
      await rows.filter($('n').gt(i % 50)).groupBySorted('key')('n').flatMapSortedGroups((key, rows) => [[key, i, [...rows].length]]).collect();
      if (i === 200 || i === 1200) say(await used());
    }`);
  const [before, after] = await said(child);
  // Compiled code still grows a little. A leak of 2 KB for each query would exceed this.
  expect(after - before).toBeLessThan(2e6);
});
