/** The same Rdd programs on both back ends, partition by partition where that is specified. */
import { expect, test } from 'vitest';
import { HashPartitioner, portable } from '../../dist/src/index.js';
import { openSession } from '../support/sessions.js';
import { sorted, sparkSession } from './support/sessions.js';

const local = openSession();
const spark = sparkSession();

/** Keys of several types, which no one column holds. */
const KEYS = ['a', 1, [1, 'a'], null, 2n, { x: 1 }, 'b'];
const PAIRS = Array.from({ length: 40 }, (_, i) => [KEYS[((i * i) % 11) % 7], i]);
const NUMBERS = [3, 3, 1, 4, 4, 4, 5];

const pairs = (session) => session.parallelize(PAIRS, 2);
const numbers = (session) => session.parallelize(NUMBERS, 3);
const bags = async (rdd) => (await rdd.collectPartitions()).map(sorted);

const PROGRAMS = {
  'empty partitions, and their numbers': (s) =>
    s
      .parallelize(['x'], 3)
      .mapPartitionsWithIndex((i, items) => [[i, ...items]])
      .collect(),
  'reduceByKey, in input order': (s) =>
    bags(
      pairs(s)
        .mapValues((n) => String(n))
        .reduceByKey((a, b) => `${a} ${b}`, { partitions: 3 }),
    ),
  'a partitioner of your own, and lookup': async (s) => {
    const placed = s
      .parallelize(
        NUMBERS.map((n, i) => [n, i]),
        2,
      )
      .repartitionAndSortWithinPartitions({ numPartitions: 3, getPartition: (n) => n % 2 })
      .cache();
    return [await placed.collectPartitions(), await placed.lookup(4)];
  },
  'an outer join of different keys': (s) =>
    bags(
      pairs(s).fullOuterJoin(
        s.parallelize(
          [
            ['a', 'x'],
            ['z', 'y'],
          ],
          1,
        ),
        { partitioner: new HashPartitioner(2) },
      ),
    ),
  'GroupSorted, through a chain': (s) => {
    const groups = pairs(s).groupSort({ orderBy: (n) => n % 3, reverse: true });
    return bags(
      groups
        .scanLeftByKey(0, (sum, n) => sum * 2 + n)
        .mergeJoinInner(groups.reduceLeftByKey((a) => a)),
    );
  },
  sampleByKey: (s) => bags(pairs(s).sampleByKey(2, { seed: 1 })),
  'a broadcast, and a stable sortBy': (s) =>
    numbers(s)
      .map(portable((n, { value }) => [value[n], n], s.broadcast('abbaba')))
      .sortBy(([letter]) => letter.toUpperCase(), { ascending: false })
      .collect(),
  'scans in both directions': (s) =>
    numbers(s)
      .scanLeft(0, (a, b) => a + b)
      .scanRightInclusive(
        '',
        (n, text) => `${n}${text}`,
        (a, b) => a + b,
      )
      .collectPartitions(),
  'runs, windows and reverse': (s) =>
    numbers(s).runLengthEncode().sliding(2).reverse().collectPartitions(),
  'union and coalesce': (s) =>
    numbers(s)
      .union(s.parallelize(['x', 'y'], 2))
      .coalesce(2)
      .collectPartitions(),
  'from a Dataset, and back': (s) =>
    s
      .range(5)
      .rdd.zipWithIndex()
      .map(([{ id }, index]) => ({ id, index }))
      .toDataset()
      .filter('index > 1')
      .collect(),
  'reduce and take': async (s) => [
    await numbers(s)
      .map((n) => `${n}`)
      .reduce((a, b) => a + b),
    await numbers(s)
      .mapPartitionsWithIndex(function* (i, items) {
        for (const n of items) for (;;) yield [i, n];
      })
      .take(2),
  ],
};

test.each(Object.entries(PROGRAMS))('%s', async (_, run) => {
  expect(await run(spark)).toEqual(await run(local));
});
