import { copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, portable, Window } from '../../dist/src/index.js';
import { byN, filesUnder, newTarget, tree } from '../support/folders.js';
import { groupsOf, stableSort } from '../support/model.js';
import { sql } from '../support/parquet-oracle.js';
import { everyMode, MODES, openSession, rejection } from '../support/sessions.js';
import { check, flatTypes, named, tableOf } from '../support/tables.js';

const byFirstRow = (groups) => groups.toSorted((a, b) => a[0].n - b[0].n);
const columnOf = ({ name, descending, nullsFirst }) =>
  $(name)[descending ? 'desc' : 'asc']({ nulls: nullsFirst ? 'first' : 'last' });
const whole = portable((_, rows) => [{ rows: [...rows] }]);
const groupsIn = (dataset, keys, order) =>
  dataset
    .groupBySorted(...keys)(...order)
    .flatMapSortedGroups(whole);
const collectGroups = async (groups) =>
  byFirstRow((await groups.collect()).map(({ rows }) => rows));

async function costOf(dataset) {
  const { shuffles, sorts } = await dataset.profile();
  return { shuffles, sorts };
}
const FREE = { shuffles: 0, sorts: 0 };

const direction = fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() });
const cases = fc
  .tuple(
    fc.array(flatTypes, { minLength: 1, maxLength: 2 }),
    fc.array(fc.tuple(flatTypes, direction), { maxLength: 2 }),
  )
  .chain(([keys, order]) =>
    fc.record({
      table: tableOf(
        {
          ...named('k', keys),
          ...named(
            'o',
            order.map(([type]) => type),
          ),
        },
        50,
      ),
      keys: fc.constant(keys.map((_, i) => `k${i}`)),
      order: fc.constant(
        order.map(([{ isDecimal }, how], i) => ({ name: `o${i}`, isDecimal, ...how })),
      ),
      used: fc.nat(order.length),
      buckets: fc.integer({ min: 1, max: 4 }),
      writes: fc.integer({ min: 1, max: 7 }),
    }),
  );

test.each(everyMode())('%s: appended layouts give the groups of a stable sort', (_, session) =>
  check(
    fc.asyncProperty(
      cases,
      async ({ table: { rows, schema }, keys, order, used, buckets, writes }) => {
        const path = newTarget();
        for (let i = 0; i < writes; i++) {
          const layout = i === 0 && { bucketBy: keys, sortBy: order.map(columnOf), buckets };
          const share = rows.filter(({ n }) => n % writes === i);
          await session
            .createDataset(share, { schema })
            .write.parquet(path, { mode: 'append', ...layout });
        }
        const stored = session.read.parquet(path);
        const inFileOrder = await stored.collect();
        expect(byN(inFileOrder)).toEqual(rows);
        const wanted = order.slice(0, used);
        const groups = groupsIn(stored, keys, wanted.map(columnOf));
        const expected = groupsOf(stableSort(inFileOrder, wanted), (row) =>
          keys.map((key) => row[key]),
        );
        expect(await collectGroups(groups)).toEqual(byFirstRow(expected));
        expect(await costOf(groups)).toEqual(FREE);
      },
    ),
    6,
  ),
);

const Event = z.object({ n: z.int(), k: z.int(), t: z.int(), day: z.string() });
const eventsOf = (count, first = 0) =>
  Array.from({ length: count }, (_, i) => first + i).map((n) => ({
    n,
    k: (n * 7) % 23,
    t: (n * 37) % 1009,
    day: `d${n % 2}`,
  }));
const [EVENTS, MORE] = [eventsOf(120), eventsOf(40, 120)];
const LAYOUT = { bucketBy: 'k', sortBy: 't', buckets: 4 };
const RANK = F.rowNumber().over(Window.partitionBy('k').orderBy('t')).as('rank');
const expectedGroups = (rows, descending = false) =>
  byFirstRow(groupsOf(stableSort(rows, [{ name: 't', descending }]), ({ k }) => k));

