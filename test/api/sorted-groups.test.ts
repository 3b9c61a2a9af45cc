import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { $, CallbackError, portable } from '../../dist/src/index.js';
import { dedent, everyMode, openSession, rejection, shown } from '../support/sessions.js';

const Val = z.object({ id: z.int32(), seq: z.int32(), value: z.number() });
const VALS = [
  [1, 1, 1.1],
  [1, 2, 1.2],
  [1, 3, 1.3],
  [2, 1, 2.1],
  [2, 2, 2.2],
  [2, 3, 2.3],
  [3, 1, 3.1],
].map(([id, seq, value]) => ({ id, seq, value }));

function* indexed(key, rows) {
  let index = 0;
  for (const { seq, value } of rows) yield [key, index++, seq, value];
}

const sorted = (rows) =>
  rows.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));

describe.each(everyMode())('%s', (_, session) => {
  const vals = session.createDataset(VALS.toReversed()).repartition(3).cache();
  const groups = vals.groupBySorted($('id'))($('seq'));

  test.each([
    ['columns', groups],
    ['template columns', vals.groupBySorted($`id`)($`seq`)],
    ['functions', vals.groupByKeySorted((v) => v.id)((v) => v.seq)],
  ])('shows the index of each row, grouped by %s', async (_, grouped) => {
    const table = await shown(
      grouped.flatMapSortedGroups(indexed).toDF('key', 'index', 'seq', 'value'),
    );
    const lines = table.split('\n');
    // The order of groups is unspecified, so put them in the order of their keys.
    const body = lines.slice(3, -1).sort((a, b) => a.slice(0, 5).localeCompare(b.slice(0, 5)));
    expect([...lines.slice(0, 3), ...body, lines.at(-1)].join('\n')).toBe(dedent`
      +---+-----+---+-----+
      |key|index|seq|value|
      +---+-----+---+-----+
      |  1|    0|  1|  1.1|
      |  1|    1|  2|  1.2|
      |  1|    2|  3|  1.3|
      |  2|    0|  1|  2.1|
      |  2|    1|  2|  2.2|
      |  2|    2|  3|  2.3|
      |  3|    0|  1|  3.1|
      +---+-----+---+-----+`);
  });

  test.each([
    ['a set', (id, rows) => new Set([`${id}:${[...rows].length}`])],
    ['a promise', async (id, rows) => (await null, [`${id}:${[...rows].length}`])],
    [
      'an async generator',
      async function* (id, rows) {
        let count = 0;
        while (!rows.next().done) count += await new Promise((done) => setTimeout(done, 1, 1));
        yield `${id}:${count}`;
      },
    ],
  ])('a function may return %s', async (_, fn) => {
    for (const given of [fn, portable(fn)]) {
      expect((await groups.flatMapSortedGroups(given).collect()).sort()).toEqual([
        '1:3',
        '2:3',
        '3:1',
      ]);
    }
  });

  test.each([
    ['a string', 'abc'],
    ['nothing', undefined],
    ['a row', { id: 1 }],
  ])('a function that returns %s is an error', async (_, value) => {
    const error = await rejection(
      groups.flatMapSortedGroups(portable((_k, _r, v) => v, value)).count(),
    );
    expect(error).toBeInstanceOf(CallbackError);
    expect(error).toMatchObject({ code: 'INVALID_RESULT', key: expect.any(Number) });
  });

  test('an error has its key and its cause, on any thread', async () => {
    const failing = (id) => {
      if (id === 2) throw Object.assign(new RangeError('no twos'), { detail: 42 });
      return [];
    };
    for (const fn of [failing, portable(failing)]) {
      const error = await rejection(groups.flatMapSortedGroups(fn).collect());
      expect(error).toBeInstanceOf(CallbackError);
      expect(error).toMatchObject({ code: 'CALLBACK_THREW', key: 2, cause: { detail: 42 } });
      expect(error.message).toContain('for the key 2: no twos');
      expect(error.cause).toBeInstanceOf(RangeError);
    }
  });

  test('rows end with their group, and cannot be read after it', async () => {
    const kept = [];
    const read = groups.flatMapSortedGroups((_id, rows) => {
      kept.push(rows);
      const all = [...rows];
      return [[all.length, rows.next().done, rows.next().done]];
    });
    expect(sorted(await read.collect())).toEqual([
      [1, true, true],
      [3, true, true],
      [3, true, true],
    ]);
    for (const rows of kept) expect(() => rows.next()).toThrow(/after its group was over/);
  });

  test('a loop may break, and a later one go on', async () => {
    const rest = groups.flatMapSortedGroups((_id, rows) => {
      for (const { seq } of rows) if (seq === 1) break;
      return Array.from(rows, ({ value }) => value);
    });
    expect((await rest.collect()).sort()).toEqual([1.2, 1.3, 2.2, 2.3]);
  });

  test('with a schema, a reused result object is copied as it is yielded', async () => {
    const reusing = groups.flatMapSortedGroups(
      function* (_id, rows) {
        const out = {};
        for (const row of rows) yield Object.assign(out, row);
      },
      { schema: Val },
    );
    expect(sorted(await reusing.collect())).toEqual(VALS);
  });

  test('without a schema, a function runs once for each group, and not for explain', async () => {
    let calls = 0;
    const query = groups.flatMapSortedGroups((id) => (calls++, [{ id }])).filter($('id').gt(1));
    await query.explain();
    expect(calls).toBe(0);
    expect(await query.count()).toBe(2);
    expect(calls).toBe(3);
  });

  test('groupByKey takes a function or columns, and keeps input order', async () => {
    const rows = session.createDataset(VALS.toReversed());
    const seqs = (_key, group) => [Array.from(group, ({ seq }) => seq).join('')];
    for (const keyed of [
      rows.groupByKey((v) => v.id),
      rows.groupByKey('id'),
      rows.groupByKey($('id').plus(1)),
    ]) {
      expect((await keyed.flatMapGroups(seqs).collect()).sort()).toEqual(['1', '321', '321']);
    }
  });

  test('partitions is the number of partitions, empty ones included', async () => {
    const sizes = vals
      .groupBySorted('id', { partitions: 5 })('seq')
      .flatMapSortedGroups(indexed)
      .mapPartitions((rows) => [[...rows].length]);
    const counted = await sizes.collect();
    expect([counted.length, counted.reduce((a, b) => a + b)]).toEqual([5, 7]);
  });

  test('an iterator reads the results of an async function', async () => {
    const doubled = async ({ id }) => (await null, id * 2);
    for (const fn of [doubled, portable(doubled)]) {
      const sums = await session
        .range(50)
        .map(fn)
        .mapPartitions((ids) => [[...ids].reduce((a, b) => a + b, 0)])
        .collect();
      expect(sums).toEqual([2450]);
    }
  });

  test("catching the input's error does not hide it", async () => {
    const swallowing = session
      .range(50)
      .map(({ id }) => (id < 40 ? id : JSON.parse('{')))
      .mapPartitions((ids) => {
        try {
          return [...ids];
        } catch {
          return [];
        }
      });
    expect((await rejection(swallowing.collect())).cause).toBeInstanceOf(SyntaxError);
  });

  test('batches may be yielded without a schema', async () => {
    const back = groups.flatMapSortedBatches(portable((_id, batches) => batches));
    expect(sorted(await back.collect())).toEqual(VALS);
    expect(await back.filter($('seq').eq(3)).count()).toBe(2);
  });
});

