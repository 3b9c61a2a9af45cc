/** Each case shows the plan that a rule makes, and checks its rows against the unoptimized query. */
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, Window } from '../../dist/src/index.js';
import { dedent, openSession } from '../support/sessions.js';

const int = z.int32();
const rows = (length, make) => Array.from({ length }, (_, i) => make(i));

async function tablesIn(session) {
  const tables = {
    sales: session.createDataset(
      rows(200, (i) => ({ shop: i % 10, item: i % 40, n: (i * 7) % 23 })),
      { schema: z.object({ shop: int, item: int, n: int }) },
    ),
    items: session.createDataset(
      rows(40, (i) => ({ item: i, price: i % 5 })),
      { schema: z.object({ item: int, price: int }) },
    ),
    shops: session.createDataset(
      rows(8, (i) => ({ shop: i, city: i % 4 })),
      { schema: z.object({ shop: int, city: int }) },
    ),
  };
  for (const table of Object.values(tables)) await table.count();
  return tables;
}

const optimized = await tablesIn(openSession());
const plain = await tablesIn(openSession({ optimize: false }));
const unordered = (found) => found.map((row) => JSON.stringify(row)).sort();

async function expectPlan(query, plan, arrange = unordered) {
  expect(await query(optimized).explain()).toBe(plan);
  expect(await query(plain).explain()).not.toBe(plan);
  const expected = await query(plain).collect();
  expect(expected.length).toBeGreaterThan(0);
  expect(arrange(await query(optimized).collect())).toEqual(arrange(expected));
}
const inOrder = (found) => found;

describe('foldConstants', () => {
  test('computes constants once, and drops a condition that is always true', () =>
    expectPlan(
      ({ items }) =>
        items.filter(F.lit(1).lt(2)).filter($('price').gt(F.lit(2).times(3).minus(4)).and(true)),
      dedent`
        Filter (price > 2)
          Scan rows [item, price]`,
    ));

  test('leaves an error to the rows that reach it', async () => {
    const guarded = optimized.items.select(F.when($('price').lt(0), F.lit(1).div(0)).as('x'));
    expect(await guarded.distinct().collect()).toEqual([{ x: null }]);
  });

  test('keeps what a JS value could not hold', async () => {
    const fine = F.lit('2024-01-01 00:00:00.000001').cast('timestamp');
    expect(await optimized.items.select(F.unixMicros(fine).mod(10).as('x')).first()).toEqual({
      x: 1,
    });
  });
});

describe('pushFilterDown', () => {
  test('passes a sort, a rename and a union', () =>
    expectPlan(
      ({ items, shops }) =>
        items.union(shops).withColumnRenamed('item', 'id').orderBy('price').filter($('id').lt(3)),
      dedent`
        Exchange single x1 sort=[price]
          Project [id=item, price]
            Union
              Project [item, price]
                Filter (item < 3)
                  Scan rows [item, price]
              Project [item=shop, price=city]
                Filter (shop < 3)
                  Scan rows [shop, city]`,
      inOrder,
    ));

  test('passes an aggregate with the part that is about its keys', () =>
    expectPlan(
      ({ sales }) =>
        sales
          .groupBy('shop')
          .count()
          .filter($('count').gt(1).and($('shop').lt(3))),
      dedent`
        Project [shop, count=count(1)]
          Filter (count(1) > 1)
            Project [shop, count(1)]
              Aggregate final key=[shop] [count(count(1))]
                Exchange hash(shop) x1
                  Aggregate partial key=[shop] [count(1)]
                    Filter (shop < 3)
                      Scan rows [shop]`,
    ));

  test('passes a window with the part that is about its keys', () =>
    expectPlan(
      ({ sales }) =>
        sales
          .withColumn('r', F.rank().over(Window.partitionBy('shop').orderBy('n')))
          .filter($('shop').eq(1).and($('n').gt(9))),
      dedent`
        Project [shop, item, n, r=rank()]
          Filter (n > 9)
            Window key=[shop] order=[n] [rank()]
              Exchange hash(shop) x1 sort=[shop, n]
                Filter (shop = 1)
                  Scan rows [shop, item, n]`,
    ));

  test('stops at a limit', async () => {
    expect(await optimized.items.limit(5).filter($('price').eq(0)).collect()).toEqual([
      { item: 0, price: 0 },
    ]);
  });

  test('does not let a division overtake its guard', async () => {
    const query = optimized.items
      .groupBy('price')
      .agg(F.min('item').as('least'))
      .filter(
        $('least')
          .gt(0)
          .and(F.lit(1).div($('price')).gt(0)),
      );
    expect(await query.count()).toBe(4);
  });
});

