import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, AnalysisError, portable, types, Window } from '../../dist/src/index.js';
import { everyMode, openSession, rejection } from '../support/sessions.js';

const sorted = async (query) =>
  (await query.collect()).sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
const values = async (query) => (await query.collect()).map((row) => Object.values(row)[0]);
const STAFF = [
  { id: 1, name: 'Ann', boss: null },
  { id: 2, name: 'Bo', boss: 1 },
  { id: 3, name: 'Cy', boss: 1 },
];

describe.each(everyMode())('%s', (_, session) => {
  const staff = session.createDataset(STAFF);
  const of = (schema, ...items) => session.createDataset(items, { schema: schema.nullable() });

  test('sums and means of 64-bit integers mix no JS types', async () => {
    const stats = (input) =>
      input
        .agg(F.avg('value').as('avg'), F.sum('value').as('sum'), F.count('value').as('count'))
        .first();
    expect(await stats(of(z.bigint(), 1n, 2n, null))).toEqual({ avg: 1.5, sum: 3n, count: 2 });
    expect(await stats(of(z.int(), 1, 2, null))).toEqual({ avg: 1.5, sum: 3, count: 2 });
    expect(await stats(of(z.int(), null))).toEqual({ avg: null, sum: null, count: 0 });
    expect(await stats(of(z.int()))).toEqual({ avg: null, sum: null, count: 0 });
  });

  test('only the final sum can overflow', async () => {
    const most = 2n ** 63n - 1n;
    expect(await values(of(z.bigint(), most, most, -most).agg(F.sum('value')))).toEqual([most]);
    expect((await rejection(of(z.bigint(), most, 1n).agg(F.sum('value')).collect())).code).toBe(
      'ARITHMETIC_OVERFLOW',
    );
  });

  test('decimals add up exactly, with Spark’s types', async () => {
    const stats = of(types.decimal(5, 2), 0.1, 0.2, -0.05).agg(
      F.sum('value').as('sum'),
      F.avg('value').as('avg'),
    );
    expect(await stats.first()).toEqual({ sum: 0.25, avg: 0.083333 });
    expect((await stats.schema()).map(({ type }) => type)).toEqual([
      'decimal(15,2)',
      'decimal(9,6)',
    ]);
  });

  test('NaN is the greatest, and one key; so are 0 and -0', async () => {
    const doubles = of(types.double(), NaN, 1, -0, NaN, 0, null);
    expect(
      await doubles
        .agg(
          F.max('value').as('max'),
          F.min('value').plus(0).as('min'),
          F.countDistinct('value').as('n'),
        )
        .first(),
    ).toEqual({ max: NaN, min: 0, n: 3 });
    expect(await doubles.join(doubles, 'value').count()).toBe(9);
  });

  test('variance keeps its digits beside a large mean', async () => {
    const [variance] = await values(session.range(101).agg(F.variance($('id').plus(1e12))));
    expect(variance).toBeCloseTo(858.5, 2);
  });

  test('a huge value leaves no rounding behind in a sliding sum', async () => {
    const rows = session.createDataset([1e300, 1, 2, 3].map((x, t) => ({ x, t })));
    const sums = rows.select(F.sum('x').over(Window.orderBy('t').rowsBetween(-1, 0)));
    expect(await values(sums)).toEqual([1e300, 1e300, 3, 5]);
  });

  test('percentile takes several fractions, and expressions may hold aggregates and windows', async () => {
    expect(await values(session.range(11).agg(F.percentile('id', [0, 0.25, 1])))).toEqual([
      [0, 2.5, 10],
    ]);
    const shares = staff.groupBy('boss').agg(F.count().div(F.sum(F.count()).over()).as('share'));
    expect(await sorted(shares)).toEqual([
      { boss: 1, share: 2 / 3 },
      { boss: null, share: 1 / 3 },
    ]);
  });

  test('a self-join tells its sides apart by alias', async () => {
    const joined = staff.alias('e').join(staff.alias('b'), $('e', 'boss').eq($('b', 'id')), 'left');
    expect(await sorted(joined.select($('e', 'name'), $('b', 'name').as('of')))).toEqual([
      { name: 'Ann', of: null },
      { name: 'Bo', of: 'Ann' },
      { name: 'Cy', of: 'Ann' },
    ]);
    expect((await rejection(joined.select('name').collect())).code).toBe('AMBIGUOUS_COLUMN');
    expect((await rejection(joined.collect())).code).toBe('DUPLICATE_COLUMN');
    expect(await joined.drop($('b', 'id'), $('b', 'name'), 'boss').orderBy('id').first()).toEqual({
      id: 1,
      name: 'Ann',
    });
  });

  test('a join on names has each key once, and still knows each side’s own', async () => {
    const pay = session
      .createDataset([
        { pay: 5, id: 3 },
        { pay: 6, id: 4 },
      ])
      .alias('p');
    const joined = staff.drop('boss').alias('s').join(pay, 'id', 'full').orderBy('id');
    expect(await joined.offset(2).collect()).toEqual([
      { id: 3, name: 'Cy', pay: 5 },
      { id: 4, name: null, pay: 6 },
    ]);
    expect(await values(joined.filter($('p', 'id').isNull()))).toEqual([1, 2]);
  });

  test('results with no schema can be joined and united, even when there are none', async () => {
    const tags = (least) =>
      staff.flatMap(portable(({ id }, from) => (id >= from ? [{ id, tag: `#${id}` }] : []), least));
    expect(await sorted(staff.join(tags(3), 'id').select('name', 'tag'))).toEqual([
      { name: 'Cy', tag: '#3' },
    ]);
    expect(
      await staff.join(tags(9), 'id', 'left').filter($('tag').isNull()).select('name').count(),
    ).toBe(3);
    expect(await values(tags(9).union(tags(2)).union(tags(9)).select('tag'))).toEqual(['#2', '#3']);
  });

  test('union keeps order and widens types; unionByName goes by name', async () => {
    expect(await of(z.int32(), 1, 2).union(of(z.number(), 0.5)).collect()).toEqual([1, 2, 0.5]);
    const other = session.createDataset([{ name: 'Di', id: 4, age: 30 }]);
    expect(
      (await staff.unionByName(other, { allowMissingColumns: true }).collect()).at(-1),
    ).toEqual({ id: 4, name: 'Di', boss: null, age: 30 });
  });

  test('orderBy is stable over many partitions, and sorted groups keep its order', async () => {
    const ids = session.createDataset(
      Array.from({ length: 400 }, (_, id) => ({ id, k: (id * 7) % 5 })),
    );
    const expected = (await ids.collect()).sort((a, b) => b.k - a.k);
    const ordered = ids.orderBy($('k').desc());
    expect(await ordered.collect()).toEqual(expected);
    expect(await ordered.limit(90).collect()).toEqual(expected.slice(0, 90));
    expect(
      await ordered
        .groupByKey(F.lit(0))
        .flatMapGroups((_, rows) => rows)
        .collect(),
    ).toEqual(expected);
  });

  test('repartitionByRange gives ranges of about one size', async () => {
    const parts = await session
      .range(300)
      .repartitionByRange(3, $('id').desc())
      .mapPartitions((rows) => [Array.from(rows, ({ id }) => id)])
      .collect();
    expect(parts.flat()).toEqual(Array.from({ length: 300 }, (_, i) => 299 - i));
    expect(parts.map(({ length }) => Math.abs(length - 100) < 30)).toEqual([true, true, true]);
  });

  test('explode makes a row for each element or entry', async () => {
    const rows = session.createDataset([
      { n: 1, list: [7, null], map: new Map([['a', 1]]) },
      { n: 2, list: [], map: null },
      { n: 3, list: null, map: null },
    ]);
    expect(await rows.select('n', F.explode('list')).collect()).toEqual([
      { n: 1, col: 7 },
      { n: 1, col: null },
    ]);
    expect(await values(rows.withColumn('x', F.explodeOuter('list')))).toEqual([1, 1, 2, 3]);
    expect(await rows.select(F.posexplode('map')).collect()).toEqual([
      { pos: 0, key: 'a', value: 1 },
    ]);
    expect(
      await session
        .range(3)
        .select(F.explode(F.sequence(F.lit(1), F.lit(50))))
        .count(),
    ).toBe(150);
  });

  test('a udf sees nulls, and no row that a condition rules out', async () => {
    const label = (name, boss) => (name === 'Bo' ? JSON.parse('{') : `${name}/${boss}`);
    for (const fn of [label, portable(label)]) {
      const labelled = F.udf(fn, { returns: 'string' })('name', 'boss');
      expect(await values(staff.select(F.when($('id').neq(2), labelled)))).toEqual([
        'Ann/null',
        null,
        'Cy/1',
      ]);
      expect((await rejection(staff.groupBy(labelled).count().collect())).code).toBe(
        'CALLBACK_THREW',
      );
    }
  });

  test('mapGroups, reduceGroups and cogroup', async () => {
    const teams = staff.groupByKey(({ boss }) => boss);
    expect(
      await sorted(teams.mapGroups(async (boss, rows) => `${boss}:${[...rows].length}`)),
    ).toEqual(['1:2', 'null:1']);
    const joinNames = portable((a, b) => ({ ...a, name: a.name + b.name }));
    expect((await sorted(teams.reduceGroups(joinNames)))[0]).toEqual([
      1,
      { id: 2, name: 'BoCy', boss: 1 },
    ]);
    const sizes = staff
      .groupByKey('id')
      .cogroup(teams, (id, own, team) => [[id, [...own].length, [...team].length]]);
    expect(await sorted(sizes)).toEqual([
      [1, 1, 2],
      [2, 1, 0],
      [3, 1, 0],
      [null, 0, 1],
    ]);
  });
});

