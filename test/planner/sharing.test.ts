/** Steps on the same keys share one shuffle and one sort. */
import { Table, TimestampMicrosecond, makeData, makeVector, vectorFromArray } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, portable, types, Window } from '../../dist/src/index.js';
import { openSession } from '../support/sessions.js';

const ROWS = Array.from({ length: 60 }, (_, i) => ({
  k: i % 6,
  t: new Date((i * 37) % 61),
  at: { day: i % 4 },
}));
const sessions = [openSession({ broadcastBytes: -1 }), openSession({ optimize: false })];
const [events, plainEvents] = sessions.map((session) => session.createDataset(ROWS));
await events.count();

const times = (key, rows) => [JSON.stringify([key, Array.from(rows, ({ t }) => t.getTime())])];
const byColumns = (input, key = 'k') => input.groupBySorted(key)('t').flatMapSortedGroups(times);
const laidOut = (input) => input.repartition(4, 'k').sortWithinPartitions('k', 't');
const numbered = (input) =>
  input.withColumn('n', F.rowNumber().over(Window.partitionBy('k').orderBy('t')));
const sorted = async (query) => (await query.collect()).map((row) => JSON.stringify(row)).sort();

test.each([
  ['a layout, then groups by columns', (e) => byColumns(laidOut(e)), 1, 1],
  [
    'a layout, then groups by lambdas',
    (e) =>
      laidOut(e)
        .groupByKeySorted((v) => v.k)((v) => v.t)
        .flatMapSortedGroups(times),
    1,
    1,
  ],
  ['a window, then groups', (e) => byColumns(numbered(e)), 1, 1],
  [
    'a window, then groups by lambdas',
    (e) =>
      numbered(e)
        .groupByKeySorted(({ k }) => k)(({ t }) => t)
        .flatMapSortedGroups(times),
    1,
    1,
  ],
  [
    'two windows and an aggregate',
    (e) =>
      numbered(e)
        .withColumn('m', F.max('n').over(Window.partitionBy('k')))
        .groupBy('k')
        .agg(F.sum($('m').plus($('n')))),
    1,
    1,
  ],
  ['a renamed key', (e) => byColumns(laidOut(e).withColumnRenamed('k', 'key'), 'key'), 1, 1],
  ['a copied key', (e) => byColumns(laidOut(e).withColumn('copy', $('k')), 'copy'), 1, 1],
  ['a filter between', (e) => byColumns(numbered(e).filter($('n').gt(2))), 1, 1],
  [
    'a constant key',
    (e) =>
      laidOut(e)
        .withColumn('one', F.lit(1))
        .groupBySorted(
          'one',
          'k',
        )('t')
        .flatMapSortedGroups(times),
    1,
    1,
  ],
  [
    'an order column that a filter fixes',
    (e) =>
      byColumns(
        e
          .withColumn('d', $('at').getField('day'))
          .repartition(4, 'k')
          .sortWithinPartitions('k', 'd', 't')
          .filter($('d').eq(1)),
      ),
    1,
    1,
  ],
  [
    'a window, a join and groups, and the other side',
    (e) => byColumns(numbered(e).join(e.groupBy('k').count(), 'k')),
    2,
    1,
  ],
  [
    'a window on other keys',
    (e) =>
      byColumns(e.repartition(3, 'at').withColumn('n', F.count().over(Window.partitionBy('at')))),
    2,
    2,
  ],
])('%s', async (_, query, shuffles, sorts) => {
  expect(await query(events).profile()).toMatchObject({ shuffles, sorts });
  expect(await sorted(query(events))).toEqual(await sorted(query(plainEvents)));
});

