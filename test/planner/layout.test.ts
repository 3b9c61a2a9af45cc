import { expect, test } from 'vitest';
import { z } from 'zod';
import { $, portable } from '../../dist/src/index.js';
import { dedent, openSession } from '../support/sessions.js';

const session = openSession();
const schema = z.object({ k: z.int32(), j: z.int32(), t: z.int32() });
const ROWS = Array.from({ length: 60 }, (_, i) => ({ k: i % 6, j: i % 2, t: (i * 37) % 61 }));
const events = session.createDataset(ROWS, { schema });
await events.count();

const times = portable(function times(_key, rows) {
  return [Array.from(rows, ({ t }) => t).join()];
});
const byKey = (input) => input.groupBySorted('k')('t').flatMapSortedGroups(times);
const EXPECTED = [0, 1, 2, 3, 4, 5]
  .map((key) =>
    ROWS.filter(({ k }) => k === key)
      .map(({ t }) => t)
      .sort((a, b) => a - b)
      .join(),
  )
  .sort();

async function filled(dataset) {
  const cached = dataset.cache();
  await cached.count();
  return cached;
}

test('the order columns are pushed into the shuffle', async () => {
  expect(await byKey(events).explain()).toBe(dedent`
    FlatMapSortedGroups key=[k] order=[t] portable(times)
      Exchange hash(k) x1 sort=[k, t]
        Scan rows [k, j, t]`);
});

test('a closure gets its rows from other threads', async () => {
  const query = events
    .groupBySorted('k', { partitions: 2 })($('t').desc())
    .flatMapSortedGroups(function visits() {
      return [];
    });
  expect(await query.explain()).toBe(dedent`
    FlatMapSortedGroups key=[k] order=[t desc] closure(visits)
      Handoff to the calling thread
        Exchange hash(k) x2 sort=[k, t desc]
          Scan rows [k, j, t]`);
});

test('a cache that has the layout is read as it is', async () => {
  expect(
    await byKey(await filled(events.repartition(4, 'k').sortWithinPartitions('k', 't'))).explain(),
  ).toBe(dedent`
    FlatMapSortedGroups key=[k] order=[t] portable(times)
      Scan cache [k, j, t]`);
});

test('filters run before the shuffle, and unused columns are not read', async () => {
  const query = events
    .repartition(2, 'k')
    .withColumn('u', $('t').plus(1))
    .filter($('k').gt(1))
    .select('u');
  expect(await query.explain()).toBe(dedent`
    Project [u=(t + 1)]
      Exchange hash(k) x2
        Filter (k > 1)
          Scan rows [k, t]`);
  expect(await query.count()).toBe(40);
});

const byK = events.repartition(4, 'k');
test.each([
  ['no layout', () => events, 1, 1],
  ['a repartition and a sort in the same query', () => byK.sortWithinPartitions('k', 't'), 1, 1],
  ['a repartition that the grouping undoes', () => events.repartition(3), 1, 1],
  ['the right partitions', () => filled(byK), 0, 1],
  ['the right partitions and order', () => filled(byK.sortWithinPartitions('k', 't')), 0, 0],
  ['keys in descending order', () => filled(byK.sortWithinPartitions($('k').desc(), 't')), 0, 0],
  ['a longer order', () => filled(byK.sortWithinPartitions('k', 't', 'j')), 0, 0],
  [
    'a layout that is filtered',
    async () => (await filled(byK.sortWithinPartitions('k', 't'))).filter(() => true),
    0,
    0,
  ],
  ['the opposite order', () => filled(byK.sortWithinPartitions('k', $('t').desc())), 0, 1],
  ['an order without the key', () => filled(byK.sortWithinPartitions('t')), 0, 1],
  [
    'partitions that split a key',
    () => filled(events.repartition(4, 'k', 't').sortWithinPartitions('k', 't')),
    1,
    1,
  ],
  [
    'a key that is replaced',
    async () => (await filled(byK)).withColumn('k', $('k').times(-1)),
    1,
    1,
  ],
])('sorted groups over %s', async (_, input, shuffles, sorts) => {
  const query = byKey(await input());
  expect(await query.profile()).toMatchObject({ shuffles, sorts, rowsRead: 60, spilledBytes: 0 });
  expect((await query.collect()).sort()).toEqual(EXPECTED);
});
