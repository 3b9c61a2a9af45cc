/** Faults that users have met in similar tools. */
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { $, portable, types } from '../../dist/src/index.js';
import { everyMode, newFolder, openSession, shown } from '../support/sessions.js';

function fileWith(text: string, name = 'data.csv', folder = newFolder()) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const sizes = (groups) =>
  groups.flatMapSortedGroups((key, rows) => [[key, [...rows].length]]).collect();
const inOrder = (dataset, column) =>
  dataset
    .groupByKeySorted(() => 0)((row) => row[column])
    .flatMapSortedGroups((_, rows) => Array.from(rows, (row) => row[column]))
    .collect();

describe.each(everyMode())('%s', (_, session) => {
  test('ids that differ past 2^53 stay apart, and keep their digits', async () => {
    const text = 'id\n9007199254740993\n9007199254740992\n';
    const ids = session.read.csv(fileWith(text));
    expect((await sizes(ids.groupBySorted('id')())).sort()).toEqual([
      [9007199254740992n, 1],
      [9007199254740993n, 1],
    ]);
    const out = join(newFolder(), 'out.csv');
    await ids.write.csv(out);
    expect(readFileSync(out, 'utf8')).toBe(text);
  });

  test('null sorts first and NaN last', async () => {
    const rows = session.createDataset([3, NaN, 1, null, Infinity].map((x) => ({ x })));
    expect(await inOrder(rows, 'x')).toEqual([null, 1, 3, Infinity, NaN]);
  });

  test('null never becomes 0', async () => {
    const keys = session.createDataset([0, null, 0], { schema: z.int32().nullable() });
    expect(new Map(await sizes(keys.groupBySorted('value')()))).toEqual(
      new Map([
        [null, 1],
        [0, 2],
      ]),
    );
  });

  test('columns that are always null, or appear late, are kept', async () => {
    const rows = [{ a: null, b: null }, ...Array(50).fill({ a: 1, b: null }), { a: 2, late: 'x' }];
    const read = await session.createDataset(rows).collect();
    expect(read[0]).toEqual({ a: null, b: null, late: null });
    expect(read.at(-1)).toEqual({ a: 2, b: null, late: 'x' });
  });

  test('keys of several columns are never joined as text', async () => {
    const keys = [
      ['a_b', 'c'],
      ['a', 'b_c'],
      [null, 'x'],
      ['null', 'x'],
      ['', 'x'],
    ];
    expect(await sizes(session.createDataset(keys).groupBySorted('_1', '_2')())).toHaveLength(5);
  });

  test('two Dates of one time are one key', async () => {
    const groups = session.range(2).groupByKeySorted(() => new Date(5))((row) => row.id);
    expect(await sizes(groups)).toEqual([[new Date(5), 2]]);
  });

  test('strings go by code point, in sorts and in comparisons', async () => {
    const rows = session.createDataset(['\u{1F600}', '\uFF61', 'b'].map((s) => ({ s })));
    expect(await inOrder(rows, 's')).toEqual(['b', '\uFF61', '\u{1F600}']);
    expect(await rows.filter($('s').gt('\uFF61')).collect()).toEqual([{ s: '\u{1F600}' }]);
  });

  test('a later Arrow batch may replace the dictionary, and strings may be views', async () => {
    const [first, second] = [
      ['a', 'b'],
      ['c', 'a'],
    ].map((s) => arrow.tableFromArrays({ s }).batches[0]);
    const long = 'longer than twelve bytes';
    const views = new arrow.Table({
      s: arrow.vectorFromArray(['d', null, long], new arrow.Utf8View()),
    });
    const strings = await session
      .fromArrow([first, second, views])
      .map(({ s }) => s)
      .collect();
    expect(strings).toEqual(['a', 'b', 'c', 'a', 'd', null, long]);
  });

  test.each([
    [arrow.TimestampSecond, '1969-12-31 23:59:59', -1000],
    [arrow.TimestampMillisecond, '1969-12-31 23:59:59.999', -1],
    [arrow.TimestampMicrosecond, '1969-12-31 23:59:59.999999', -1],
    [arrow.TimestampNanosecond, '1969-12-31 23:59:59.999999999', -1],
  ])('one tick before 1970 survives a sort and a file (%#)', async (Type, text, ms) => {
    const t = arrow.makeVector(arrow.makeData({ type: new Type(), data: BigInt64Array.of(-1n) }));
    const path = join(newFolder(), 't.parquet');
    await session.fromArrow(new arrow.Table({ t })).sortWithinPartitions('t').write.parquet(path);
    const read = session.read.parquet(path);
    expect(await shown(read, { truncate: false })).toContain(`|${text}|`);
    expect(await read.select('t', $('t').cast('date').as('day')).collect()).toEqual([
      { t: new Date(ms), day: new Date('1969-12-31') },
    ]);
  });

  test('a CSV column takes the type that fits all its rows', async () => {
    const lines = Array.from({ length: 2000 }, (_, i) => `${i},${i},06075,NA,NA`);
    const path = fileWith(
      `\uFEFF"Variable 1",a.b,zip,n,country\n${lines.join('\n')}\n1.5,x,10001,7,US\n`,
    );
    const rows = await session.read
      .csv(path)
      .filter($('Variable 1').eq(1.5).or($('a.b').eq('1')))
      .collect();
    expect(rows).toEqual([
      { 'Variable 1': 1, 'a.b': '1', zip: '06075', n: null, country: 'NA' },
      { 'Variable 1': 1.5, 'a.b': 'x', zip: '10001', n: 7, country: 'US' },
    ]);
    expect(await session.read.csv(path, { schema: z.object({ zip: z.int32() }) }).first()).toEqual({
      zip: 6075,
    });
  });

  test('awkward column names are ordinary own properties', async () => {
    const names = [
      'size',
      'constructor',
      'toJSON',
      'then',
      '__proto__',
      'a"b\'`${c}`\\',
      '*/\n//',
      'key',
      'order',
    ];
    const row = Object.fromEntries(names.map((name, i) => [name, i]));
    const echo = portable((_key, rows) => rows);
    const rows = session.createDataset([row]);
    const paths = ['out.csv', 'out.parquet'].map((name) => join(newFolder(), name));
    await rows
      .groupBySorted('__proto__')($('then').plus(1))
      .flatMapSortedGroups(echo)
      .write.csv(paths[0]);
    await rows
      .groupByKeySorted((r) => r.size)((r) => r.key)
      .flatMapSortedGroups(echo)
      .write.parquet(paths[1]);
    for (const read of [session.read.csv(paths[0]), session.read.parquet(paths[1])]) {
      const back = await read.first();
      expect(Object.entries(back)).toEqual(Object.entries(row));
      expect(Object.getPrototypeOf(back)).toBe(Object.prototype);
    }
  });

  test('with no rows the schema survives, and the function is never called', async () => {
    const schema = z.object({ id: z.int32(), day: types.date() });
    const none = session
      .createDataset([], { schema })
      .groupBySorted('id')('day')
      .flatMapSortedGroups(() => expect.unreachable(), { schema });
    const folder = newFolder();
    await none.write.parquet(join(folder, 'none.parquet'));
    await none.write.csv(join(folder, 'none.csv'));
    expect(await session.read.parquet(join(folder, 'none.parquet')).schema()).toEqual(
      await none.schema(),
    );
    expect(await session.read.csv(join(folder, 'none.csv'), { schema }).count()).toBe(0);
    expect(
      (await session.fromArrow(await none.toArrow()).schema()).map(({ type }) => type),
    ).toEqual(['int', 'date']);
  });

  test('with no rows and no schema, later steps still plan', async () => {
    const none = session.range(0).map(({ id }) => ({ a: id }));
    expect(await sizes(none.filter($('a').gt(1)).groupBySorted('a')('a'))).toEqual([]);
  });

  test('an empty first file does not hide the others', async () => {
    const folder = newFolder();
    fileWith('', 'a.csv', folder);
    fileWith('x\n1\n', 'b.csv', folder);
    expect(await session.read.csv(folder).collect()).toEqual([{ x: 1 }]);
  });

  test('a table from another copy of apache-arrow is accepted', async () => {
    const other = createRequire(import.meta.url)('apache-arrow');
    expect(other.Table).not.toBe(arrow.Table);
    const table = other.tableFromArrays({ x: Int32Array.of(1, 2) });
    expect(await session.fromArrow(table).collect()).toEqual([{ x: 1 }, { x: 2 }]);
  });

  test('groups after one that yields nothing still run', async () => {
    const odd = session
      .range(40)
      .groupBySorted('id')()
      .flatMapSortedGroups((id) => (id % 2 ? [id] : []));
    expect(await odd.count()).toBe(20);
  });

  test('a cogroup of sides partitioned by (day, id) and (id, day) loses no match', async () => {
    const rows = session.range(60).withColumn('day', $('id').mod(7));
    const [left, right] = [rows.repartition(4, 'day', 'id'), rows.repartition(4, 'id', 'day')].map(
      (side) => side.cache().groupBySorted('day', 'id')(),
    );
    const met = await left
      .cogroupSorted([right], (_key, a, b) => [[...a].length + [...b].length])
      .collect();
    expect(met).toEqual(Array(60).fill(2));
  });

  test('a column named like a hidden key does not clash with it', async () => {
    const row = { id: 1, '(id + 1)': 'mine' };
    const echoed = session
      .createDataset([row])
      .groupBySorted($('id').plus(1))()
      .flatMapSortedGroups((key, rows) => [[key, ...rows]]);
    expect(await echoed.collect()).toEqual([[2, row]]);
  });
});