test('output is pulled: a slow reader holds the function back', async () => {
  const session = openSession();
  let [made, finished] = [0, false];
  const endless = session
    .range(1)
    .groupBySorted('id')()
    .flatMapSortedGroups(function* () {
      try {
        for (;;) yield made++;
      } finally {
        finished = true;
      }
    });
  for await (const value of endless) {
    if (value < 100) continue;
    await sleep(30);
    break;
  }
  expect(made).toBeLessThan(300);
  expect(finished).toBe(true);
});

test('a portable function runs on workers, and a closure never does', async () => {
  const groups = openSession({ threads: 3, preferWorkers: true })
    .range(100)
    .groupBySorted('id', { partitions: 4 })();
  // Workers have no IPC channel, while the test's own process does.
  const onCaller = () => [typeof process.send === 'function'];
  expect(await groups.flatMapSortedGroups(portable(onCaller)).collect()).toContain(false);
  expect(await groups.flatMapSortedGroups(onCaller).collect()).not.toContain(false);
});

test('a reused object is seen as it was when yielded, with no schema too', async () => {
  const counts = openSession()
    .range(10)
    .groupBySorted($('id').times(0))('id')
    .flatMapSortedGroupsWithState(
      () => ({ n: 0 }),
      (state) => (state.n++, [state]),
    );
  expect((await counts.collect()).map(({ n }) => n)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});

test('a cogroup matches tuple keys although one side has a null key', async () => {
  const ids = openSession().range(3);
  const met = ids
    .groupByKey(({ id }) => (id === 1 ? null : [id, id]))
    .cogroup(
      ids.groupByKey(({ id }) => [id, id]),
      (key, a, b) => [[key, [...a].length + [...b].length]],
    );
  expect(sorted(await met.collect())).toEqual([
    [[0, 0], 2],
    [[1, 1], 1],
    [[2, 2], 2],
    [null, 1],
  ]);
});

test('every way to step through rows ends with undefined', async () => {
  const ends = openSession()
    .range(1)
    .groupBySorted('id')()
    .flatMapSortedGroups((_, rows) => {
      const view = rows[Symbol.iterator]();
      const steps = [view.next(), view.next(), rows.next()];
      return steps.map(({ done, value }) => [done, value]);
    });
  expect(await ends.collect()).toEqual([
    [false, { id: 0 }],
    [true, undefined],
    [true, undefined],
  ]);
});
