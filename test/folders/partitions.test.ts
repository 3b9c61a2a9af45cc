import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { $ } from '../../dist/src/index.js';
import { byN, filesUnder, folderWith, newTarget, tree } from '../support/folders.js';
import { sql } from '../support/parquet-oracle.js';
import { MODES, openSession, rejection } from '../support/sessions.js';
import { check, flatTypes, tableOf } from '../support/tables.js';

const session = openSession();
const spilling = openSession(MODES['threaded and spilled']);
const typesOf = async (dataset) =>
  (await dataset.schema()).map(({ name, type }) => `${name} ${type}`);
const SALES = [
  { n: 0, year: 2023, shop: 'north' },
  { n: 1, year: 2024, shop: 'north' },
  { n: 2, year: 2024, shop: null },
  { n: 3, year: 2023, shop: 'north' },
];

describe.each(['csv', 'json', 'parquet', 'arrow'])('%s', (format) => {
  const write = (rows, path, options) => session.createDataset(rows).write[format](path, options);
  const read = (path, options?) => session.read[format](path, options);

  test('partitionBy names folders, and a filter reads only those that it can match', async () => {
    const path = newTarget();
    await write(SALES, path, { partitionBy: ['year', $('shop')] });
    expect(tree(path)).toEqual([
      '_partitions',
      `year=2023/shop=north/part-00000.${format}`,
      `year=2024/shop=__HIVE_DEFAULT_PARTITION__/part-00000.${format}`,
      `year=2024/shop=north/part-00000.${format}`,
    ]);
    expect(byN(await read(path).collect())).toEqual(SALES);
    expect(await read(path).select('year').count()).toBe(4);
    for (const [condition, expected] of [
      [$('year').gt(2023), [1, 2]],
      [$('shop').isNull(), [2]],
      [$('shop').isIn('north', 'west').and($('year').neq(2023)), [1]],
      [$('year').eq(1999), []],
    ]) {
      const found = read(path).filter(condition);
      expect(byN(await found.collect())).toEqual(expected.map((n) => SALES[n]));
      expect((await found.profile()).rowsRead).toBe(expected.length);
    }
  });

  test('an append keeps to the partitions, and an overwrite replaces all of them', async () => {
    const path = newTarget();
    await write(SALES.slice(0, 2), path, { partitionBy: 'year' });
    await write(SALES.slice(2), path, { mode: 'append' });
    expect(tree(path)).toContain(`year=2023/part-00001.${format}`);
    expect((await read(path).collect()).map(({ n }) => n)).toEqual([0, 3, 1, 2]);
    const error = await rejection(write(SALES, path, { mode: 'append', partitionBy: 'shop' }));
    expect(error.code).toBe('LAYOUT_MISMATCH');
    await write([SALES[0]], path, { mode: 'overwrite', partitionBy: 'shop' });
    expect(tree(path)).toEqual(['_partitions', `shop=north/part-00000.${format}`]);
  });

  test('with no rows the columns survive, and rows can be appended', async () => {
    const path = newTarget();
    const schema = z.object({ n: z.int(), k: z.int32() });
    await session.createDataset([], { schema }).write[format](path, { partitionBy: 'k' });
    expect(await read(path, { schema }).collect()).toEqual([]);
    expect((await typesOf(read(path))).at(-1)).toBe('k int');
    await write([{ n: 1, k: 2 }], path, { mode: 'append' });
    expect(await read(path, { schema }).collect()).toEqual([{ n: 1, k: 2 }]);
  });

  test('a partitioned write of sorted rows that spills keeps the order in each file', async () => {
    const path = newTarget();
    const sorted = spilling.range(300).withColumn('k', $('id').mod(3)).orderBy($('id').desc());
    await sorted.write[format](path, { partitionBy: 'k' });
    const files = filesUnder(path, format);
    expect(files).toHaveLength(3);
    for (const [k, file] of files.entries()) {
      const expected = Array.from({ length: 100 }, (_, i) => ({ id: 297 + k - 3 * i }));
      expect(await read(file).collect()).toEqual(expected);
    }
  });

  test('sortBy orders a file, or each partition', async () => {
    const [file, folder] = [newTarget(`out.${format}`), newTarget()];
    await write(SALES, file, { sortBy: [$('year').desc(), 'shop'] });
    expect((await read(file).collect()).map(({ n }) => n)).toEqual([2, 1, 0, 3]);
    await write(SALES, folder, { partitionBy: 'year', sortBy: $('n').desc() });
    expect((await read(folder).collect()).map(({ n }) => n)).toEqual([3, 0, 2, 1]);
  });
});