describe('pushFilterIntoJoin', () => {
  test('gives each side its own part, and turns a cross join into an equality', () =>
    expectPlan(
      ({ sales, items }) =>
        sales
          .alias('s')
          .crossJoin(items.alias('i'))
          .filter($('s', 'item').eq($('i', 'item')).and($('price').eq(1)).and($('n').gt(3)))
          .select('n'),
      dedent`
        Join inner broadcast build=right on=[item = item]
          Filter (n > 3)
            Scan rows [item, n]
          Broadcast
            Project [item]
              Filter (price = 1)
                Scan rows [item, price]`,
    ));

  test('filters the padded side of an outer join only afterwards', () =>
    expectPlan(
      ({ sales, shops }) =>
        sales.join(shops, 'shop', 'left').filter($('city').isNull().and($('n').gt(3))),
      dedent`
        Filter (city IS NULL)
          Join left broadcast build=right on=[shop = shop]
            Filter (n > 3)
              Scan rows [shop, item, n]
            Broadcast
              Scan rows [shop, city]`,
    ));

  test('keeps a condition that can fail away from rows that the join drops', async () => {
    const { items, shops } = optimized;
    const joined = items.join(shops.filter($('shop').eq(1)), $('item').eq($('shop')));
    expect(await joined.filter(F.lit(1).div($('price')).gt(0)).count()).toBe(1);
  });
});

test('mergeFilters and mergeProjections make one of each', () =>
  expectPlan(
    ({ items }) =>
      items
        .filter($('item').gt(3))
        .filter($('price').gt(1))
        .select($('item').plus(1).as('a'))
        .select($('a').times(2).as('b')),
    dedent`
      Project [b=((item + 1) * 2)]
        Filter ((item > 3) AND (price > 1))
          Scan rows [item, price]`,
  ));

test('removeIdleProjection drops a select of everything', () =>
  expectPlan(
    ({ items }) => items.select('item', 'price'),
    dedent`
      Scan rows [item, price]`,
  ));

test('pruneColumns drops unused columns, aggregates and windows', () =>
  expectPlan(
    ({ sales }) =>
      sales
        .withColumn('r', F.count().over())
        .groupBy('shop')
        .agg(F.max('n').as('most'), F.min('item').as('least'))
        .select('most'),
    dedent`
      Project [most=max(n)]
        Aggregate final key=[shop] [max(max(n))]
          Exchange hash(shop) x1
            Aggregate partial key=[shop] [max(n)]
              Scan rows [shop, n]`,
  ));

test('mergeRepartitions keeps the last', () =>
  expectPlan(
    ({ items }) => items.repartition(8).repartition(2, 'price'),
    dedent`
      Exchange hash(price) x2
        Scan rows [item, price]`,
  ));

test('mergeSorts keeps the earlier order for ties', () =>
  expectPlan(
    ({ items }) => items.orderBy($('item').desc()).orderBy('price'),
    dedent`
      Sort [price, item desc]
        Scan rows [item, price]`,
    inOrder,
  ));

test('mergeLimits and pushLimitDown reach the scan', () =>
  expectPlan(
    ({ items }) => items.limit(10).select($('item').plus(1).as('a')).offset(2).limit(3),
    dedent`
      Project [a=(item + 1)]
        Limit 3 offset=2
          Scan rows [item] limit=5`,
    inOrder,
  ));

test('pushLimitDown limits the kept side of an outer join', () =>
  expectPlan(
    ({ sales, shops }) => sales.join(shops, 'shop', 'left').limit(9),
    dedent`
      Limit 9
        Join left broadcast build=right on=[shop = shop]
          Limit 9
            Scan rows [shop, item, n] limit=9
          Broadcast
            Scan rows [shop, city]`,
  ));

test('a limit over a sort keeps only the top rows', () =>
  expectPlan(
    ({ sales }) => sales.orderBy($('n').desc()).select('item').limit(4),
    dedent`
      Project [item]
        Limit 4
          Handoff to the calling thread
            Sort [n desc]
              TopK 4 [n desc]
                Scan rows [item, n]`,
    inOrder,
  ));

describe('removeUnusedSort', () => {
  test('drops a sort below a sum', () =>
    expectPlan(
      ({ sales }) => sales.orderBy('n').agg(F.sum('item').as('total')),
      dedent`
        Project [total=checked_sum(sum(item))]
          Aggregate final key=[] [sum(sum(item))]
            Exchange single x1
              Aggregate partial key=[] [sum(item)]
                Scan rows [item]`,
    ));

  test('keeps a sort below first', async () => {
    expect(
      await optimized.items.orderBy($('item').desc()).agg(F.first('item').as('a')).collect(),
    ).toEqual([{ a: 39 }]);
  });
});

describe('reorderJoins', () => {
  test('joins the filtered table first', () =>
    expectPlan(
      ({ sales, items, shops }) =>
        sales.join(items, 'item').join(shops.filter($('city').eq(1)), 'shop'),
      dedent`
        Project [shop, item, n, price, city]
          Join inner broadcast build=right on=[item = item]
            Join inner broadcast build=right on=[shop = shop]
              Scan rows [shop, item, n]
              Broadcast
                Filter (city = 1)
                  Scan rows [shop, city]
            Broadcast
              Scan rows [item, price]`,
    ));

  test('puts off a cross join until an equality replaces it', () =>
    expectPlan(
      ({ sales, items, shops }) => items.crossJoin(shops).join(sales, ['item', 'shop']),
      dedent`
        Project [item, shop, price, city, n]
          Join inner broadcast build=right on=[shop = shop]
            Join inner broadcast build=left on=[item = item]
              Broadcast
                Scan rows [item, price]
              Scan rows [shop, item, n]
            Broadcast
              Scan rows [shop, city]`,
    ));
});
