import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import {
  $,
  AnalysisError,
  CallbackError,
  createSession,
  DataError,
  portable,
  ResourceError,
  SortframeError,
  types,
} from '../../dist/src/index.js';
import { everyMode, MODES, newFolder, openSession, rejection } from '../support/sessions.js';

async function expectError(action, Class, properties, message?) {
  const error = await rejection(action);
  expect(error).toBeInstanceOf(Class);
  expect(error).toBeInstanceOf(SortframeError);
  expect(error).toMatchObject(properties);
  if (message) expect(error.message).toMatch(message);
}

describe('before any row is processed', () => {
  const session = openSession();
  const untouched = session.range(3).map(() => expect.unreachable(), {
    schema: z.object({ id: z.int(), tags: z.map(z.string(), z.int()) }),
  });

  test('an unknown column suggests the nearest', () =>
    expectError(
      untouched.select('idd').collect(),
      AnalysisError,
      { code: 'UNKNOWN_COLUMN' },
      /did you mean "id"/,
    ));

  test('a map cannot order rows', () =>
    expectError(
      untouched
        .groupBySorted('id')('tags')
        .flatMapSortedGroups(() => [])
        .count(),
      AnalysisError,
      { code: 'UNSORTABLE_TYPE' },
      /tags/,
    ));

  test('two columns of one name cannot be rows, but can be counted', async () => {
    await expectError(untouched.select('id', 'id').collect(), AnalysisError, {
      code: 'DUPLICATE_COLUMN',
    });
    expect(await session.range(3).select('id', 'id').count()).toBe(3);
  });

  test('a portable function names the outer variable that it uses', () => {
    const threshold = 1;
    const query = untouched.filter(portable(({ id }) => id > Math.abs(threshold)));
    return expectError(
      query.count(),
      AnalysisError,
      { code: 'NOT_PORTABLE' },
      /uses "threshold" from outside/,
    );
  });

  test('a portable function names the import that it uses', () =>
    expectError(untouched.map(portable(() => join('a'))).count(), AnalysisError, {}, /"join"/));

  test('a bound function cannot be portable', () =>
    expectError(untouched.map(portable(Math.abs.bind(null))).count(), AnalysisError, {
      code: 'NOT_PORTABLE',
    }));

  test('cogroup sides need the same key type', () => {
    const [ids, names] = [session.range(1), session.createDataset([{ id: 'a' }])].map((side) =>
      side.groupBySorted('id')(),
    );
    return expectError(ids.cogroupSorted([names], () => []).count(), AnalysisError, {
      code: 'TYPE_MISMATCH',
    });
  });

  test('a missing file is named', () =>
    expectError(
      session.read.csv(join(newFolder(), '*.csv')).count(),
      AnalysisError,
      { code: 'PATH_NOT_FOUND' },
      /\*\.csv/,
    ));

  test.each([
    [() => createSession({ memoryLimit: 'lots' }), /memoryLimit.*512MB.*'lots'/],
    [() => createSession({ threads: 0 }), /threads/],
    [() => createSession({ timeZone: 'Mars/Olympus' }), /timeZone/],
    [() => createSession({ thread: 2 }), /"thread".*The options are memoryLimit, threads/],
    [() => session.range(-1), /range/],
    [() => session.createDataset('abc'), /an array/],
    [() => session.read.csv('hdfs://host/file.csv'), /remote/],
    [() => untouched.repartition(0), /repartition/],
    [() => untouched.groupBySorted(), /at least one column/],
    [() => untouched.groupBySorted((row) => row.id), /a column or a column's name/],
    [() => untouched.map(5), /a function/],
    [() => $('id').cast('integr'), /Unknown type "integr"/],
    [
      () =>
        portable(
          () => 1,
          () => 2,
        ),
      /cannot be cloned/,
    ],
    [
      () => untouched.map((x) => x, { schema: z.object({ a: z.string().transform(Number) }) }),
      /"a" changes values/,
    ],
    [() => untouched.map((x) => x, { schema: z.object({ a: z.any() }) }), /"a" is z.any/],
  ])('a bad argument is refused at once: %s', (build, message) => {
    expect(build).toThrow(AnalysisError);
    expect(build).toThrow(message);
  });
});

describe.each(everyMode())('%s', (_, session) => {
  const good = Array.from({ length: 40 }, (_, id) => ({ id }));

  test.each([
    [z.int32(), 2 ** 31],
    [z.int32(), 1.5],
    [z.int32(), '1'],
    [z.int32(), null],
    [z.number(), NaN],
    [z.int(), 2 ** 53],
    [z.int().min(0), -1],
    [types.decimal(4, 1), 0.25],
    [types.decimal(4, 1), 1000],
  ])('a row that fails its schema is named (%#)', (id, value) => {
    const rows = session.createDataset([...good, { id: value }], { schema: z.object({ id }) });
    return expectError(rows.count(), DataError, {
      code: 'SCHEMA_MISMATCH',
      row: 41,
      column: 'id',
      value,
    });
  });

  test("a function's result that fails its schema names the key", () => {
    const query = session
      .range(40)
      .groupBySorted('id')()
      .flatMapSortedGroups(
        portable((id) => [{ id: id === 7 ? 'x' : id }]),
        { schema: z.object({ id: z.int() }) },
      );
    return expectError(query.count(), DataError, { column: 'id', value: 'x' }, /for the key 7/);
  });

  test('values that fit no one type are named', async () => {
    const mixed = session.range(40).map(portable(({ id }) => ({ a: id < 39 ? 1 : 'one' })));
    expect(await mixed.collect()).toHaveLength(40);
    await expectError(
      mixed.toArrow(),
      DataError,
      { code: 'TYPE_CONFLICT', column: 'a' },
      /1 and 'one'/,
    );
  });

  test('a bad cell names its file, line and column', async () => {
    const file = join(newFolder(), 'bad.csv');
    writeFileSync(file, `id\n${'1\n'.repeat(500)}-5\nx\n`);
    const read = (id) => session.read.csv(file, { schema: z.object({ id }) });
    await expectError(read(z.int()).collect(), DataError, {
      file,
      line: 503,
      column: 'id',
      value: 'x',
    });
    await expectError(read(z.string().regex(/^\d/)).collect(), DataError, {
      file,
      line: 502,
      value: '-5',
    });
  });

  test('a malformed file is named', () => {
    const file = join(newFolder(), 'bad.parquet');
    writeFileSync(file, 'PAR1 and nothing else');
    return expectError(session.read.parquet(file).count(), DataError, {
      code: 'MALFORMED_FILE',
      file,
    });
  });

  test('an integer past 2^53 never enters JS as a number', () => {
    const large = session.range(3).select(
      $('id')
        .times(2 ** 52)
        .as('n'),
    );
    return expectError(
      large.map(portable(({ n }) => n)).count(),
      DataError,
      { code: 'UNSAFE_INTEGER', column: 'n' },
      /z\.bigint/,
    );
  });

  test.each(['out.csv', 'out.parquet', 'new/parts'])(
    'a failed write to %s leaves nothing',
    async (name) => {
      const folder = newFolder();
      const failing = session
        .range(300)
        .groupBySorted($('id').mod(50))('id')
        .flatMapSortedGroups(
          portable((key, rows) => (key === 20 ? JSON.parse('{') : rows)),
          { schema: z.object({ id: z.int() }) },
        );
      await expectError(
        failing.write[name.endsWith('csv') ? 'csv' : 'parquet'](join(folder, name)),
        CallbackError,
        { key: 20 },
      );
      expect(readdirSync(folder)).toEqual([]);
    },
  );
});

describe('nothing is lost', () => {
  const session = openSession();

  test('a failed overwrite keeps the old file', async () => {
    const path = join(newFolder(), 'out.csv');
    await session.range(2).write.csv(path);
    await expectError(session.range(1).write.csv(path), AnalysisError, { code: 'PATH_EXISTS' });
    await rejection(
      session
        .range(2)
        .select($('id').div($('id')))
        .write.csv(path, { mode: 'overwrite' }),
    );
    expect(readFileSync(path, 'utf8')).toBe('id\n0\n1\n');
  });

  test('a folder with other files is not overwritten', async () => {
    const folder = newFolder();
    mkdirSync(join(folder, 'photos'));
    await expectError(
      session.range(1).write.csv(folder, { mode: 'overwrite' }),
      AnalysisError,
      {},
      /photos/,
    );
    expect(existsSync(join(folder, 'photos'))).toBe(true);
  });

  test('an iterator that failed is not read again from the middle', async () => {
    const rows = session.createDataset([1, 'two', 3].values(), { schema: z.number() });
    await expectError(rows.count(), DataError, { row: 2 });
    await expectError(rows.count(), DataError, { code: 'ITERATOR_USED' });
  });

  test('a class instance is not stripped of its methods', () => {
    class Point {}
    return expectError(
      session
        .range(1)
        .map(() => new Point())
        .cache()
        .count(),
      DataError,
      { code: 'UNSTORABLE_VALUE' },
      /Point/,
    );
  });

  test('an async predicate does not keep every row', () =>
    expectError(
      session
        .range(3)
        .filter(async () => false)
        .count(),
      CallbackError,
      { code: 'INVALID_RESULT' },
    ));

  test('a spill that fails says where, and the session goes on', async () => {
    const tempDir = join(newFolder(), 'a-file');
    writeFileSync(tempDir, '');
    const broken = openSession({ ...MODES.spilled, tempDir });
    await expectError(
      broken.range(100).repartition(2).count(),
      ResourceError,
      { code: 'SPILL_FAILED' },
      /a-file/,
    );
    expect(await broken.range(100).count()).toBe(100);
  });

  test('a worker that exits is reported and replaced', async () => {
    const ids = openSession(MODES.threaded).range(5);
    await expectError(ids.map(portable(() => process.exit(3))).count(), ResourceError, {
      code: 'WORKER_LOST',
    });
    expect(await ids.count()).toBe(5);
  });
});

describe.each(['spilled', 'threaded and spilled'])('temporary files, %s', (mode) => {
  const spilling = (session, fn) =>
    session.range(500).groupBySorted($('id').mod(9))('id').flatMapSortedGroups(fn);

  test('are gone after an error', async () => {
    const session = openSession(MODES[mode]);
    await rejection(
      spilling(
        session,
        portable(() => JSON.parse('{')),
      ).collect(),
    );
    expect(session.tempFiles()).toEqual([]);
  });

  test('are gone after an abort, even if a function never settles', async () => {
    const session = openSession(MODES[mode]);
    const stuck = spilling(
      session,
      portable(() => new Promise(() => undefined)),
    );
    expect((await rejection(stuck.collect({ signal: AbortSignal.timeout(400) }))).name).toBe(
      'TimeoutError',
    );
    expect(session.tempFiles()).toEqual([]);
    expect(await spilling(session, (_, rows) => rows).count()).toBe(500);
  });

  test('are gone after close, which stops a reader in the middle', async () => {
    const session = openSession(MODES[mode]);
    await session.range(100).cache().count();
    const rows = spilling(
      session,
      portable((_, group) => group),
    ).rows();
    await rows.next();
    await session.close();
    expect(session.tempFiles()).toEqual([]);
    const readOn = async () => {
      while (!(await rows.next()).done);
    };
    await expectError(readOn(), SortframeError, { code: 'SESSION_CLOSED' });
  });
});

describe('values that could quietly change', () => {
  const session = openSession({ timeZone: 'America/New_York' });

  test('a date equals its own JS value in any time zone', async () => {
    const day = new Date('2024-03-05');
    const days = session.createDataset([day], { schema: types.date() });
    expect(await days.filter($('value').eq(day).and($('value').isIn(day))).count()).toBe(1);
  });

  test('cogroup keys are not rounded to doubles, however deep they lie', () => {
    const [big, small] = [[2n ** 53n + 1n], [1]].map((k) =>
      session.createDataset([{ k }]).groupBySorted('k')(),
    );
    return expectError(big.cogroupSorted([small], () => []).count(), AnalysisError, {
      code: 'TYPE_MISMATCH',
    });
  });

  test('a null among rows does not turn them into one column', () =>
    expectError(session.createDataset([{ a: 1 }, null]).toArrow(), DataError, {
      code: 'NULL_ROW',
    }));
});

test.each([
  ['filter', (ids, slow) => ids.filter(slow)],
  ['flatMap', (ids, slow) => ids.flatMap(slow)],
  ['a group function', (ids, slow) => ids.groupBySorted('id')().flatMapSortedGroups(slow)],
])('an abort soon stops %s that is slow and yields nothing', async (_, query) => {
  const controller = new AbortController();
  let calls = 0;
  const slow = () => {
    if (++calls === 5) setTimeout(() => controller.abort());
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    return [];
  };
  await rejection(query(openSession().range(5000), slow).count({ signal: controller.signal }));
  expect(calls).toBeLessThan(40);
});
