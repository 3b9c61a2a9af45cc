import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HashPartitioner } from '../../dist/src/index.js';
import {
  bag,
  build,
  check,
  compare,
  groups,
  id,
  joined,
  KEYS,
  ORDERED_KEYS,
  pairsOf,
  partitionsOf,
  VALUES,
  valuesAt,
} from '../support/collections.js';
import { everyMode } from '../support/sessions.js';

const letters = fc.constantFrom('a', 'b', 'c', '');
const anyElements = fc.constantFrom(...KEYS, ...VALUES).chain(partitionsOf);
const placing = fc.constantFrom(
  undefined,
  { partitions: 1 },
  { partitions: 3 },
  { partitioner: new HashPartitioner(2) },
);

/** Keys come in no promised order, but each one's values do. */
async function expectByKey(rdd, pairs) {
  expect(bag(groups(await rdd.collect()))).toEqual(bag(groups(pairs)));
}

function perKey(pairs, fn) {
  return groups(pairs).map(([key, values]) => [key, fn(values)]);
}

describe.each(everyMode())('%s', (_, session) => {
  test('steps and actions on any elements', () =>
    check([anyElements], async (given) => {
      const { rdd, fn, parts, items } = build(session, given);
      expect(await rdd.collectPartitions()).toEqual(parts);
      expect(await rdd.count()).toBe(items.length);
      expect(await rdd.take(3)).toEqual(items.slice(0, 3));
      expect(await rdd.map(fn((x) => ({ x }))).collect()).toEqual(items.map((x) => ({ x })));
      expect(await rdd.filter(fn((x) => !x)).collect()).toEqual(items.filter((x) => !x));
      expect(await rdd.keyBy(fn((x) => typeof x)).collect()).toEqual(
        items.map((x) => [typeof x, x]),
      );
      const firsts = rdd.mapPartitionsWithIndex(fn((i, xs) => [[i, xs.next().value]]));
      expect(await firsts.collect()).toEqual(parts.map((part, i) => [i, part[0]]));
      expect(await rdd.mapPartitions(fn((xs) => [[...xs]])).collect()).toEqual(parts);
      expect(await rdd.union(session.parallelize([7], 2)).collectPartitions()).toEqual([
        ...parts,
        [],
        [7],
      ]);
      expect(bag(await rdd.distinct().collect())).toEqual([...new Set(bag(items))]);
      expect(await rdd.coalesce(2).collect()).toEqual(items);
      const dealt = await rdd.repartition(3).collectPartitions();
      expect([dealt.length, bag(dealt.flat())]).toEqual([3, bag(items)]);
      const types = rdd.map(fn((x) => `${typeof x},`));
      const all = items.map((x) => `${typeof x},`).join('');
      expect(
        await types.fold(
          '',
          fn((a, b) => a + b),
        ),
      ).toBe(all);
      if (all) expect(await types.reduce(fn((a, b) => a + b))).toBe(all);
    }));

  test('combining by key', () =>
    check([pairsOf(KEYS, [letters]), placing], async ([given], options) => {
      const { rdd, fn, items } = build(session, given);
      const concat = fn((a, b) => a + b);
      const texts = perKey(items, (values) => values.join(''));
      await expectByKey(rdd.reduceByKey(concat, options), texts);
      await expectByKey(rdd.foldByKey('', concat, options), texts);
      const push = fn((list, value) => (list.all.push(value), list));
      const merge = fn((a, b) => (a.all.push(...b.all), a));
      const lists = perKey(items, (all) => ({ all }));
      await expectByKey(rdd.aggregateByKey({ all: [] }, push, merge, options), lists);
      await expectByKey(
        rdd.combineByKey(
          fn((value) => ({ all: [value] })),
          push,
          merge,
          options,
        ),
        lists,
      );
      const sets = rdd.aggregateByKey(
        new Set(),
        fn((set, value) => set.add(value)),
        fn((a, b) => new Set([...a, ...b])),
      );
      await expectByKey(
        sets,
        perKey(items, (values) => new Set(values)),
      );
      await expectByKey(
        rdd.maxByKey(options),
        perKey(items, (values) => values.toSorted().at(-1)),
      );
      await expectByKey(
        rdd.minByKey(options),
        perKey(items, (values) => values.toSorted()[0]),
      );
      await expectByKey(
        rdd.mapValues(fn((text) => text.length)).sumByKey(options),
        perKey(items, (values) => values.join('').length),
      );
      expect(bag(await rdd.reduceByKeyLocally(concat))).toEqual(bag(texts));
    }));

  test('grouping, mapping and looking up', () =>
    check([pairsOf(KEYS, VALUES), placing, fc.nat(3)], async ([given], options, most) => {
      const { rdd, fn, items } = build(session, given);
      await expectByKey(rdd.groupByKey(options), groups(items));
      await expectByKey(
        rdd.cappedGroupByKey(most),
        perKey(items, (values) => values.slice(0, most)),
      );
      expect(await rdd.keys().collect()).toEqual(items.map(([key]) => key));
      expect(await rdd.values().collect()).toEqual(items.map(([, value]) => value));
      expect(await rdd.mapValues(fn((value) => [value])).collect()).toEqual(
        items.map(([key, value]) => [key, [value]]),
      );
      expect(await rdd.flatMapValues(fn((value) => (value ? [value, 1] : []))).collect()).toEqual(
        items.flatMap(([key, value]) =>
          value
            ? [
                [key, value],
                [key, 1],
              ]
            : [],
        ),
      );
      const [counts, last, estimates] = [
        await rdd.countByKey(),
        await rdd.collectAsMap(),
        await rdd.countByKeyApprox(60_000),
      ];
      const split = await rdd.splitByKey();
      const samples = await rdd.sampleByKey(most).collectAsMap();
      for (const map of [counts, last, estimates, split, samples])
        expect(map.size).toBe(groups(items).length);
      const share = Math.ceil(items.length / given.parts.length);
      for (const [key, values] of structuredClone(groups(items))) {
        const { length } = values;
        expect([counts.get(key), last.get(key)]).toEqual([length, values.at(-1)]);
        expect(estimates.get(key)).toEqual({
          mean: length,
          confidence: 1,
          low: length,
          high: length,
        });
        const shares = Array.from({ length: Math.ceil(length / share) }, (_, i) =>
          values.slice(i * share, (i + 1) * share),
        );
        expect(await split.get(key).collectPartitions()).toEqual(shares);
        const left = values.map(id);
        for (const value of samples.get(key))
          expect(left.splice(left.indexOf(id(value)), 1)).toEqual([id(value)]);
        expect(left).toHaveLength(Math.max(length - most, 0));
      }
      const key = items.at(-1)?.[0];
      for (const source of [rdd, rdd.groupSort(options).mapValues((value) => value)]) {
        expect(await source.lookup(key)).toEqual(valuesAt(items, key));
      }
    }));

  test('joins and cogroups', () =>
    check([pairsOf(KEYS, VALUES, 3), placing], async (given, options) => {
      const [a, b, c] = given.map((side) => build(session, side));
      await expectByKey(a.rdd.join(b.rdd, options), joined(a.items, b.items, false, false));
      await expectByKey(a.rdd.leftOuterJoin(b.rdd, options), joined(a.items, b.items, true, false));
      await expectByKey(
        a.rdd.rightOuterJoin(b.rdd, options),
        joined(a.items, b.items, false, true),
      );
      await expectByKey(a.rdd.fullOuterJoin(b.rdd, options), joined(a.items, b.items, true, true));
      await expectByKey(
        a.rdd.subtractByKey(b.rdd, options),
        a.items.filter(([key]) => valuesAt(b.items, key).length === 0),
      );
      const sides = [a.items, b.items, c.items];
      await expectByKey(
        a.rdd.cogroup([b.rdd, c.rdd], options),
        groups(sides.flat()).map(([key]) => [key, sides.map((side) => valuesAt(side, key))]),
      );
    }));

  test('sorting and partitioning', () =>
    check(
      [pairsOf(ORDERED_KEYS, VALUES), fc.boolean(), fc.nat(30)],
      async ([given], ascending, at) => {
        const { rdd, fn, items, parts } = build(session, given);
        const sorted = (pairs, sign = 1) => pairs.toSorted(([a], [b]) => sign * compare(a, b));
        const expected = sorted(items, ascending ? 1 : -1);
        const byKey = await rdd.sortByKey({ ascending }).collectPartitions();
        expect([byKey.length, byKey.flat()]).toEqual([parts.length, expected]);
        expect(await rdd.sortBy(([key]) => key, { ascending, partitions: 2 }).collect()).toEqual(
          expected,
        );
        expect(
          await rdd
            .sortBy(
              fn((pair) => [0, pair.at(0)]),
              { ascending },
            )
            .collect(),
        ).toEqual(expected);

        const custom = { numPartitions: 3, getPartition: fn((key) => String(key).length % 3) };
        for (const partitioner of [new HashPartitioner(3), custom]) {
          const placed = [0, 1, 2].map((i) =>
            items.filter(([key]) => partitioner.getPartition(key) === i),
          );
          expect(await rdd.partitionBy(partitioner).collectPartitions()).toEqual(placed);
          expect(
            await rdd.repartitionAndSortWithinPartitions(partitioner).collectPartitions(),
          ).toEqual(placed.map((part) => sorted(part)));
        }
        if (items.length === 0) return;
        const [low, high] = [items[at % items.length][0], items[0][0]];
        expect(await rdd.filterByRange(low, high).collect()).toEqual(
          items.filter(([key]) => compare(low, key) <= 0 && compare(key, high) <= 0),
        );
      },
    ));

  const ordering = fc.record({
    by: fc.constantFrom('nothing', 'pick', 'function', 'compare', 'both'),
    reverse: fc.boolean(),
  });
  const timed = fc.record({ time: fc.nat(5), note: letters }, { noNullPrototype: true });

  function groupSorted({ rdd, fn, items }, { by, reverse }, options) {
    const order = {
      pick: { orderBy: (value) => value.time },
      function: { orderBy: fn((value) => [`${value.time}`]) },
      compare: { compare: fn((a, b) => a.time - b.time) },
      both: { orderBy: fn((value) => -value.time), compare: fn((a, b) => b - a) },
    }[by];
    const sort = (pairs) =>
      pairs.toSorted(([, a], [, b]) => (a.time - b.time) * (reverse ? -1 : 1));
    const pairs = order ? sort(items) : reverse ? items.toReversed() : items;
    return { sorted: rdd.groupSort({ ...order, reverse, ...options }), pairs, sort: order && sort };
  }

  test('GroupSorted', () =>
    check([pairsOf(KEYS, [timed]), ordering, placing], async ([given], order, options) => {
      const built = build(session, given);
      const { fn } = built;
      const { sorted, pairs } = groupSorted(built, order, options);
      const runs = (await sorted.collect()).filter(
        ([key], i, all) => i === 0 || id(key) !== id(all[i - 1][0]),
      );
      expect(runs).toHaveLength(groups(pairs).length);
      await expectByKey(sorted, pairs);
      await expectByKey(
        sorted.mapStreamByKey(fn((values) => [values.next().value])),
        perKey(pairs, (values) => values[0]),
      );
      await expectByKey(
        sorted.foldLeftByKey(
          { all: [] },
          fn((list, value) => (list.all.push(value), list)),
        ),
        perKey(pairs, (all) => ({ all })),
      );
      const notes = sorted.mapValues(fn(({ note }) => note));
      await expectByKey(
        notes.reduceLeftByKey(fn((a, b) => a + b)),
        perKey(pairs, (values) => values.map(({ note }) => note).join('')),
      );
      await expectByKey(
        notes.scanLeftByKey(
          [[]],
          fn((state, note) => (state[0].push(note), state)),
        ),
        groups(pairs).flatMap(([key, values]) =>
          [...values, 0].map((_, i) => [key, [values.slice(0, i).map(({ note }) => note)]]),
        ),
      );
      const chain = sorted
        .filter(fn(([, { time }]) => time > 1))
        .flatMapValues(fn(({ time }) => [time, time]))
        .mapKeyValuesToValues(fn(([key, time]) => `${typeof key}${time}`))
        .cache()
        .foldLeftByKey(
          '',
          fn((a, b) => a + b),
        );
      const kept = pairs
        .filter(([, { time }]) => time > 1)
        .map(([key, { time }]) => [key, `${typeof key}${time}`.repeat(2)]);
      await expectByKey(
        chain,
        perKey(kept, (texts) => texts.join('')),
      );
      const numbered = sorted.mapStreamByKey(
        fn(() => ({ keys: 0 })),
        fn((context) => [context.keys++]),
      );
      for (const part of await numbered.values().collectPartitions())
        expect(part).toEqual([...part.keys()]);
    }));

  test('merges', () =>
    check(
      [pairsOf(KEYS, [timed], 2), ordering, placing, placing, fc.boolean()],
      async (given, order, first, second, bufferLeft) => {
        const { isPortable } = given[0];
        const [a, b] = [first, second].map((options, i) =>
          groupSorted(build(session, { ...given[i], isPortable }), order, options),
        );
        const methods = {
          mergeJoin: [true, true],
          mergeJoinInner: [false, false],
          mergeJoinLeftOuter: [true, false],
          mergeJoinRightOuter: [false, true],
        };
        for (const [method, keeps] of Object.entries(methods)) {
          await expectByKey(
            a.sorted[method](b.sorted, { bufferLeft }),
            joined(a.pairs, b.pairs, ...keeps, bufferLeft),
          );
        }
        const both = [...a.pairs, ...b.pairs];
        await expectByKey(
          a.sorted.mergeJoinWith(b.sorted, (ls, rs) => [[ls.next().value, [...rs]]]),
          groups(both).map(([key]) => [key, [valuesAt(a.pairs, key)[0], valuesAt(b.pairs, key)]]),
        );
        await expectByKey(a.sorted.mergeUnion(b.sorted), a.sort?.(both) ?? both);
        await expectByKey(
          a.sorted
            .mapValues((value) => value)
            .mergeUnion(b.sorted)
            .mapStreamByKey((values) => values),
          both,
        );
      },
    ));
});
