/** What a model of arrays cannot show: layout, laziness, limits, time and errors. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { ByteBuffer } from '../../dist/exec/columns/byte-buffer.js';
import { readCanonical, writeCanonical } from '../../dist/exec/values/canonical.js';
import { $, HashPartitioner, portable } from '../../dist/src/index.js';
import { bag, compare } from '../support/collections.js';
import { MODES, openSession, rejection } from '../support/sessions.js';
import { check } from '../support/tables.js';

const session = openSession({ threads: 2 });
const add = (a, b) => a + b;
const upTo = (last, first = 1) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const pairs = (count, keys, on = session) =>
  on.parallelize(
    upTo(count).map((i) => [i % keys, i]),
    4,
  );

describe('the figures of magic-rdds', () => {
  const ten = session.parallelize(upTo(10), 4);

  test('scans', async () => {
    expect(await ten.scanLeft(0, add).collect()).toEqual([0, 1, 3, 6, 10, 15, 21, 28, 36, 45]);
    expect(await ten.scanRight(0, add).collect()).toEqual([54, 52, 49, 45, 40, 34, 27, 19, 10, 0]);
  });

  test('runs and shifts', async () => {
    const runs = session.parallelize([1, 1, 1, 2, 2, 2, 2, 2, 2, 10], 4).runLengthEncode();
    expect(JSON.stringify(await runs.collect())).toBe('[[1,3],[2,6],[10,1]]');
    const shifted = session.parallelize(upTo(12), 4).shiftLeft(2);
    expect(await shifted.collectPartitions()).toEqual([upTo(5), [6, 7, 8], [9, 10, 11], [12]]);
  });

  test('comparisons', async () => {
    const other = session.parallelize([...upTo(5), ...upTo(12, 7).reverse()], 3);
    expect(await ten.unorderedCmp(other).stats()).toEqual({ both: 9, onlyA: 1, onlyB: 2 });
    expect(await ten.orderedCmp(other).stats()).toEqual({
      eq: 6,
      reordered: 3,
      onlyA: 1,
      onlyB: 2,
    });
  });

  test('a grid', async () => {
    const cells = upTo(15, 0).map((i) => [[i >> 2, i & 3], 15 - i]);
    const sums = await session.parallelize(cells, 3).prefixSum2D().collectAsMap();
    expect(upTo(3, 0).map((col) => sums.get([0, col]))).toEqual([120, 84, 52, 24]);
  });
});

test('canonical bytes give back the value, and sort as the values do', () => {
  const bytesOf = (value) => {
    const buffer = new ByteBuffer();
    writeCanonical(value, buffer);
    return buffer.view();
  };
  const options = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    stringUnit: 'binary',
  };
  const isZeroless = (value) => !/-0\b/.test(fc.stringify(value));
  check(
    fc.property(fc.anything(options).filter(isZeroless), (value) => {
      expect(readCanonical(bytesOf(value), 0)).toEqual(value);
    }),
    300,
  );
  const kinds = [
    fc.double(),
    fc.bigInt(),
    fc.string({ unit: 'binary' }),
    fc.array(fc.option(fc.string({ unit: 'binary-ascii' }))),
  ];
  check(
    fc.property(
      fc.constantFrom(...kinds).chain((kind) => fc.tuple(kind, kind)),
      ([a, b]) => {
        expect(Buffer.compare(bytesOf(a), bytesOf(b))).toBe(Math.sign(compare(a, b)));
      },
    ),
    1000,
  );
});

describe('layout', () => {
  const shufflesOf = async (rdd) => (await rdd.profile()).shuffles;

  test('a chain of GroupSorted steps shuffles and sorts once', async () => {
    const chain = pairs(100, 7)
      .groupSort({ orderBy: (value) => -value })
      .mapStreamByKey((values) => values)
      .filter(([, value]) => value > 3)
      .mapValues((value) => value + 1)
      .scanLeftByKey(0, add)
      .foldLeftByKey(0, add);
    expect(await chain.profile()).toMatchObject({ shuffles: 1, sorts: 1 });
  });

  test('only a side under another partitioner is moved', async () => {
    const own = { numPartitions: 3, getPartition: (key) => key % 3 };
    const sorted = (partitioner) => pairs(50, 7).groupSort({ partitioner }).mapValues(String);
    expect(await shufflesOf(sorted(own).mergeJoin(sorted(own)))).toBe(2);
    expect(
      await shufflesOf(sorted(new HashPartitioner(3)).join(sorted(new HashPartitioner(3)))),
    ).toBe(2);
    expect(await shufflesOf(sorted(own).mergeJoin(sorted({ ...own })))).toBe(3);
    expect(await shufflesOf(sorted(own).reduceByKey(add).partitionBy(own).groupByKey())).toBe(1);
    expect(
      await shufflesOf(
        sorted(own)
          .map((pair) => pair)
          .partitionBy(own),
      ),
    ).toBe(2);
  });

  test('reduceByKey moves one row for each key of each partition', async () => {
    const { operators } = await pairs(1000, 5).reduceByKey(add).profile();
    expect(operators.find(({ name }) => name.startsWith('Exchange')).rows).toBe(20);
  });

  test('numbers, strings, tuples and objects travel as columns', async () => {
    const rdd = session
      .parallelize([[['a', 1], { n: 1.5 }]])
      .map((pair) => pair)
      .partitionBy(new HashPartitioner(2));
    expect((await rdd.toDataset().schema()).map(({ type }) => type)).toEqual([
      expect.stringMatching(/string.*double/),
      'struct<n:double>',
    ]);
  });

  test('lookup reads one partition', async () => {
    const seen = [];
    const own = { numPartitions: 5, getPartition: (key) => key };
    const placed = pairs(20, 5, openSession(MODES.threaded)).groupSort({ partitioner: own });
    expect(await placed.mapValues((value) => seen.push(value) && value).lookup(3)).toEqual([
      3, 8, 13, 18,
    ]);
    expect(seen).toEqual([3, 8, 13, 18]);
  });

  test('the keys of splitByKey share one shuffle', async () => {
    const [first, second] = (await pairs(20, 5).splitByKey()).values();
    expect([await shufflesOf(first), await shufflesOf(second)]).toEqual([1, 0]);
  });

  test('a key with many values on both sides of a join spills', async () => {
    const side = pairs(400, 1, openSession(MODES.spilled)).groupSort({ partitions: 1 }).cache();
    const sums = side.mergeJoinInner(side).foldLeftByKey(0, (sum, [a, b]) => sum + a * b);
    expect(await sums.collect()).toEqual([[0, 80_200 ** 2]]);
    expect((await sums.profile()).spilledBytes).toBeGreaterThan(400 * 8);
  });
});

describe('work', () => {
  test.each([
    ['scanLeft', (rdd) => rdd.scanLeft(0, add)],
    ['scanRight', (rdd) => rdd.scanRight(0, add)],
    ['a chain', (rdd) => rdd.sliding(3).reverse().zipWithIndex().runLengthEncode().shiftLeft(1)],
    ['sortBy', (rdd) => rdd.sortBy((x) => -x)],
    ['prefixSum2D', (rdd) => rdd.map((x) => [[x, 1], x]).prefixSum2D()],
  ])('%s is lazy, and calls an upstream function once for each element', async (_, step) => {
    let calls = 0;
    const result = step(session.parallelize(upTo(30), 4).map((x) => (calls++, x)));
    await result.explain();
    expect(calls).toBe(0);
    await result.collect();
    expect(calls).toBe(30);
  });

  test('sizes are counted once, in one job, and a union shares them with its parts', async () => {
    let [calls, jobs] = [0, 0];
    const [a, b, c] = [3, 4, 5].map((size) =>
      session
        .parallelize(upTo(size), 2)
        .cache()
        .filter(() => ++calls),
    );
    const onProgress = ({ stage, fraction }) =>
      (jobs += Number(stage === 'Union' && fraction === 1));
    expect(await session.sizes([a.union(b), c, a], { onProgress })).toEqual([7, 5, 3]);
    expect([
      await b.size(),
      await session.total([a, b.union(c).union(a)]),
      await session.total([]),
    ]).toEqual([4, 15, 0]);
    expect(calls).toBe(12);
    expect(jobs).toBeGreaterThan(0);
  });

  test('batch limits how many partitions run at once', async () => {
    const wide = openSession({ threads: 4, preferWorkers: true });
    const mostAtOnce = async (step) => {
      const shared = new Int32Array(new SharedArrayBuffer(8));
      const watch = portable(async (x, counts) => {
        const running = Atomics.add(counts, 0, 1) + 1;
        if (running > counts[1]) Atomics.store(counts, 1, running);
        // Waits for company, which a limit of 2 must deny.
        for (let i = 0; i < 40 && Atomics.load(counts, 1) < 3; i++)
          await new Promise((done) => setTimeout(done, 2));
        Atomics.sub(counts, 0, 1);
        return x;
      }, shared);
      expect(await step(wide.parallelize(upTo(4), 4).map(watch)).collect()).toEqual(upTo(4));
      return shared[1];
    };
    await expect.poll(() => mostAtOnce((rdd) => rdd), { timeout: 60_000 }).toBeGreaterThan(2);
    expect(await mostAtOnce((rdd) => rdd.batch(2))).toBeLessThanOrEqual(2);
    expect(await mostAtOnce((rdd) => rdd.map((x) => x).batch(1))).toBe(1);
  });

  test('toDebugString shows the calls', () => {
    const source = pairs(1, 1).batch(2);
    expect(source.join(source.mapValues(String)).toDebugString().split('\n')).toEqual([
      'join',
      '+- batch(2)',
      '   parallelize',
      '+- mapValues',
      '   batch(2) (as above)',
    ]);
  });

  test('countByKeyApprox returns at its timeout, from the partitions that are finished', async () => {
    const stuck = (from) =>
      session
        .parallelize(upTo(399, 0), 4)
        .map((x) => (x < from ? [x % 2, x] : new Promise(() => undefined)));
    const estimate = async () => (await stuck(200).countByKeyApprox(100, 0.9)).get(0);
    // Half was seen, so 100 more are expected, give or take 1.645 times the root of 200.
    await expect
      .poll(estimate, { timeout: 60_000 })
      .toEqual({ mean: 200, confidence: 0.9, low: 176, high: 224 });
    expect(await stuck(0).countByKeyApprox(10)).toEqual(new Map());
  });
});

describe('sampleByKey', () => {
  test.each([
    ['one partition', [30]],
    ['uneven partitions', [22, 1, 0, 7]],
  ])('favours no position in %s', async (_, sizes) => {
    const [KEYS, POSITIONS, PICKS] = [4000, 30, 3];
    let next = 0;
    const positions = sizes.map((size) => upTo((next += size) - 1, next - size));
    const samples = session
      .parallelize(positions, sizes.length)
      .flatMap((part) => upTo(KEYS).flatMap((key) => part.map((position) => [key, position])))
      .sampleByKey(PICKS, { seed: 11 });
    const counts = await samples
      .values()
      .flatMap((picked) => picked)
      .keyBy((x) => x)
      .countByKey();
    const expected = (KEYS * PICKS) / POSITIONS;
    const chiSquare = upTo(POSITIONS - 1, 0).reduce(
      (sum, i) => sum + (counts.get(i) - expected) ** 2 / expected,
      0,
    );
    // With 29 degrees of freedom, one fair sample in a thousand exceeds this.
    expect(chiSquare).toBeLessThan(58.3);
  });

  test('repeats for a seed, whatever the threads and the memory', async () => {
    const sample = async (seed, on) =>
      bag(await pairs(300, 3, on).sampleByKey(4, { seed }).collect());
    expect(await sample(5, openSession(MODES['threaded and spilled']))).toEqual(await sample(5));
    expect(await sample(6)).not.toEqual(await sample(5));
  });
});

describe('datasets', () => {
  test('a dataset of pairs is sorted by value', async () => {
    const dataset = session.createDataset([
      ['a', 3],
      ['b', 1],
      ['a', 1],
      ['a', 2],
    ]);
    const lists = (options) =>
      dataset
        .groupSort(options)
        .mapStreamByKey((values) => [[...values]])
        .collectAsMap();
    expect((await lists()).get('a')).toEqual([1, 2, 3]);
    expect((await lists({ reverse: true, partitions: 3 })).get('a')).toEqual([3, 2, 1]);
    expect((await lists({ orderBy: (value) => value % 2 })).get('a')).toEqual([2, 3, 1]);
  });

  test('keys of different column types meet by their JS values', async () => {
    const ids = (type) =>
      session
        .range(3)
        .select($('id').cast(type).as('id'))
        .rdd.keyBy(({ id }) => id);
    const tuples = session
      .range(3)
      .select($('id').cast('int'), $('id').as('n'))
      .as(z.tuple([z.int32(), z.int()]));
    expect(bag(await tuples.rdd.join(ids('double')).keys().collect())).toEqual(['0', '1', '2']);
    expect(await tuples.rdd.join(ids('string')).count()).toBe(0);
  });

  test('toDataset infers columns or takes a schema', async () => {
    const sums = pairs(6, 2).reduceByKey(add);
    const named = sums.toDataset().toDF('odd', 'sum').orderBy('odd');
    expect(await named.collect()).toEqual([
      { odd: 0, sum: 12 },
      { odd: 1, sum: 9 },
    ]);
    const typed = sums.toDataset({ schema: z.tuple([z.int32(), z.int()]) });
    expect((await typed.schema()).map(({ type }) => type)).toEqual(['int', 'bigint']);
    const plain = session.parallelize([{ n: 1 }]).toDataset({ schema: z.object({ n: z.int32() }) });
    expect(await plain.collect()).toEqual([{ n: 1 }]);
    const misfit = session
      .parallelize([{ n: 1.5 }])
      .toDataset({ schema: z.object({ n: z.int32() }) });
    expect(await rejection(misfit.collect())).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      column: 'n',
    });
  });
});

describe('errors', () => {
  class Point {
    x = 1;
  }
  const numbers = session.parallelize([1, 2, 3], 2);
  const few = pairs(4, 2);

  test.each([
    [() => session.parallelize([1], 0), 'count of partitions for parallelize'],
    [() => session.parallelize('abc'), 'parallelize needs an array'],
    [() => session.broadcast(new Point()), 'would lose its class: Point'],
    [() => numbers.sliding(0), 'size for sliding'],
    [() => numbers.window(1, -1), 'elements after, for window'],
    [() => numbers.batch(0), 'for batch'],
    [() => numbers.shiftLeft(1.5), 'count for shiftLeft'],
    [() => numbers.scanLeft(0), 'a zero and a function, or a monoid'],
    [() => numbers.union([1]), 'an Rdd from the same session'],
    [() => numbers.union(openSession().parallelize([])), 'an Rdd from the same session'],
    [() => few.join(session.range(3)), 'but got Dataset { range(3) }'],
    [() => few.cappedGroupByKey(-1), 'max for cappedGroupByKey'],
    [() => few.foldByKey(new Point(), add), 'The zero of foldByKey would lose its class'],
    [() => few.groupByKey({ partitons: 2 }), 'The options are partitions, partitioner'],
    [() => few.groupSort({ orderBy: 'time' }), 'orderBy of groupSort needs a function'],
    [() => few.partitionBy(2), 'a partitioner'],
    [() => new HashPartitioner(0), 'count for HashPartitioner'],
  ])('%s is refused at once', (call, message) => {
    expect(call).toThrow(message);
  });

  const sortedTimes = (sign) => few.groupSort({ orderBy: (value) => sign * value });
  const fail = () => {
    throw new Error('boom');
  };
  test.each([
    [() => numbers.reduceByKey(add), 'NOT_A_PAIR', 'an element is 1'],
    [() => numbers.map((x) => [x, x, x]).keys(), 'NOT_A_PAIR', '[ 1, 1, 1 ]'],
    [
      () => session.parallelize([new Point()]),
      'UNSTORABLE_VALUE',
      'Point { x: 1 } is a class instance',
    ],
    [() => few.mapValues(() => new Point()).groupByKey(), 'UNSTORABLE_VALUE', 'Point'],
    [() => few.mapValues(() => add).groupByKey(), 'UNSTORABLE_VALUE', 'Cannot store'],
    [() => numbers.keyBy(() => new Point()).reduceByKey(add), 'INVALID_KEY', 'is a class instance'],
    [
      () =>
        numbers.scanLeft(
          0,
          portable(() => new (class Sum {})()),
        ),
      'UNSTORABLE_VALUE',
      'Sum',
    ],
    [
      () => few.partitionBy({ numPartitions: 2, getPartition: () => 2 }),
      'INVALID_RESULT',
      'from 0 to 1',
    ],
    [
      () => few.partitionBy({ numPartitions: 2, getPartition: fail }),
      'CALLBACK_THREW',
      'getPartition threw for the key 1',
    ],
    [
      () => few.groupSort().foldLeftByKey(0, fail),
      'CALLBACK_THREW',
      'foldLeftByKey threw for the key',
    ],
    [() => few.groupSort({ compare: (a, b) => a > b }), 'INVALID_RESULT', 'must return a number'],
    [() => sortedTimes(1).mergeUnion(sortedTimes(-1)), 'INVALID_RESULT', 'only one puts'],
    [() => few.groupSort().mapStreamByKey(() => 1), 'INVALID_RESULT', 'Return an array'],
    [() => few.reduceByKey(async (a) => a), 'INVALID_RESULT', 'reduceByKey cannot be async'],
    [() => few.mapValues(fail), 'CALLBACK_THREW', 'mapValues threw: boom'],
    [() => few.mapValues(String).sumByKey(), 'INVALID_ELEMENT', "got '1'"],
    [() => numbers.sortBy(fail), 'CALLBACK_THREW', 'sortBy threw'],
    [() => numbers.map((x) => [[x, -1], 1]).prefixSum2D(), 'INVALID_ELEMENT', 'a column from 0'],
  ])('%s fails with %s', async (make, code, message) => {
    expect(await rejection(make().collect())).toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });

  test('mergeUnion takes a comparison that never returns 0, and values that are changed later', async () => {
    const side = session
      .parallelize([1, 1, 2, 3].map((t) => ['k', { t }]))
      .groupSort({ compare: (a, b) => (a.t < b.t ? -1 : 1) });
    const raised = side.mergeUnion(side).map(([, value]) => (value.t += 10));
    expect(await raised.collect()).toEqual([11, 11, 11, 11, 12, 12, 13, 13]);
  });

  test('reduce needs an element', async () => {
    expect((await rejection(session.parallelize([]).reduce(add))).code).toBe('EMPTY_COLLECTION');
  });

  test('an iterator does not outlive its key', async () => {
    const kept = [];
    await few
      .groupSort()
      .mapStreamByKey((values) => (kept.push(values), []))
      .count();
    expect(() => kept[0].next()).toThrow('after its group was over');
  });
});