describe('joins', () => {
  const keys = sessions[0].range(3).select($('id').cast('double').as('k'));

  test('the smaller side is held, and broadcast when it is small enough', async () => {
    expect(await keys.join(events, 'k').explain()).toContain('Join inner hash build=left');
    expect(await events.join(keys, 'k').explain()).toContain('Join inner hash build=right');
    const session = openSession();
    const [small, large] = [session.range(5), session.range(1e6)];
    expect(await small.join(large, 'id').explain()).toContain('Join inner broadcast build=left');
    expect(await small.join(large, 'id', 'left').explain()).toContain('Join left hash build=left');
  });

  test('sides that are laid out alike are merged as they are', async () => {
    const [left, right] = [events, keys].map((side) =>
      side.repartition(3, 'k').sortWithinPartitions('k').cache(),
    );
    await Promise.all([left.count(), right.count()]);
    const joined = left.join(right, 'k', 'full');
    expect(await joined.explain()).toContain('Join full merge');
    expect(await joined.profile()).toMatchObject({ shuffles: 0, sorts: 0 });
    expect(await sorted(joined)).toEqual(await sorted(events));
  });
});

describe('lambdas', () => {
  const planOf = (groups) => groups.flatMapSortedGroups(times).explain();
  const compiled = (source) => new Function(`return ${source}`)();

  test.each([
    ['v => v.k', ['k']],
    ['e=>e["k"]', ['k']],
    ['function(e){return e.k}', ['k']],
    ['({k:e})=>e', ['k']],
    ['v => v.at.day', [$('at').getField('day')]],
    ['({ at: { day } }) => { return day; }', [$('at').getField('day')]],
    ['v => [v.k, v.at?.day]', ['k', $('at').getField('day')]],
  ])('%s plans as its columns do', async (source, columns) => {
    for (const fn of [compiled(source), portable(compiled(source))]) {
      const groups = events.groupByKeySorted(fn)((v) => v.t, { reverse: true });
      const expected = events.groupBySorted(...columns)($('t').desc());
      expect(await planOf(groups)).toBe(await planOf(expected));
      expect(await sorted(groups.flatMapSortedGroups(times))).toEqual(
        await sorted(expected.flatMapSortedGroups(times)),
      );
    }
  });

  test.each([
    'v => v.k % 2',
    'v => v.missing',
    'v => v.t.getTime()',
    '({ k = 1 }) => k',
    'v => v.at',
    'v => { v.k = 0; return v.k; }',
  ])('%s stays a function', async (source) => {
    const query = (input) =>
      input
        .groupByKeySorted(compiled(source))((v) => v.t)
        .flatMapSortedGroups(times);
    expect(await query(events).explain()).toContain('ComputeKeys');
    expect(await sorted(query(events))).toEqual(await sorted(query(plainEvents)));
  });

  test('times that differ only in microseconds tie for a function, as their Dates do', async () => {
    const t = makeVector(
      makeData({ type: new TimestampMicrosecond(), data: BigInt64Array.of(2n, 1n) }),
    );
    const rows = sessions[0].fromArrow(
      new Table({ t, k: vectorFromArray([0, 0]), n: vectorFromArray([1, 2]) }),
    );
    const order = (groups) =>
      groups.flatMapSortedGroups((_, group) => Array.from(group, ({ n }) => n)).collect();
    expect(await order(rows.groupByKeySorted((v) => v.k)((v) => v.t))).toEqual([1, 2]);
    expect(await order(rows.groupBySorted('k')('t'))).toEqual([2, 1]);
    expect(
      await rows
        .groupByKey((v) => v.t)
        .mapGroups(() => 1)
        .count(),
    ).toBe(1);
  });

  test('wide decimals order as text for a function, as their strings do', async () => {
    const rows = sessions[0].createDataset(
      ['9', '10'].map((d) => ({ k: 0, d })),
      { schema: z.object({ k: z.int32(), d: types.decimal(20, 0) }) },
    );
    const groups = rows.groupByKeySorted((v) => v.k)((v) => v.d);
    expect(
      await groups.flatMapSortedGroups((_, group) => Array.from(group, ({ d }) => d)).collect(),
    ).toEqual(['10', '9']);
  });
});