test('text is partitioned too, and compressed parts can be appended to and overwritten', async () => {
  const path = newTarget();
  const rows = [
    { value: 'a', k: 1 },
    { value: 'b', k: 2 },
  ];
  for (const mode of ['error', 'overwrite', 'append']) {
    await session
      .createDataset(rows)
      .write.text(path, { mode, partitionBy: 'k', compression: 'gzip' });
  }
  expect(tree(path)).toContain('k=2/part-00001.txt.gz');
  expect(await session.read.text(path).filter($('k').eq(2)).collect()).toEqual([rows[1], rows[1]]);
});

test('no value or name leaves the folder, and DuckDB reads the same values', async () => {
  const values = ['..', '../../x', '/etc', 'a\\b', 'a=b', '%2F', 'a\nb', 'é😀', ' ', '*', 'end.'];
  const rows = [...values, 'null', '__HIVE_DEFAULT_PARTITION__', '', '007', null].map((k, n) => ({
    n,
    k,
  }));
  const path = newTarget();
  await session.createDataset(rows).write.parquet(path, { partitionBy: 'k' });
  expect(readdirSync(dirname(path))).toEqual(['out']);
  expect(new Set(filesUnder(path, '.parquet').map((file) => dirname(dirname(file))))).toEqual(
    new Set([path]),
  );
  expect(byN(await session.read.parquet(path).collect())).toEqual(rows);
  expect(await sql(`select k from '${path}/*/*.parquet' order by n`)).toEqual(
    rows.map(({ k }) => [k]),
  );

  for (const name of ['../up', '.hidden', '_1', 'a=b', '__proto__']) {
    const row = { n: 1, [name]: 'x' };
    await session
      .createDataset([row])
      .write.parquet(path, { partitionBy: name, mode: 'overwrite' });
    expect(await session.read.parquet(path).collect()).toEqual([row]);
    expect(readdirSync(dirname(path))).toEqual(['out']);
  }
});

test('partition columns of every type come back as they were', () =>
  check(
    fc.asyncProperty(
      flatTypes.filter(({ name }) => !name.startsWith('binary')).chain((k) => tableOf({ k }, 12)),
      async ({ rows, schema }) => {
        const path = newTarget();
        const given = spilling.createDataset(rows, { schema });
        await given.write.parquet(path, { partitionBy: 'k' });
        // Zero and negative zero are one key, and so one folder.
        const expected = rows.map(({ n, k }) => ({ n, k: k === 0 ? 0 : k }));
        expect(byN(await session.read.parquet(path).collect())).toEqual(expected);
        expect(byN(await spilling.read.parquet(path, { schema }).collect())).toEqual(expected);
        expect(await typesOf(session.read.parquet(path))).toEqual(await typesOf(given));
      },
    ),
    30,
  ));

test("DuckDB's partitions are read, with types from their names", async () => {
  const path = newTarget();
  const select = `select * from (values (0, 7, date '2024-02-29', 'a b/c', true), (1, null, null, null, false)) t(n, i, d, s, b)`;
  await sql(`copy (${select}) to '${path}' (format parquet, partition_by (i, d, s, b))`);
  expect(byN(await session.read.parquet(path).collect())).toEqual([
    { n: 0, i: 7, d: new Date('2024-02-29'), s: 'a b/c', b: true },
    { n: 1, i: null, d: null, s: null, b: false },
  ]);
});