test('a repeated hour shows in the time zone of the session', async () => {
  const times = ['2024-11-03T05:30Z', '2024-11-03T06:30Z'].map((text) => new Date(text));
  const table = await shown(openSession({ timeZone: 'America/New_York' }).createDataset(times));
  expect(table.match(/2024-11-03 01:30:00/g)).toHaveLength(2);
});

test('a million rows fit in one key, one result or one list of candidates', async () => {
  const ids = openSession().range(1e6);
  const all = ids
    .groupBySorted($('id').times(0))($('id').desc())
    .flatMapSortedGroups((_, rows) => Array.from(rows, ({ id }) => id));
  const values = await all.collect();
  expect([values.length, values[0]]).toEqual([1e6, 999_999]);
  expect(await ids.filter($('id').times(2).isIn(values)).count()).toBe(500_000);
});

describe('a sort of 20 times the memory limit', () => {
  const LIMIT = 4 * 1024 * 1024;
  const ROWS = (20 * LIMIT) / 16;
  const session = openSession({ memoryLimit: LIMIT });
  const sorted = session
    .range(ROWS)
    .withColumn('t', $('id').times(7919).mod(ROWS))
    .repartition(1)
    .sortWithinPartitions('t');

  test('spills near its raw size, and stays within the limit', async () => {
    const { spilledBytes, peakMemoryBytes } = await sorted.profile();
    expect(spilledBytes / (20 * LIMIT)).toBeGreaterThan(0.9);
    expect(spilledBytes / (20 * LIMIT)).toBeLessThan(1.3);
    expect(peakMemoryBytes).toBeLessThan(LIMIT * 1.25);
    expect(session.tempFiles()).toEqual([]);
  });

  test('leaves nothing behind when stopped early', async () => {
    for await (const { t } of sorted) {
      expect(t).toBe(0);
      expect(session.tempFiles().length).toBeGreaterThan(0);
      break;
    }
    expect(session.tempFiles()).toEqual([]);
  });
});