describe.each(['in memory', 'threaded and spilled'])('%s', (mode) => {
  const session = openSession({ ...MODES[mode], broadcastBytes: 0 });
  const load = (rows) => session.createDataset(rows, { schema: Event });
  async function stored(rows, options = {}, appended?) {
    const path = newTarget();
    await load(rows).write.parquet(path, { ...LAYOUT, ...options });
    if (appended) await load(appended).write.parquet(path, { mode: 'append' });
    return session.read.parquet(path);
  }

  test('groups need no shuffle and no sort, across partition folders and row-by-row steps', async () => {
    const events = await stored(EVENTS, { partitionBy: 'day' }, MORE);
    const all = [...EVENTS, ...MORE];
    const byLambda = events.groupByKeySorted((row) => row.k)((row) => row.t);
    for (const [groups, rows] of [
      [groupsIn(events, ['k'], ['t']), all],
      [byLambda.flatMapSortedGroups((_, rows) => [{ rows: [...rows] }]), all],
      [groupsIn(events.filter($('day').eq('d1')), ['k'], ['t']), all.filter(({ n }) => n % 2)],
      [groupsIn(events.filter($('k').eq(3)), ['k'], ['t']), all.filter(({ k }) => k === 3)],
      [
        groupsIn(
          events.filter(({ n }) => n > 9),
          ['k'],
          ['t'],
        ),
        all.slice(10),
      ],
    ]) {
      expect(await collectGroups(groups)).toEqual(expectedGroups(rows));
      expect(await costOf(groups)).toEqual(FREE);
    }
  });

  test('nor do windows and aggregates', async () => {
    const events = await stored(EVENTS, {}, MORE);
    const ranked = events.select('n', RANK);
    const groups = expectedGroups([...EVENTS, ...MORE]);
    const ranks = groups.flatMap((rows) => rows.map(({ n }, i) => ({ n, rank: i + 1 })));
    expect(byN(await ranked.collect())).toEqual(byN(ranks));
    expect(await costOf(ranked)).toEqual(FREE);
    const counted = events.groupBy($('k').as('n')).agg(F.count().as('size'));
    const sizes = groups.map((rows) => ({ n: rows[0].k, size: rows.length }));
    expect(byN(await counted.collect())).toEqual(byN(sizes));
    expect(await costOf(counted)).toEqual(FREE);
  });

  test('a window after a join needs none either, be it merged or broadcast', async () => {
    const keys = EVENTS.slice(0, 23);
    const roomy = openSession(MODES[mode]);
    const paths = [newTarget(), newTarget()];
    await load(EVENTS).write.parquet(paths[0], LAYOUT);
    await load(keys).select('k').write.parquet(paths[1], { bucketBy: 'k', buckets: 4 });
    const ranks = expectedGroups(EVENTS).flatMap((rows) =>
      rows.map(({ n }, i) => ({ n, rank: i + 1 })),
    );
    for (const other of [roomy.read.parquet(paths[1]), roomy.range(23).toDF('k')]) {
      const ranked = roomy.read.parquet(paths[0]).join(other, 'k').select('n', RANK);
      expect(byN(await ranked.collect())).toEqual(byN(ranks));
      expect(await costOf(ranked)).toEqual(FREE);
    }
  });

  test('another order costs a sort, and another key a shuffle', async () => {
    const events = await stored(EVENTS);
    const backwards = groupsIn(events, ['k'], [$('t').desc()]);
    expect(await collectGroups(backwards)).toEqual(expectedGroups(EVENTS, true));
    expect(await costOf(backwards)).toEqual({ shuffles: 0, sorts: 1 });
    const byDay = groupsIn(events, ['day'], ['n']);
    expect(await collectGroups(byDay)).toEqual(groupsOf(EVENTS, ({ day }) => day));
    expect(await costOf(byDay)).toEqual({ shuffles: 1, sorts: 1 });
  });

  test.each([
    ['a like layout', () => stored(MORE), 0],
    ['another number of buckets', () => stored(MORE, { buckets: 3 }), 1],
    ['another key', () => stored(MORE, { bucketBy: 'n' }), 1],
    ['plain rows', () => load(MORE), 1],
    [
      "as many partitions by the shuffle's own hash",
      () => load(MORE).repartition(4, 'k').cache(),
      1,
    ],
  ])('a join or cogroup with %s loses no match', async (_, open, shuffles) => {
    const [left, right] = [await stored(EVENTS.slice(0, 99), {}, EVENTS.slice(99)), await open()];
    await right.count();
    const joined = left.select('k', 'n').join(right.select('k', $('n').as('m')), 'k');
    const pairs = EVENTS.flatMap(({ k, n }) =>
      MORE.filter((row) => row.k === k).map((row) => `${n} ${row.n}`),
    );
    expect((await joined.collect()).map(({ n, m }) => `${n} ${m}`).sort()).toEqual(pairs.sort());
    const cogrouped = left
      .groupBySorted('k')('t')
      .cogroupSorted([right.groupBySorted('k')('t')], (k, rows, otherRows) => {
        const others = [...otherRows];
        return [...rows].flatMap(({ n }) => others.map((row) => `${n} ${row.n}`));
      });
    expect((await cogrouped.collect()).sort()).toEqual(pairs);
    expect(await costOf(joined)).toEqual({ shuffles, sorts: 0 });
    expect(await costOf(cogrouped)).toEqual({ shuffles, sorts: shuffles });
    if (shuffles === 0) expect(await joined.explain()).toContain('Join inner merge');
  });
});

