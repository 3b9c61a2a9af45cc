import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, vi } from 'vitest';
import { settingsFor } from '../../dist/exec/settings.js';
import { Session } from '../../dist/src/session.js';
import { IS_THOROUGH } from './tables.js';

const MB = 1024 * 1024;
const root = mkdtempSync(join(tmpdir(), 'sortframe-test-'));
const sessions: Session[] = [];

afterEach(() => vi.restoreAllMocks());
afterAll(async () => {
  await Promise.all(sessions.map((session) => session.close()));
  rmSync(root, { recursive: true });
});

export function newFolder() {
  return mkdtempSync(join(root, 'folder-'));
}

/** Takes internal settings too, so that a few rows are enough to reach every path. */
export function openSession(settings = {}) {
  const limits = {
    memoryLimit: 256 * MB,
    threads: 1,
    tempDir: newFolder(),
    timeZone: 'UTC',
    ...settings,
  };
  const session = new Session(settingsFor(limits, settings));
  sessions.push(session);
  return Object.assign(session, { tempFiles: () => readdirSync(limits.tempDir) });
}

const TINY = { batchRows: 3, batchBytes: 200, bucketBytes: 300, tableBytes: 1500 };
const SPILLING = {
  storageLimit: 0,
  chunkBytes: 600,
  groupTableBytes: 900,
  frameBytes: 60,
  fanIn: 3,
};
const THREADED = { threads: 3, preferWorkers: true };

export const MODES = {
  'in memory': {},
  'tiny batches': TINY,
  spilled: { ...TINY, ...SPILLING },
  threaded: { ...TINY, ...THREADED },
  'threaded and spilled': {
    ...SPILLING,
    ...THREADED,
    batchRows: 7,
    bucketBytes: 2000,
    tableBytes: 2000,
  },
  'starved of memory': { memoryLimit: 64 * 1024, threads: 2, parallelBytes: 0, batchRows: 16 },
};

/** The modes that spill have tiny batches and threads too. */
const THOROUGH_MODES = ['tiny batches', 'threaded'];

/** For `describe.each`. */
export function everyMode() {
  return Object.entries(MODES)
    .filter(([name]) => IS_THOROUGH || !THOROUGH_MODES.includes(name))
    .map(([name, settings]) => [name, openSession(settings)] as const);
}

export async function shown(dataset, options?) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  await dataset.show(options);
  return log.mock.lastCall![0];
}

/** Lets an expected table or plan be indented with the test. */
export function dedent(strings: TemplateStringsArray) {
  const [, ...lines] = strings.raw[0].split('\n');
  const margin = /^ */.exec(lines[0])![0].length;
  return lines.map((line) => line.slice(margin)).join('\n');
}

export async function rejection(promise: Promise<unknown>) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error, 'the action should have failed').toBeDefined();
  return error;
}
