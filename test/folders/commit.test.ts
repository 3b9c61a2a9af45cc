import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { $ } from '../../dist/src/index.js';
import { byN, folderWith, newTarget, tree } from '../support/folders.js';
import { newFolder, openSession, rejection } from '../support/sessions.js';

const session = openSession();
const rowsFrom = (first) => [0, 1, 2].map((i) => ({ n: first + i, k: `k${(first + i) % 2}` }));
const [OLD, NEW, LATER] = [0, 10, 20].map(rowsFrom);
const write = (rows, path, options?) => session.createDataset(rows).write.parquet(path, options);
const read = async (path) => byN(await session.read.parquet(path).collect());

/** Calls `before` ahead of each call of these functions of `node:fs`, while `action` runs. */
async function intercepting(names, before, action) {
  let isInside = false;
  for (const name of names) {
    const original = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => {
      if (isInside) return original(...args);
      isInside = true;
      try {
        before(name, ...args);
        return original(...args);
      } finally {
        isInside = false;
      }
    });
  }
  syncBuiltinESMExports();
  try {
    return await action();
  } finally {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  }
}

describe.each([
  ['overwrite', NEW],
  ['append', [...OLD, ...NEW]],
])('%s', (mode, AFTER) => {
  const options = { mode, partitionBy: 'k', bucketBy: 'n', buckets: 2 };

  /** The disk as a kill would leave it, before each rename or removal. */
  async function interruptions() {
    const path = newTarget();
    await write(OLD, path, options);
    const copies = [];
    const copy = () => {
      copies.push(newFolder());
      fs.cpSync(dirname(path), copies.at(-1), { recursive: true });
    };
    await intercepting(['renameSync', 'rmdirSync', 'rmSync'], copy, () =>
      write(NEW, path, options),
    );
    return copies;
  }

  test.each([
    ['the folder', 'out'],
    ['its parent', ''],
    ['a glob within it', 'out/*/*.parquet'],
    ['a glob above it', '*/k=*'],
  ])('wherever it stops, a reader of %s sees all old rows or all new ones', async (_, pattern) => {
    const seen = [];
    for (const copy of await interruptions()) seen.push(await read(join(copy, pattern)));
    const decided = seen.findIndex((rows) => rows.some(({ n }) => n === NEW[0].n));
    expect(decided).toBeGreaterThan(0);
    expect(seen).toEqual(seen.map((_, step) => (step < decided ? OLD : AFTER)));
  });

  test('wherever it stops, the next append adds to a whole layout', async () => {
    for (const copy of await interruptions()) {
      const path = join(copy, 'out');
      await write(LATER, path, { mode: 'append' });
      expect([OLD, AFTER].map((rows) => [...rows, ...LATER])).toContainEqual(await read(path));
      const groups = session.read.parquet(path).groupBySorted('n')();
      expect(await groups.flatMapSortedGroups(() => []).explain()).not.toContain('Exchange');
    }
  });

  test('if a rename fails, the outcome that is reported is the one that is read', async () => {
    for (let failing = 0, renames = 1; failing < renames; failing++) {
      const path = newTarget();
      await write(OLD, path, options);
      renames = 0;
      const fail = () => {
        if (renames++ === failing) throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
      };
      const error = await intercepting(['renameSync'], fail, () =>
        write(NEW, path, options).catch((thrown) => thrown),
      );
      expect(await read(path)).toEqual(error ? OLD : AFTER);
      if (error) expect(error.code).toBe('WRITE_FAILED');
      if (error) expect(fs.readdirSync(dirname(path))).toEqual(['out']);
    }
  });

  test('a query may take its own output as input', async () => {
    const path = newTarget();
    await write(OLD, path, options);
    const moved = session.read.parquet(path).withColumn('n', $('n').plus(10));
    await moved.write.parquet(path, options);
    expect(await read(path)).toEqual(AFTER);
  });
});

describe('a process that is killed in the middle of an overwrite', () => {
  const library = new URL('../../dist/src/index.js', import.meta.url).href;
  const programs = {
    'while it writes rows': `
      const hasWritten = () => fs.readdirSync(dirname(path), { recursive: true }).some((name) => /^\\.sortframe.*part-/.test(name));
      const step = (row) => (row.id % 10_000 === 0 && hasWritten() ? die() : row);
      const schema = z.object({ id: z.int() });
      await session.range(1e8).map(step, { schema }).write.parquet(path, { mode: 'overwrite' });`,
    'between its two renames': `
      const { renameSync } = fs;
      fs.renameSync = (from, to) => (renameSync(from, to), from === path && die());
      syncBuiltinESMExports();
      await session.range(5).write.parquet(path, { mode: 'overwrite' });`,
  };

  test.each(Object.entries(programs))('%s leaves the old output', async (_, body) => {
    const path = newTarget();
    await write(OLD, path);
    const source = `
      import fs from 'node:fs';
      import { syncBuiltinESMExports } from 'node:module';
      import { dirname } from 'node:path';
      import { z } from 'zod';
      import { createSession } from ${JSON.stringify(library)};
      const [path, tempDir] = process.argv.slice(1);
      const session = createSession({ threads: 1, memoryLimit: '16MB', tempDir });
      const die = () => process.kill(process.pid, 'SIGKILL');
      ${body}`;
    const args = ['--input-type=module', '-e', source, path, newFolder()];
    const [, signal] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit');
    expect(signal).toBe('SIGKILL');
    expect(tree(dirname(path)).filter((name) => name.includes('/new/part-'))).not.toEqual([]);
    expect(await read(path)).toEqual(OLD);

    await write(NEW, path, { mode: 'overwrite' });
    expect(await read(path)).toEqual(NEW);
    expect(fs.readdirSync(dirname(path)), 'the next write cleans up').toEqual(['out']);
  });
});