describe('one session', () => {
  const session = openSession();
  const staff = session.createDataset(STAFF);

  test('sample keeps about its share, and the same rows for a seed', async () => {
    const sample = (seed) => values(session.range(100_000).sample(0.1, { seed }));
    const [a, again, b] = await Promise.all([1, 1, 2].map(sample));
    expect(Math.abs(a.length - 10_000)).toBeLessThan(400);
    expect(again).toEqual(a);
    const other = new Set(b);
    expect(Math.abs(a.filter((id) => other.has(id)).length - 1000)).toBeLessThan(150);
  });

  test('limit stops an endless source', async () => {
    const endless = session.range(1).flatMap(function* () {
      for (let i = 0; ; i++) yield i;
    });
    expect(await endless.offset(2).limit(3).collect()).toEqual([2, 3, 4]);
  });

  test('as converts what fits exactly, and names what does not', async () => {
    const schema = z.object({ name: z.string(), id: z.int32(), age: z.int().optional() });
    for (const input of [staff, staff.map((row) => row)]) {
      expect(await input.as(schema).first()).toEqual({ name: 'Ann', id: 1, age: null });
      expect(await rejection(input.as(z.object({ boss: z.int() })).collect())).toMatchObject({
        code: 'SCHEMA_MISMATCH',
        column: 'boss',
      });
      expect(await rejection(input.as(z.object({ id: z.int().max(2) })).count())).toMatchObject({
        column: 'id',
        value: 3,
      });
    }
  });

  test.each([
    [() => staff.groupBy('boss').agg($('name')), 'NOT_AGGREGATED', /"name" is neither/],
    [() => staff.filter(F.count().gt(1)), 'MISPLACED_FUNCTION', /count belongs in agg/],
    [() => staff.withColumn('n', F.count()), 'MISPLACED_FUNCTION', /withColumn cannot aggregate/],
    [() => staff.select(F.rank()), 'MISPLACED_FUNCTION', /needs a window/],
    [
      () => staff.select(F.rank().over(Window.partitionBy('boss'))),
      'MISPLACED_FUNCTION',
      /orderBy/,
    ],
    [
      () => staff.select(F.count().over(Window.orderBy('name').rangeBetween(-1, 0))),
      'TYPE_MISMATCH',
      /number or a date/,
    ],
    [() => staff.agg(F.sum($('id').gt(1))), 'TYPE_MISMATCH', /"sum" needs one number/],
    [() => staff.union(staff.select('name', 'id', 'boss')), 'COLUMN_MISMATCH', /unionByName/],
    [() => staff.except(staff.select('id')), 'COLUMN_MISMATCH', /same number/],
    [() => staff.drop('nmae'), 'UNKNOWN_COLUMN', /did you mean "name"/],
    [() => staff.join(staff, 'idd'), 'UNKNOWN_COLUMN', /did you mean "id"/],
    [() => staff.alias('a').select($('b', 'id')), 'UNKNOWN_COLUMN', /The aliases are "a"/],
    [() => staff.join(staff), 'INVALID_ARGUMENT', /'cross'/],
  ])('%s is refused', async (query, code, message) => {
    const error = await rejection((async () => query().collect())());
    expect(error).toBeInstanceOf(AnalysisError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

describe('whatever the optimizer and the guesses do', () => {
  const session = openSession({ memoryLimit: 32 * 2 ** 20 });
  const staff = session.createDataset(STAFF);

  test('a sample has the same rows whichever columns are used', async () => {
    const wide = session.range(100_000).withColumn('pad', F.lit('x'.repeat(100)));
    const sample = wide.groupBy('id').agg(F.max('pad').as('pad')).sample(0.5, { seed: 1 });
    const [ids] = await values(sample.agg(F.sum('id')));
    expect(await values(sample.agg(F.sum('id'), F.max('pad')))).toEqual([ids]);
  });

  test('a large value that every frame repeats stays within memory', async () => {
    const text = F.when($('id').eq(0), 'x'.repeat(50_000)).otherwise('');
    const lengths = session.range(3000).select(F.length(F.first(text).over(Window.orderBy('id'))));
    expect((await lengths.profile()).peakMemoryBytes).toBeLessThan(32 * 2 ** 20);
  });

  test('results with no schema add no column, and hide none', async () => {
    const none = staff.flatMap(() => []).withColumn('n', F.lit(1));
    expect(await none.unionByName(staff.select('id')).first()).toEqual({ id: 1 });
    const extra = staff.map(({ id }) => ({ id, m: new Map([['a', id]]) }));
    expect(
      await staff
        .unionByName(extra, { allowMissingColumns: true })
        .select(F.explode('m'))
        .select('key')
        .count(),
    ).toBe(3);
    expect((await rejection(extra.select('idd').count())).code).toBe('UNKNOWN_COLUMN');
  });

  test('a guard in a join condition protects the key', async () => {
    const on = $('id')
      .neq(0)
      .and(F.lit(1).div($('id')).eq($('other')));
    expect(
      await session.range(2).join(session.range(2).toDF('other'), on, 'left').collect(),
    ).toEqual([
      { id: 0, other: null },
      { id: 1, other: 1 },
    ]);
  });

  test('a computed equality over a cross join becomes its key', async () => {
    const pairs = session
      .range(50)
      .crossJoin(session.range(50).toDF('j'))
      .filter($('id').plus(1).eq($('j')));
    expect(await pairs.explain()).toContain('on=[(id + 1) = j]');
    expect(await pairs.count()).toBe(49);
  });

  test('collectSet over a whole partition lists each value once', async () => {
    const sizes = session.range(30_000).select(F.size(F.collectSet($('id').mod(3)).over()));
    expect(await values(sizes.distinct())).toEqual([3]);
  });

  test('aliases outlast a cache and a new column', async () => {
    const joined = staff.alias('a').cache().join(staff.select('id').alias('b'), 'id', 'left');
    expect(
      await values(joined.withColumn('n', $('a', 'id')).select($('b', 'id')).orderBy('id')),
    ).toEqual([1, 2, 3]);
  });

  test('a long chain of schemas is analysed once', async () => {
    let rows = session.range(2);
    for (let i = 0; i < 40; i++) rows = rows.map((row) => row).as(z.object({ id: z.int() }));
    expect(await rows.count()).toBe(2);
  });
});
