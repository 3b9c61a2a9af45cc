/** Compiled, never run, by types.test.ts. Each `is` holds only for exactly that row type. */
import { $, createSession, type DataFrame, type Dataset, portable, types, Window } from 'sortframe';
import * as F from 'sortframe/functions';
import { z } from 'zod';

type Same<A, B> =
  (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function rowsOf<T>(dataset: Dataset<T>): {
  are<E>(...wrong: Same<T, E> extends true ? [] : [T]): void;
};
declare function value<T>(given: T): { is<E>(...wrong: Same<T, E> extends true ? [] : [T]): void };

const session = createSession();
const Quote = z.object({
  ticker: z.string(),
  time: z.date(),
  price: z.number(),
  lot: z.bigint().optional(),
});
type Quote = { ticker: string; time: Date; price: number; lot: bigint | null };
export const quotes = session.read.csv('quotes.csv', { schema: Quote });
export const firms = session.createDataset([{ ticker: 'A', at: { city: 'Oslo' }, tags: ['x'] }]);
const prices = quotes.select('ticker', 'price');

rowsOf(quotes).are<Quote>();
rowsOf(
  session.createDataset([], {
    schema: z.object({ a: types.decimal(9, 2), b: types.decimal(30, 2) }),
  }),
).are<{ a: number; b: string }>();

// Columns
rowsOf(prices).are<{ ticker: string; price: number }>();
rowsOf(
  quotes.select($('price').times(2).as('a'), $('lot').plus(1).as('b'), $('lot').gt(0).as('c')),
).are<{ a: number; b: bigint | null; c: boolean | null }>();
rowsOf(prices.withColumn('price', $('price').cast('string'))).are<{
  ticker: string;
  price: string;
}>();
rowsOf(prices.withColumn('high', F.when($('price').gt(1), 'yes'))).are<{
  ticker: string;
  price: number;
  high: string | null;
}>();
rowsOf(
  quotes.select(
    F.coalesce('lot', F.lit(0n)).as('lot'),
    F.year('time').as('year'),
    F.upper('ticker').as('t'),
  ),
).are<{ lot: bigint; year: number; t: string }>();
rowsOf(quotes.drop('time', $('lot'))).are<{ ticker: string; price: number }>();
rowsOf(prices.withColumnRenamed('price', 'p')).are<{ ticker: string; p: number }>();
rowsOf(firms.select($('at').getField('city').as('city'), F.explode('tags').as('tag'))).are<{
  city: string;
  tag: string;
}>();
rowsOf(prices.select(F.udf((p: number) => p > 1, { returns: 'boolean' })('price').as('high'))).are<{
  high: boolean | null;
}>();
rowsOf(prices.as(z.object({ price: z.int32() }))).are<{ price: number }>();

// Aggregates and windows
rowsOf(
  quotes
    .groupBy('ticker')
    .agg(
      F.count().as('n'),
      F.sum('lot').as('lots'),
      F.max('time').as('last'),
      F.collectList('lot').as('all'),
    ),
).are<{ ticker: string; n: number; lots: bigint | null; last: Date | null; all: bigint[] }>();
rowsOf(quotes.groupBy($('ticker').as('t')).count()).are<{ t: string; count: number }>();
rowsOf(
  prices.withColumn('before', F.lag('price').over(Window.partitionBy('ticker').orderBy('price'))),
).are<{ ticker: string; price: number; before: number | null }>();

// Joins
const cities = firms.select('ticker', $('at').getField('city').as('city'));
rowsOf(prices.join(cities, 'ticker')).are<{ ticker: string; price: number; city: string }>();
rowsOf(prices.join(cities, ['ticker'], 'left')).are<{
  ticker: string;
  price: number;
  city: string | null;
}>();
rowsOf(prices.join(cities, 'ticker', 'full')).are<{
  ticker: string;
  price: number | null;
  city: string | null;
}>();
rowsOf(prices.join(cities.drop('ticker'), $('ticker').eq($('city')), 'right')).are<{
  ticker: string | null;
  price: number | null;
  city: string;
}>();
rowsOf(quotes.join(cities, 'ticker', 'semi')).are<Quote>();
rowsOf(
  prices
    .alias('a')
    .join(prices.alias('b'), $('a', 'price').lt($('b', 'price')))
    .select($('b', 'ticker')),
).are<{ ticker: string }>();
rowsOf(prices.union(prices).distinct().orderBy($('price').desc()).limit(3)).are<{
  ticker: string;
  price: number;
}>();

// Functions
const byTicker = quotes.groupBySorted($('ticker'))($('time'));
const indexed = byTicker.flatMapSortedGroups(function* (ticker, rows) {
  value(ticker).is<string>();
  for (const row of rows) {
    value(row).is<Quote>();
    yield [ticker, row.price];
  }
});
rowsOf(indexed.toDF('key', 'price')).are<{ key: string; price: number }>();
quotes
  .groupBySorted('ticker', 'lot', { partitions: 2 })()
  .flatMapSortedGroups((key) => [value(key).is<[string, bigint | null]>(), 1]);
quotes
  .groupByKeySorted((q) => [q.ticker, q.price])((q) => q.time)
  .flatMapSortedGroups((key) => [value(key).is<[string, number]>(), 1]);
rowsOf(quotes.groupByKey('ticker', { partitions: 2 }).mapGroups((key) => key.length)).are<number>();
rowsOf(
  byTicker.flatMapSortedGroups(portable((ticker, rows) => [{ ticker, n: [...rows].length }])),
).are<{ ticker: string; n: number }>();
rowsOf(prices.map(portable((row, factor) => row.price * factor, 2))).are<number>();
const scaled = portable((row: { price: number }, factor: number) => row.price * factor, 2);
rowsOf(prices.map(scaled)).are<number>();
rowsOf(
  byTicker.flatMapSortedGroupsWithState(
    () => ({ n: 0 }),
    (state) => [++state.n],
    { finish: () => ['end'] },
  ),
).are<number | string>();
rowsOf(
  byTicker.cogroupSorted([firms.groupBySorted('ticker')()], (_, _quotes, own) =>
    Array.from(own, ({ at }) => at.city),
  ),
).are<string>();
const Move = z.object({ kind: z.enum(['up', 'down']), at: z.tuple([z.string(), z.number()]) });
const moves = byTicker.flatMapSortedGroups(
  function* (ticker) {
    yield { kind: 'up', at: [ticker, 1] };
  },
  { schema: Move },
);
rowsOf(moves).are<{ kind: 'up' | 'down'; at: [string, number] }>();

// With no schema, anything goes.
const untyped: DataFrame = session.read.parquet('a.parquet');
untyped
  .join(prices, 'ticker')
  .filter($('whatever').gt(1))
  .groupBy('x')
  .agg(F.sum('y').as('y'))
  .map((row) => row.x + row.y);
prices.select($`price`, $(String('ticker')));

rowsOf(prices.map((row) => ({ kind: 'up', at: [row.ticker, 1] }), { schema: Move })).are<
  z.output<typeof Move>
>();
rowsOf(prices.map((row) => [row.ticker, row.price])).are<[string, number]>();
rowsOf(session.createDataset([['a', 1]])).are<[string, number]>();
rowsOf(byTicker.flatMapSortedGroups((_, rows) => rows, { schema: Quote })).are<Quote>();
rowsOf(prices.map(async (row) => row.price)).are<number>();
prices.join(cities, ['ticker'].map(String));
