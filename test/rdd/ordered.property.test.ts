import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bag,
  build,
  check,
  groups,
  id,
  KEYS,
  pairsOf,
  partitionsOf,
  VALUES,
} from '../support/collections.js';
import { everyMode } from '../support/sessions.js';

const letters = fc.constantFrom('a', 'b', 'cd', '');
const anyKind = fc.constantFrom(...KEYS, ...VALUES, fc.constant(1), fc.boolean());
const anyElements = anyKind.chain(partitionsOf);

/** What each scan gives at `i`. */
const SCANS = {
  scanLeft: (items, i) => items.slice(0, i),
  scanLeftInclusive: (items, i) => items.slice(0, i + 1),
  scanRight: (items, i) => items.slice(i + 1),
  scanRightInclusive: (items, i) => items.slice(i),
};

function reshaped(items, like) {
  const left = [...items];
  return like.map(({ length }) => left.splice(0, length));
}

describe.each(everyMode())('%s', (_, session) => {
  test.each(Object.entries(SCANS))('%s', (method, operands) =>
    check([pairsOf(KEYS, [letters])], async ([given]) => {
      const { rdd: pairs, fn, items, parts } = build(session, given);
      const [rdd, texts] = [pairs.values(), items.map(([, text]) => text)];
      const concat = fn((a, b) => a + b);
      const expected = texts.map((_, i) => operands(texts, i).join(''));
      const isLeft = method.includes('Left');

      const scanned = rdd[method]('', concat);
      expect(await scanned.collectPartitions()).toEqual(reshaped(expected, parts));
      expect(await scanned.total()).toBe(texts.join(''));
      expect(await scanned.partitionPrefixes()).toEqual(
        parts.map((_, i) =>
          SCANS[isLeft ? 'scanLeft' : 'scanRight'](reshaped(texts, parts), i).flat().join(''),
        ),
      );
      const ofValues = pairs[method.replace(/Left|Right/, '$&Values')]({
        zero: '',
        combine: concat,
      });
      expect(await ofValues.collect()).toEqual(items.map(([key], i) => [key, expected[i]]));
      expect(await ofValues.total()).toBe(texts.join(''));

      // These change their operands.
      const aggregate = isLeft
        ? fn((list, text) => (list.all.push(text), list))
        : fn((text, list) => (list.all.unshift(text), list));
      const lists = rdd[method](
        { all: [] },
        aggregate,
        fn((a, b) => (a.all.push(...b.all), a)),
      );
      expect(await lists.collect()).toEqual(texts.map((_, i) => ({ all: operands(texts, i) })));
    }),
  );

  test('windows', () =>
    check([anyElements, fc.nat(7), fc.nat(7)], async (given, before, after) => {
      const { rdd, items, parts } = build(session, given);
      const starting = (size) => items.map((_, i) => items.slice(i, i + size));
      const whole = (size) => starting(size).filter(({ length }) => length === size);
      const at = (...offsets) => items.map((_, i) => offsets.map((offset) => items[i + offset]));
      expect(await rdd.sliding(after + 1).collect()).toEqual(whole(after + 1));
      expect(await rdd.sliding(after + 1, { includePartial: true }).collect()).toEqual(
        starting(after + 1),
      );
      expect(await rdd.sliding2().collect()).toEqual(whole(2));
      expect(await rdd.sliding3().collect()).toEqual(whole(3));
      expect(await rdd.sliding2('pad').collect()).toEqual(
        starting(2).map((two) => [...two, 'pad'].slice(0, 2)),
      );
      expect(await rdd.sliding2Next().collect()).toEqual(at(0, 1));
      expect(await rdd.sliding2Prev().collect()).toEqual(at(-1, 0));
      expect(await rdd.sliding3Opt().collect()).toEqual(at(-1, 0, 1));
      expect(await rdd.sliding3Next().collect()).toEqual(at(0, 1, 2));
      const windows = items.map((elem, i) => ({
        prev: items.slice(Math.max(i - before, 0), i),
        elem,
        next: items.slice(i + 1, i + 1 + after),
      }));
      expect(await rdd.window(before, after).collectPartitions()).toEqual(reshaped(windows, parts));
    }));

  test('positions, shifts and runs', () =>
    check([anyElements, fc.nat(4)], async (given, count) => {
      const { rdd, items, parts } = build(session, given);
      expect(await rdd.zipWithIndex().collect()).toEqual(items.map((item, i) => [item, i]));
      const received = (i) => parts[i + 1]?.slice(0, count) ?? [];
      expect(await rdd.copyLeft(count).collectPartitions()).toEqual(
        parts.map((part, i) => [...part, ...received(i)]),
      );
      expect(await rdd.shiftLeft(count).collectPartitions()).toEqual(
        parts.map((part, i) => [...part.slice(i && count), ...received(i)]),
      );
      expect(await rdd.reverse({ preservePartitioning: true }).collectPartitions()).toEqual(
        parts.map((part) => part.toReversed()).reverse(),
      );
      const edge = (i) => Math.floor((i * items.length) / parts.length);
      expect(await rdd.reverse().collectPartitions()).toEqual(
        parts.map((_, i) => items.toReversed().slice(edge(i), edge(i + 1))),
      );
      const runs = [];
      for (const item of items) {
        if (runs.length > 0 && id(runs.at(-1)[0]) === id(item)) runs.at(-1)[1]++;
        else runs.push([item, 1]);
      }
      expect(await rdd.runLengthEncode().collect()).toEqual(runs);
      expect(await rdd.batch(count + 1).collectPartitions()).toEqual(parts);
      const twice = rdd.union(rdd.sliding2());
      const sizes = [items.length + Math.max(items.length - 1, 0), items.length];
      expect(await session.sizes([twice, rdd])).toEqual(sizes);
      expect([await twice.size(), await session.total([twice, rdd])]).toEqual([
        sizes[0],
        sizes[0] + sizes[1],
      ]);
    }));

  test('comparisons', () =>
    check([pairsOf(KEYS, [fc.nat(1)], 2)], async (given) => {
      const [a, b] = given.map((side) => build(session, side));
      const rows = groups([...a.items, ...b.items].map((item) => [item, 0])).map(([item]) => {
        const [as, bs] = [a, b].map(({ items }) =>
          [...items.keys()].filter((i) => id(items[i]) === id(item)),
        );
        const both = Math.min(as.length, bs.length);
        const eq = as.filter((i) => bs.includes(i)).length;
        return {
          item,
          both,
          eq,
          reordered: both - eq,
          onlyA: as.length - both,
          onlyB: bs.length - both,
        };
      });
      const sum = (name, among = rows) => among.reduce((total, row) => total + row[name], 0);
      const expectListed = async (rdd, name, among = rows) =>
        expect(bag(await rdd.collect())).toEqual(
          bag(among.filter((row) => row[name]).map((row) => [row.item, row[name]])),
        );
      const only = { onlyA: sum('onlyA'), onlyB: sum('onlyB') };

      const unordered = a.rdd.unorderedCmp(b.rdd);
      expect(await unordered.stats()).toEqual({ both: sum('both'), ...only });
      await expectListed(unordered.aOnly, 'onlyA');
      await expectListed(unordered.bOnly, 'onlyB');
      const ordered = a.rdd.orderedCmp(b.rdd);
      expect(await ordered.stats()).toEqual({
        eq: sum('eq'),
        reordered: sum('reordered'),
        ...only,
      });
      await expectListed(ordered.reordered, 'reordered');
      const [shared, alone] = [rows.filter(({ both }) => both), rows.filter(({ both }) => !both)];
      const keyed = a.rdd.compareByKey(b.rdd);
      expect(await keyed.stats()).toEqual({
        eq: sum('both'),
        extraA: sum('onlyA', shared),
        extraB: sum('onlyB', shared),
        onlyA: sum('onlyA', alone),
        onlyB: sum('onlyB', alone),
      });
      await expectListed(keyed.aOnly, 'onlyA', alone);
      await expectListed(keyed.bExtra, 'onlyB', shared);

      const reversed = session.parallelize(a.items.toReversed(), 2);
      expect(await a.rdd.isEqual(reversed.reverse())).toBe(true);
      expect(await a.rdd.isEqual(reversed)).toBe(id(a.items) === id(a.items.toReversed()));
      expect(await a.rdd.sameElements(reversed)).toBe(true);
      expect(await a.rdd.sameElements(b.rdd)).toBe(only.onlyA + only.onlyB === 0);
    }));

  test('prefixSum2D', () =>
    check(
      [partitionsOf(fc.tuple(fc.tuple(fc.constantFrom(0, 1, 2, 5, 9), fc.nat(4)), fc.nat(9)))],
      async (given) => {
        const { rdd, items } = build(session, given);
        const [maxRow, maxCol] = [0, 1].map((axis) =>
          Math.max(-1, ...items.map(([cell]) => cell[axis])),
        );
        const sum = (values) => values.reduce((a, b) => a + b, 0);
        const cdf = [];
        for (let row = maxRow; row >= 0; row--) {
          for (let col = maxCol; col >= 0; col--) {
            cdf.push([
              [row, col],
              sum(items.map(([[r, c], value]) => (r >= row && c >= col ? value : 0))),
            ]);
          }
        }
        const grid = rdd.prefixSum2D();
        expect([await grid.maxRow(), await grid.maxCol(), await grid.cdf.collect()]).toEqual([
          maxRow,
          maxCol,
          cdf,
        ]);
        expect(bag(await grid.pdf.collect())).toEqual(
          bag(groups(items).map(([cell, values]) => [cell, sum(values)])),
        );
      },
    ));
});
