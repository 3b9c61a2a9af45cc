import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, portable } from '../../dist/src/index.js';
import {
  dedent,
  everyMode,
  MODES,
  newFolder,
  openSession,
  rejection,
  shown,
} from '../support/sessions.js';

const upTo = (count) => Array.from({ length: count }, (_, id) => id);

describe.each(everyMode())('%s', (_, session) => {
  test('row-by-row steps keep the input order', async () => {
    const rows = session
      .createDataset(upTo(300).map((id) => ({ id })))
      .withColumn('twice', $('id').times(2))
      .filter(portable(({ id }) => id % 3 !== 0))
      .flatMap(portable(({ twice }) => [twice, twice + 1]))
      .map((value) => ({ value }))
      .filter($('value').lt(500))
      .cache();
    const expected = upTo(250)
      .filter((id) => id % 3 !== 0)
      .flatMap((id) => [{ value: 2 * id }, { value: 2 * id + 1 }]);
    expect(await rows.collect()).toEqual(expected);
    expect(await rows.take(5)).toEqual(expected.slice(0, 5));
    expect(await rows.count()).toBe(expected.length);
  });

  test('results with no schema come back exactly as they were', async () => {
    const make = ({ id }) =>
      [
        undefined,
        null,
        -0,
        'a\ud800',
        2n ** 70n,
        new Set([1]),
        { b: 1, a: undefined },
        { a: 1 },
        [1, 'a'],
        [],
        /x/g,
        Buffer.from('a'),
        new Float64Array(1),
      ][id % 13];
    const values = session.range(26).map(portable(make));
    const expected = upTo(26).map((id) => make({ id }));
    expect(await values.collect()).toStrictEqual(expected);
    expect(await values.cache().collect()).toStrictEqual(expected);
    expect(await values.repartition(1).collect()).toStrictEqual(expected);
  });

  test('an async iterable is read once, however many actions there are', async () => {
    async function* source() {
      for (const id of upTo(20)) yield await Promise.resolve({ id });
    }
    const rows = session.createDataset(source());
    expect(await Promise.all([rows.count(), rows.count(), rows.first()])).toEqual([
      20,
      20,
      { id: 0 },
    ]);
  });

  test('repartition deals rows out evenly, or by key', async () => {
    const partitions = (dataset) =>
      dataset.mapPartitions((rows) => [Array.from(rows, ({ id }) => id % 5)]).collect();
    const ids = session.range(100);
    const sizes = (await partitions(ids.repartition(4))).map(({ length }) => length);
    expect(sizes.map((size) => Math.abs(size - 25) <= 1)).toEqual([true, true, true, true]);
    const keys = (await partitions(ids.repartition(3, $('id').mod(5)))).flatMap((found) => [
      ...new Set(found),
    ]);
    expect(keys.sort()).toEqual(upTo(5));
  });

  test('a reader that waits does not hold up other actions', async () => {
    const ids = session
      .range(2000)
      .repartition(4)
      .map(portable(({ id }) => id));
    const waiting = ids.rows();
    await waiting.next();
    expect(await ids.count()).toBe(2000);
    await waiting.return();
  });

  test.each(['csv', 'parquet'])(
    'a folder of %s parts can be appended to and overwritten',
    async (format) => {
      const folder = join(newFolder(), 'parts');
      const read = session.read[format](folder).map(({ id }) => id);
      await session.range(100).write[format](folder);
      await session.range(2).write[format](folder, { mode: 'append' });
      expect(await read.collect()).toEqual([...upTo(100), 0, 1]);
      await session.read[format](folder)
        .repartition(3)
        .write[format](folder, { mode: 'overwrite' });
      expect([readdirSync(folder).length, await read.count()]).toEqual([3, 102]);
      expect(readdirSync(join(folder, '..'))).toEqual(['parts']);
    },
  );
});