test("Hadoop's folders are recovered alike", async () => {
  const path = newTarget();
  const save = (lines) => session.parallelize(lines, 1).saveAsTextFile(path, { mode: 'overwrite' });
  await save(['old']);
  const copy = newFolder();
  const copyInGap = (_, from, to) => {
    if (to === path) fs.cpSync(dirname(path), copy, { recursive: true });
  };
  await intercepting(['renameSync'], copyInGap, () => save(['new']));
  expect(fs.existsSync(join(copy, 'out'))).toBe(false);
  expect(await session.textFile(join(copy, 'out')).collect()).toEqual(['old']);
  expect(tree(join(copy, 'out'))).toEqual(['_SUCCESS', 'part-00000']);
});

test('files and folders are flushed before the rename, and the parent after it', async () => {
  const steps = [];
  const note = (name, subject) =>
    steps.push(
      name === 'renameSync' ? 'rename' : fs.fstatSync(subject).isFile() ? 'file' : 'folder',
    );
  await intercepting(['renameSync', 'fsyncSync'], note, () => write(OLD, newTarget()));
  expect(steps).toEqual(['file', 'folder', 'rename', 'folder']);
});

test.each(['out', 'out.parquet'])(
  'a failed or cancelled write leaves %s as it was',
  async (name) => {
    const path = newTarget(name);
    await write(OLD, path);
    const before = tree(dirname(path));
    const failing = session.range(10).select($('id').div(0).as('n'));
    await rejection(failing.write.parquet(path, { mode: 'overwrite' }));
    await rejection(failing.write.parquet(join(dirname(path), 'a', 'b', name)));
    const controller = new AbortController();
    const cancelling = session.range(10).filter(() => (controller.abort(), true));
    await rejection(
      cancelling.write.parquet(path, { mode: 'overwrite', signal: controller.signal }),
    );
    expect(tree(dirname(path))).toEqual(before);
    expect(fs.readdirSync(dirname(path))).toEqual([name]);
    expect(await read(path)).toEqual(OLD);
  },
);

test.each([
  'notes.txt',
  'part-1 of my thesis.csv',
  'part-2.docx',
  '.git/HEAD',
  'k=1/notes.txt',
  'photos/part-00000.csv',
])('overwrite refuses a folder that holds %s', async (name) => {
  const path = folderWith({ 'part-00000.csv': 'a\n1\n', [name]: 'mine' });
  const error = await rejection(write(NEW, path, { mode: 'overwrite' }));
  expect(error.code).toBe('PATH_EXISTS');
  expect(error.message).toContain(name.split('/')[0]);
  expect(fs.readFileSync(join(path, name), 'utf8')).toBe('mine');
});

test('overwrite looks again at the end, for a file that was put there meanwhile', async () => {
  const path = newTarget();
  await write(OLD, path);
  const slow = session.range(1).filter(() => Boolean(folderWith({ 'notes.txt': '' }, path)));
  const error = await rejection(slow.write.parquet(path, { mode: 'overwrite' }));
  expect(error.code).toBe('PATH_EXISTS');
  expect(await read(path)).toEqual(OLD);
});

test("overwrite replaces Spark's output", async () => {
  const part = 'part-00000-0b9c1f5e-7d1a-4c3e-9f0a-5e2d8c7b6a41.c000.snappy.parquet';
  const names = ['_SUCCESS', '._SUCCESS.crc', `k=1/${part}`, `k=1/.${part}.crc`];
  const path = folderWith(Object.fromEntries(names.map((name) => [name, ''])));
  await write(NEW, path, { mode: 'overwrite' });
  expect(tree(path)).toEqual(['part-00000.parquet']);
});

test('a folder of bare parts, as version 0.1.0 wrote, can be appended to and overwritten', async () => {
  const path = newTarget();
  await write(OLD, join(path, 'part-00000-0123456789ab.parquet'));
  await write(NEW, path, { mode: 'append' });
  expect(await session.read.parquet(path).collect()).toEqual([...OLD, ...NEW]);
  await write(LATER, path, { mode: 'overwrite' });
  expect(await read(path)).toEqual(LATER);
});

test('of writes that run at once, every append lands, and only one may create the folder', async () => {
  const [appended, created] = [newTarget(), newTarget()];
  const all = [OLD, NEW, LATER];
  await Promise.all(all.map((rows) => write(rows, appended, { mode: 'append', bucketBy: 'k' })));
  expect(await read(appended)).toEqual(all.flat());
  const outcomes = await Promise.allSettled(all.map((rows) => write(rows, created)));
  expect(all.filter((_, i) => outcomes[i].status === 'fulfilled')).toEqual([await read(created)]);
});

test.each(['out', 'out.parquet'])('overwriting %s keeps its link and permissions', async (name) => {
  const [real, link] = [newTarget(name), newTarget(name)];
  await write(OLD, real);
  fs.chmodSync(real, 0o700);
  fs.symlinkSync(real, link);
  await write(NEW, link, { mode: 'overwrite' });
  expect(await read(real)).toEqual(NEW);
  expect(fs.readlinkSync(link)).toBe(real);
  expect(fs.statSync(real).mode & 0o777).toBe(0o700);
});