describe('a layout on disk', () => {
  const session = openSession({ ...MODES['tiny batches'], broadcastBytes: 0 });
  const write = (rows, path, options?) =>
    session.createDataset(rows, { schema: Event }).write.parquet(path, options);
  async function written(rows = EVENTS, options = {}) {
    const path = newTarget();
    await write(rows, path, { ...LAYOUT, ...options });
    return path;
  }
  const editManifest = (edit) => (path) => {
    const file = join(path, '_layout.json');
    writeFileSync(file, JSON.stringify(edit(JSON.parse(readFileSync(file, 'utf8')))));
  };
  const parts = (path) => filesUnder(path, '.parquet');

  test('is ordinary Parquet, a sorted file for each bucket', async () => {
    const path = await written(EVENTS, { buckets: 2, sortBy: ['k', $('t').desc()] });
    expect(tree(path)).toEqual([
      '_layout.json',
      'part-00000-b00000.parquet',
      'part-00000-b00001.parquet',
    ]);
    for (const file of parts(path)) {
      expect(await sql(`from '${file}'`)).toEqual(await sql(`from '${file}' order by k, t desc`));
    }
    expect(await sql(`select count(*) from '${path}/*.parquet'`)).toEqual([[120n]]);
    expect(JSON.parse(readFileSync(join(path, '_layout.json'), 'utf8'))).toMatchObject({
      version: 1,
      hash: 'murmur3_x86_32',
      buckets: 2,
      bucketBy: [{ name: 'k', encoding: 'integer' }],
      sortBy: [{ name: 't', encoding: 'integer', descending: true, nullsFirst: false }],
      files: [{ bucket: 0 }, { bucket: 1 }],
    });
  });

  test('holds when it is copied, or read by a glob', async () => {
    const copy = newTarget('day=1');
    cpSync(await written(), copy, { recursive: true });
    for (const path of [copy, join(copy, '*')]) {
      expect(await costOf(groupsIn(session.read.parquet(path), ['k'], ['t']))).toEqual(FREE);
    }
  });

  test.each([
    ['a file is added', (path) => write(MORE, join(path, 'more.parquet'))],
    ['a file is removed', (path) => rmSync(parts(path)[0])],
    ['a file is copied over another', (path) => copyFileSync(parts(path)[0], parts(path)[1])],
    [
      'a file is written again in another order',
      (path) => {
        const [file] = parts(path);
        return session.read.parquet(file).orderBy('n').write.parquet(file, { mode: 'overwrite' });
      },
    ],
    ['the version is newer', editManifest((manifest) => ({ ...manifest, version: 2 }))],
    ['the hash is another', editManifest((manifest) => ({ ...manifest, hash: 'xxh64' }))],
    ['the buckets are too few', editManifest((manifest) => ({ ...manifest, buckets: 2 }))],
    ['the manifest has another shape', editManifest(() => ({ version: 1, files: 3 }))],
    ['the manifest is cut short', (path) => writeFileSync(join(path, '_layout.json'), '{"ver')],
  ])('is sorted as usual once %s, and after a later append', async (_, change) => {
    const path = await written();
    const events = session.read.parquet(path);
    const groups = groupsIn(events, ['k'], ['t']);
    await change(path);
    expect(await collectGroups(groups)).toEqual(expectedGroups(await events.collect()));
    await write(eventsOf(9, 500), path, { mode: 'append' });
    expect(await collectGroups(groups)).toEqual(expectedGroups(await events.collect()));
    expect(await costOf(groups)).toEqual({ shuffles: 1, sorts: 1 });
  });

  test('keeps its groups, but pairs with no other, if a schema changes the type of its key', async () => {
    const schema = Event.extend({ k: z.number() });
    const asDoubles = session.read.parquet(await written(), { schema });
    expect(await collectGroups(groupsIn(asDoubles, ['k'], ['t']))).toEqual(expectedGroups(EVENTS));
    expect(await costOf(groupsIn(asDoubles, ['k'], ['t']))).toEqual(FREE);
    const doubles = newTarget();
    await session.createDataset(EVENTS, { schema }).write.parquet(doubles, LAYOUT);
    const joined = asDoubles.join(session.read.parquet(doubles), 'k', 'semi');
    expect(await joined.count()).toBe(EVENTS.length);
  });

  test('names the file and row that fail a refinement', async () => {
    const path = await written();
    const schema = Event.extend({ n: z.int().refine((n) => n !== 50) });
    const plain = await rejection(session.read.parquet(path, { schema }).collect());
    const grouped = await rejection(
      groupsIn(session.read.parquet(path, { schema }), ['k'], ['t']).collect(),
    );
    expect(plain.file).toContain(path);
    expect(grouped.message).toBe(plain.message);
  });

  test.each([{ buckets: 5 }, { bucketBy: 'n' }, { sortBy: $('t').desc() }, { partitionBy: 'day' }])(
    'refuses an append that is arranged otherwise, case %#',
    async (options) => {
      const path = await written();
      const before = tree(path);
      const error = await rejection(write(MORE, path, { mode: 'append', ...options }));
      expect(error.code).toBe('LAYOUT_MISMATCH');
      expect(tree(path)).toEqual(before);
    },
  );

  test.each([
    [3, false],
    [9, true],
  ])('merges %i appends, and spills: %s', async (appends, spills) => {
    const path = await written();
    for (let i = 0; i < appends; i++)
      await write(eventsOf(30, 120 + 30 * i), path, { mode: 'append' });
    const groups = groupsIn(openSession(MODES.spilled).read.parquet(path), ['k'], ['t']);
    expect(await collectGroups(groups)).toEqual(expectedGroups(eventsOf(120 + 30 * appends)));
    expect((await groups.profile()).spilledBytes > 0).toBe(spills);
  });

  test('is compacted to a file for each bucket by writing it back', async () => {
    const path = await written();
    await write(MORE, path, { mode: 'append' });
    expect(parts(path)).toHaveLength(8);
    const events = session.read.parquet(path);
    await events.write.parquet(path, { ...LAYOUT, mode: 'overwrite' });
    expect(parts(path)).toHaveLength(4);
    const groups = groupsIn(events, ['k'], ['t']);
    expect(await collectGroups(groups)).toEqual(expectedGroups([...EVENTS, ...MORE]));
    expect(await costOf(groups)).toEqual(FREE);
  });
});