describe('one session', () => {
  const session = openSession();

  test('scalars are the column value, and tuples _1 and _2', async () => {
    expect(await session.createDataset([1, 2]).filter($('value').gt(1)).collect()).toEqual([2]);
    const pairs = session.createDataset([
      ['a', 1],
      ['b', 2],
    ]);
    expect(await pairs.filter($('_2').gt(1)).collect()).toEqual([['b', 2]]);
    expect(await pairs.toDF('k', 'v').first()).toEqual({ k: 'a', v: 1 });
  });

  test('schema() gives Spark’s names, and runs no function that has a schema', async () => {
    const schema = z.object({ a: z.int32(), b: z.array(z.string()).optional() });
    expect(
      await session
        .range(1)
        .map(() => expect.unreachable(), { schema })
        .cache()
        .schema(),
    ).toEqual([
      { name: 'a', type: 'int', nullable: false },
      { name: 'b', type: 'array<string>', nullable: true },
    ]);
  });

  test('an optional field with a refinement may be missing', async () => {
    const schema = z.object({ mail: z.email().optional(), kind: z.enum(['a', 'b']) });
    expect(await session.createDataset([{ kind: 'a' }], { schema }).collect()).toEqual([
      { mail: null, kind: 'a' },
    ]);
    expect(
      (await rejection(session.createDataset([{ kind: 'c' }], { schema }).count())).column,
    ).toBe('kind');
  });

  test('a cache outlives its source, until it is dropped', async () => {
    const path = join(newFolder(), 'a.csv');
    writeFileSync(path, 'x\n1\n');
    const spilling = openSession(MODES.spilled);
    const cached = spilling.read.csv(path).cache();
    await cached.count();
    rmSync(path);
    expect(await cached.collect()).toEqual([{ x: 1 }]);
    expect((await rejection(cached.unpersist().count())).code).toBe('PATH_NOT_FOUND');
    expect(spilling.tempFiles()).toEqual([]);
  });

  test('portable takes arguments, methods and module exports', async () => {
    const ids = openSession(MODES.threaded).range(2);
    const offsets = { by: 10 };
    const shifted = ids.map(portable(({ id }, { by }) => id + by, offsets));
    offsets.by = 0;
    expect(await shifted.collect()).toEqual([10, 11]);
    const methods = {
      twice({ id }) {
        return id * 2;
      },
    };
    expect(await ids.map(portable(methods.twice)).collect()).toEqual([0, 2]);
    const module = join(newFolder(), 'fn.mjs');
    writeFileSync(
      module,
      `import { format } from 'node:util'; export const label = (row, f) => format(f, row.id);`,
    );
    expect(await ids.map(portable.from(module, 'label', '#%d')).collect()).toEqual(['#0', '#1']);
    expect((await rejection(ids.map(portable.from(module, 'lable')).count())).message).toMatch(
      /exports label/,
    );
  });

  test('onProgress hears of every stage to its end', async () => {
    const heard = [];
    await session
      .range(1000)
      .repartition(2)
      .count({ onProgress: (progress) => heard.push(progress) });
    expect(heard.filter(({ fraction }) => fraction === 1).map(({ rows }) => rows)).toEqual([
      1000, 1000,
    ]);
  });

  test('a signal stops a closure that never ends', async () => {
    const endless = session.range(1).flatMap(function* () {
      for (;;) yield 1;
    });
    expect((await rejection(endless.count({ signal: AbortSignal.timeout(50) }))).name).toBe(
      'TimeoutError',
    );
  });

  test('show truncates, aligns wide text and escapes control codes', async () => {
    const rows = session.createDataset([
      { s: '日本語', nested: { list: [1, null], bytes: Uint8Array.of(1, 171) } },
      { s: '\u001b[2J\n', nested: null },
      { s: 'hidden', nested: null },
    ]);
    expect(await shown(rows, { rows: 2 })).toBe(
      [
        '+-----------+--------------------+',
        '|          s|              nested|',
        '+-----------+--------------------+',
        '|     日本語|{[1, NULL], [01 AB]}|',
        '|\\u001b[2J\\n|                NULL|',
        '+-----------+--------------------+',
        'only showing top 2 rows',
      ].join('\n'),
    );
    expect(await shown(session.range(1).select(F.lit('abcdefgh').as('x')), { truncate: 6 }))
      .toBe(dedent`
      +------+
      |     x|
      +------+
      |abc...|
      +------+`);
  });

  test('a .tsv file is written with tabs', async () => {
    const path = join(newFolder(), 'a.tsv');
    await session.createDataset([{ a: 1, b: 'x' }]).write.csv(path);
    expect(readFileSync(path, 'utf8')).toBe('a\tb\n1\tx\n');
  });
});