describe('folders made by hand', () => {
  const root = folderWith({
    'run=9/year=2023/zip=06075/a.csv': 'n\n0\n',
    'run=9/year=2024/zip=10001/a.csv': 'n,extra\n1,x\n',
    'run=9/year=2024/zip=10001/.a.csv.crc': 'junk',
    'run=9/year=2024/zip=10001/_a=b.csv': 'junk',
    'run=9/_SUCCESS': '',
  });
  const table = join(root, 'run=9');
  const first = async (path, options?) => session.read.csv(path, options).first();

  test('only folders below the path give columns, and leading zeros stay text', async () => {
    expect(await first(table)).toEqual({ n: 0, extra: null, year: 2023, zip: '06075' });
    expect(await first(join(table, '*'))).toEqual(await first(table));
    expect(await first(join(table, '**/a.csv'))).toEqual(await first(table));
    expect(await first(join(table, 'year=2023'))).toEqual({ n: 0, zip: '06075' });
    expect(await first(join(table, 'year=2023/zip=06075/a.csv'))).toEqual({ n: 0 });
  });

  test('a schema gives the types, and may ask for a folder above the path', async () => {
    const schema = z.object({ run: z.int32(), year: z.string(), n: z.int() });
    expect(await first(table, { schema })).toEqual({ run: 9, year: '2023', n: 0 });
    const error = await rejection(
      first(table, { schema: z.object({ n: z.int(), zip: z.boolean() }) }),
    );
    expect(error).toMatchObject({ code: 'SCHEMA_MISMATCH', column: 'zip', value: '06075' });
  });

  test("a file's own column wins, and a file outside the partitions has null", async () => {
    const path = folderWith({
      'a.csv': 'n\n0\n',
      'k=1/a.csv': 'n,k\n1,5\n',
      'k=2/a.csv': 'n\n2\n',
    });
    const rows = session.read.csv(path);
    expect((await rows.collect()).map(({ k }) => k)).toEqual([null, 5, 2]);
    expect(await rows.filter($('k').eq(5)).collect()).toEqual([{ n: 1, k: 5 }]);
    expect(await rows.filter($('k').isNull()).collect()).toEqual([{ n: 0, k: null }]);
  });

  test.each([
    ['folders', { 'k=1/a.csv': 'n,s\n1,a\nx,b\n' }],
    ['files', { 'k=9/a.csv': 'n,k\n1,1\nx,1\n' }],
    ['both', { 'k=9/a.csv': 'n,k\n1,1\n', 'k=2/a.csv': 'n,s\nx,b\n' }],
  ])('a key in %s takes a given type, and a bad row is reported once', async (_, files) => {
    const schema = z.object({ n: z.int(), k: z.string() });
    for (const typed of [{ schema }, { columnTypes: { n: 'int', k: 'string' } }]) {
      const bad = [];
      const rows = session.read.csv(folderWith(files), {
        ...typed,
        onBadRow: (error) => bad.push(error),
      });
      expect(await rows.select('n', 'k').collect()).toEqual([{ n: 1, k: '1' }]);
      expect(bad).toHaveLength(1);
    }
  });

  test('a recorded type gives way to a name that does not fit it', async () => {
    const path = newTarget();
    await session.createDataset([{ n: 0, k: '1' }]).write.csv(path, { partitionBy: 'k' });
    expect(JSON.parse(readFileSync(join(path, '_partitions'), 'utf8'))).toEqual({
      version: 1,
      columns: [{ name: 'k', type: 'string' }],
    });
    expect(await first(path)).toEqual({ n: 0, k: '1' });
    rmSync(join(path, '_partitions'));
    expect(await first(path)).toEqual({ n: 0, k: 1 });
    await session
      .createDataset([{ n: 1, k: 2 }])
      .write.csv(path, { partitionBy: 'k', mode: 'append' });
    folderWith({ 'k=other/a.csv': 'n\n2\n' }, path);
    expect((await session.read.csv(path).collect()).map(({ k }) => k)).toEqual(['1', '2', 'other']);
  });
});

test.each([
  [{ partitionBy: 'shoq' }, 'did you mean "shop"'],
  [{ partitionBy: 'list' }, 'partitionBy cannot take column "list"'],
  [{ bucketBy: 'list' }, 'bucketBy cannot take column "list"'],
  [{ partitionBy: $('n').plus(1) }, 'not expressions'],
  [{ partitionBy: 3 }, "a column or a column's name"],
  [{ partitionBy: 'n', bucketBy: 'n' }, '"n" twice'],
  [{ partitionBy: 'long' }, 'longer than 255 bytes'],
  [{ buckets: 4 }, 'buckets needs bucketBy'],
  [{ bucketBy: 'n', buckets: 0 }, 'buckets'],
  [{ partitionBy: 'n' }, 'is one file', 'out.parquet'],
])('%o is refused, and leaves nothing', async (options, message, name = 'out') => {
  const path = newTarget(name);
  const rows = session.createDataset([{ n: 1, shop: 'a', list: [1], long: 'x'.repeat(300) }]);
  expect((await rejection(rows.write.parquet(path, options))).message).toContain(message);
  expect(readdirSync(dirname(path))).toEqual([]);
});
