import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readBigInt } from '../../exec/columns/wide.js';
import * as T from '../../planner/types/data-type.js';
import { duckRows, duckWrite, newPath, sql } from '../support/parquet-oracle.js';
import { readRows, type Row, scan, writeRows } from '../support/columnar.js';
import { typedTables } from '../support/typed-tables.js';

const TINY = { batchRows: 3, batchBytes: 40, chunkBytes: 200 };

test('any table survives our writer and DuckDB, in every pairing', async () => {
  const property = fc.asyncProperty(
    typedTables,
    fc.constantFrom({}, TINY),
    fc.constantFrom({}, TINY),
    fc.constantFrom('snappy', 'gzip', 'none'),
    fc.constantFrom('v1', 'v2'),
    async ({ fields, rows }, writing, reading, compression, version) => {
      const ours = writeRows(newPath(), fields, rows, { ...writing, compression });
      expect((await scan(ours)).fields).toEqual(fields);
      expect(await readRows(ours, reading)).toEqual(rows);
      expect(await duckRows(ours, fields)).toEqual(rows);
      const theirs = await duckWrite(`from '${ours}'`, `parquet_version ${version}`);
      expect(await readRows(theirs, { ...reading, schema: fields })).toEqual(rows);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

describe('files from DuckDB', () => {
  const query = `
    select (i * 7919 % 1000 - 500)::int as small, hash(i) as u64, (hash(i) >> 32)::uinteger as u32,
      (i % 256)::utinyint as u8, (i * 13 % 65536)::usmallint as u16,
      (hash(i) >> 1)::bigint * (i % 3 - 1) as wide, if(i % 5 = 0, null, sin(i)) as wave,
      'k' || i % 7 as key, if(i % 11 = 0, null, repeat('é', i % 9) || i) as text,
      md5(i::text)::uuid as id, (['a', 'b'][i % 2 + 1])::enum('a', 'b') as choice,
      make_timestamp(i * 999_983_001 - 1e12::bigint) as us,
      make_timestamp_ns(i * 999_983_001 - 1e12::bigint) as ns,
      epoch_ms(i * 1001 - 99999)::timestamp_ms as ms,
      if(i % 13 = 0, null, range(i % 4)) as list, i % 3 = 0 as flag
    from range(2500) t(i)`;

  test.each([
    ['snappy', 'v1'],
    ['zstd', 'v2'],
    ['gzip', 'v2'],
    ['brotli', 'v1'],
    ['lz4_raw', 'v2'],
    ['uncompressed', 'v1'],
  ])('%s, %s', async (codec, version) => {
    const options = `compression ${codec}, parquet_version ${version}, row_group_size 2048`;
    const path = await duckWrite(query, options);
    const { fields } = await scan(path);
    expect(await readRows(path, { batchRows: 333 })).toEqual(await duckRows(path, fields));
  });
});

describe('our files', () => {
  test.each(['snappy', 'gzip', 'none'] as const)('many pages, with %s', async (compression) => {
    const fields = [T.field('text', T.STRING), T.field('list', T.listOf(T.FLOAT64))];
    const rows = Array.from({ length: 6000 }, (_, i) => ({
      text: i % 100 < 30 ? null : String(Math.sin(i)).repeat(i % 20),
      list: Array.from({ length: i % 19 }, (_, j) => (j === 17 ? null : i / (j + 1))),
    }));
    const path = writeRows(newPath(), fields, rows, { compression });
    expect(JSON.stringify(await duckRows(path, fields))).toBe(JSON.stringify(rows));
    expect(JSON.stringify(await readRows(path))).toBe(JSON.stringify(rows));
  });

  const encodingsOf = async (path: string): Promise<unknown[]> =>
    (await sql(`select encodings from parquet_metadata('${path}')`)).flat();
  const INDEXED = 'PLAIN, RLE, RLE_DICTIONARY';

  test('tables of any type with repeated rows get dictionaries, and survive', async () => {
    let indexed = 0;
    const property = fc.asyncProperty(typedTables, async ({ fields, rows: distinct }) => {
      // Scattered rows are packed, and the last makes a run.
      const rows = Array.from(
        { length: distinct.length && 70 },
        (_, i) => distinct[(Math.min(i, 45) ** 2 % 7) % distinct.length],
      );
      const path = writeRows(newPath(), fields, rows, { batchRows: 9 });
      if ((await encodingsOf(path)).includes(INDEXED)) indexed++;
      expect(await duckRows(path, fields)).toEqual(rows);
      expect(await readRows(path)).toEqual(rows);
    });
    await fc.assert(property, { seed: 2, numRuns: 25 });
    expect(indexed).toBeGreaterThan(15);
  });

  test('a dictionary is kept only where it pays, and may fill up', async () => {
    const length = 14_000;
    const rows = Array.from({ length }, (_, i) => ({
      unique: i,
      zeros: [0, -0, NaN, null][i % 4],
      wide: i >> 5,
      filling: i < 9000 ? 'same' : String(i).padEnd(300, '.'),
    }));
    const types = { unique: T.INT32, zeros: T.FLOAT64, wide: T.INT64, filling: T.STRING };
    const fields = Object.entries(types).map(([name, type]) => T.field(name, type));
    const path = writeRows(newPath(), fields, rows, { batchRows: 1000 });
    expect(await encodingsOf(path)).toEqual(['PLAIN, RLE', INDEXED, INDEXED, INDEXED]);
    expect(isDeepStrictEqual(await duckRows(path, fields), rows)).toBe(true);
    expect(isDeepStrictEqual(await readRows(path), rows)).toBe(true);
    const bounds = `select stats_min_value[:5], stats_max_value[:5] from parquet_metadata('${path}')`;
    expect((await sql(bounds)).slice(2)).toEqual([
      ['0', '437'],
      ['10000', 'same'],
    ]);
  });

  test('null columns and nanoseconds', async () => {
    const fields = [
      T.field('n', T.NULL),
      T.field('l', T.listOf(T.NULL)),
      T.field('t', T.TIMESTAMP_NS),
    ];
    const rows = [{ n: null, l: [null], t: new Date(-1) }];
    const path = writeRows(newPath(), fields, rows);
    expect((await scan(path)).fields).toEqual(fields);
    expect(await readRows(path)).toEqual(rows);
    expect(await duckRows(path, fields)).toEqual(rows);
  });

  test.each<[string, T.DataType, unknown[], unknown[]]>([
    ['nulls', T.INT8, [3, null, -4, null], ['-4', '3', 2n]],
    ['64 bits', T.BIGINT, [2n ** 31n, 1n, -1n, 2n ** 31n + 1n], ['-1', '2147483649', 0n]],
    ['decimals', T.decimal(30, 1), ['-1.5', '-20.0', '0.5'], ['-20.0', '0.5', 0n]],
    ['zeros', T.FLOAT64, [0, -0], ['-0.0', '0.0', 0n]],
    ['NaN', T.FLOAT64, [1, 2, 3, NaN, 0], [null, null, 0n]],
    ['code points', T.STRING, ['\uff61', '\u{1f600}', 'bb', 'b'], ['b', '\u{1f600}', 0n]],
    ['long text', T.STRING, ['€'.repeat(50)], ['€'.repeat(21), `${'€'.repeat(20)}₭`, 0n]],
    [
      'no upper bound',
      T.BINARY,
      [Uint8Array.of(97), new Uint8Array(99).fill(255)],
      ['a', null, 0n],
    ],
  ])('statistics: %s', async (_, type, values, expected) => {
    const rows = values.map((x) => ({ x }));
    const path = writeRows(newPath(), [T.field('x', type)], rows, { batchRows: 2 });
    const columns = 'stats_min_value, stats_max_value, stats_null_count';
    expect(await sql(`select ${columns} from parquet_metadata('${path}')`)).toEqual([expected]);
  });
});

const folder = join(process.env.SORTFRAME_TEST_DATA ?? '', 'parquet');
const hasFiles = process.env.SORTFRAME_TEST_DATA !== undefined && existsSync(folder);

describe.skipIf(!hasFiles)('files from other writers', () => {
  const read = (name: string): Promise<Row[]> => readRows(join(folder, `${name}.parquet`));
  const beyondDuckDb = /lz4_compressed|int96_from_spark|map_no_value|byte_stream_split_extended/;
  const names = hasFiles ? readdirSync(folder).filter((name) => name.endsWith('.parquet')) : [];

  test.each(names.filter((name) => !beyondDuckDb.test(name)))('%s', async (name) => {
    const path = join(folder, name);
    const { fields } = await scan(path);
    expect(await readRows(path, { batchRows: 77 })).toEqual(await duckRows(path, fields));
  });

  test('both framings of LZ4', async () => {
    expect(await read('hadoop_lz4_compressed')).toEqual(await read('non_hadoop_lz4_compressed'));
    expect(await read('hadoop_lz4_compressed_larger')).toEqual(
      await read('lz4_raw_compressed_larger'),
    );
  });

  test('split byte streams equal their plain twins', async () => {
    for (const row of await read('byte_stream_split_extended.gzip')) {
      const columns = Object.values(row);
      expect(columns.filter((_, i) => i % 2 === 1)).toEqual(columns.filter((_, i) => i % 2 === 0));
    }
  });

  test('a map with no values is a list', async () => {
    for (const row of await read('map_no_value')) expect(row.my_map_no_v).toEqual(row.my_list);
  });

  test("Spark's far dates", async () => {
    const [{ columns }] = (await scan(join(folder, 'int96_from_spark.parquet'))).batches();
    const micros = [0, 2, 5].map((row) => readBigInt(columns[0].values as Int32Array, row, 2));
    expect(micros).toEqual([1704141296123456n, 253402225200000000n, 9089380393200000000n]);
  });
});
