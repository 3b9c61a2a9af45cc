/** Long loops, copied maps, and slips that would give a wrong answer in silence. */
import { expect, test } from 'vitest';
import { portable } from '../../dist/src/index.js';
import { openSession } from '../support/sessions.js';

const session = openSession({ threads: 2 });

test('a loop may read each round twice', async () => {
  let rdd = session.parallelize([['a', 1]], 1);
  for (let round = 0; round < 24; round++) rdd = rdd.join(rdd).mapValues(([a, b]) => a + b);
  expect(await rdd.collect()).toEqual([['a', 2 ** 24]]);
});

test('a map from an action looks keys up by value in a broadcast, and on every thread', async () => {
  const names = await session.parallelize([[[1, 2], 'found']]).collectAsMap();
  const shared = session.broadcast({ names });
  expect(shared.value.names.get([1, 2])).toBe('found');
  const keys = session.parallelize(Array(8).fill([1, 2]), 8);
  const found = keys.map(portable((key, { value }) => value.names.get(key), shared));
  expect(await found.collect()).toEqual(Array(8).fill('found'));
});

test('a comparison is refused where a sort key is wanted', () => {
  const pairs = session.parallelize([[1, 2]]);
  expect(() => pairs.sortBy((a, b) => a - b)).toThrow(/sortBy needs a function of one value/);
  expect(() => pairs.groupSort({ orderBy: (a, b) => a - b })).toThrow(/not a comparison/);
  expect(() => pairs.sortBy(parseInt)).not.toThrow();
});
