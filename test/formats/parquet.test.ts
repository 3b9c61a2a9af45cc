import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { HEAP } from '../../exec/columns/allocator.js';
import { makeColumn, whole } from '../../exec/columns/column.js';
import { pieces, rangeBytes, slice } from '../../exec/columns/slice.js';
import { take } from '../../exec/columns/take.js';
import { conform } from '../../exec/formats/conform.js';
import { buildColumn } from '../../exec/values/builder.js';
import { valuesOf } from '../../exec/values/reader.js';
import * as T from '../../planner/types/data-type.js';
import { duckWrite, newPath } from '../support/parquet-oracle.js';
import { type ReadOptions, readRows, scan, writeBatches, writeRows } from '../support/columnar.js';

const PIECES = { batchRows: 1000, batchBytes: Infinity };
const FINITE: T.DataType = { kind: 'float64', finite: true };

function fileOf(type: T.DataType, values: unknown[], name: string = 'x'): string {
  const rows = values.map((value) => ({ [name]: value }));
  return writeRows(newPath(), [T.field(name, type)], rows, { batchRows: 2, chunkBytes: 1 });
}

function saved(content: Uint8Array | string): string {
  const path = newPath();
  writeFileSync(path, content);
  return path;
}

async function readAs(type: T.DataType, path: string): Promise<unknown[]> {
  const rows = await readRows(path, { schema: [T.field('x', type, false)] });
  return rows.map(({ x }) => x);
}

describe('batches', () => {
  test('have lengths even with no columns, and tiny row groups share a part', async () => {
    const { parts, batches } = await scan(fileOf(T.INT32, [1, 2, 3]), { select: [] });
    expect(parts).toBe(1);
    expect(Array.from(batches(), ({ length }) => length)).toEqual([2, 1]);
  });

  test('have no validity where they have no null', async () => {
    const path = await duckWrite('select nullif(i, 3) as x from range(6) t(i)');
    const { batches } = await scan(path, { batchRows: 2 });
    expect(Array.from(batches(), (b) => b.columns[0].validity === null)).toEqual([
      true,
      false,
      true,
    ]);
  });

  test.each(["repeat('x', 5000)", "repeat('x', 5000) || i", 'range(600)'])(
    'stay small when rows turn into %s',
    async (large) => {
      const path = await duckWrite(`select if(i < 900, null, ${large}) from range(1200) t(i)`);
      const { batches } = await scan(path, { batchBytes: 50_000 });
      const sizes = Array.from(batches(), (batch) => rangeBytes(whole(batch)));
      expect(Math.max(...sizes)).toBeLessThan(100_000);
    },
  );
});

describe('a very large row group', () => {
  test('is cut into parts, which start within pages', async () => {
    const fields = [T.field('key', T.STRING), T.field('s', T.structOf([T.field('n', T.INT32)]))];
    const length = 600_000;
    const numbers = Int32Array.from({ length }, (_, i) => i);
    const keys = take(
      buildColumn(fields[0], ['a', null, 'b']),
      numbers.map((i) => i % 3),
      HEAP,
    );
    const children = [makeColumn(T.INT32, length, { values: numbers })];
    const columns = [keys, makeColumn(fields[1].type, length, { children })];
    const path = writeBatches(newPath(), fields, pieces({ length, columns }, PIECES));

    const { parts, batches } = await scan(path);
    expect(parts).toBeGreaterThan(1);
    let [next, wrong] = [0, 0];
    for (const { length, columns } of batches()) {
      const { values, offsets, validity } = columns[0];
      for (let row = 0; row < length; row++, next++) {
        const key = validity?.[row] === 0 ? null : values[offsets[row]];
        if (key !== [97, null, 98][next % 3] || columns[1].children[0].values[row] !== next)
          wrong++;
      }
    }
    expect([next, wrong]).toEqual([length, 0]);
    const narrow = { schema: [T.field('s', T.structOf([T.field('n', T.decimal(5, 0))]))] };
    const later = await scan(path, narrow);
    expect(() => [...later.batches()]).toThrow(expect.objectContaining({ row: 100_001 }));
  });

  test('stays whole if it is one page', async () => {
    const path = await duckWrite('from range(5000)');
    expect((await scan(path, { batchRows: 8 })).parts).toBe(1);
  });
});

test('a name that comes twice gets a suffix', async () => {
  const path = await duckWrite('select 1 as left1, 2 as left2, 3 as left1_1');
  const file = saved(
    Buffer.from(readFileSync(path, 'latin1').replaceAll('left2', 'left1'), 'latin1'),
  );
  expect(await readRows(file)).toEqual([{ left1: 1, left1_2: 2, left1_1: 3 }]);
});

test('int64 is a number unless statistics or the option say otherwise', async () => {
  const [small, large] = [
    await duckWrite('select 9007199254740991 as x'),
    await duckWrite('select -9007199254740992 as x'),
  ];
  expect(await readRows(small)).toEqual([{ x: 2 ** 53 - 1 }]);
  expect(await readRows(small, { int64: 'bigint' })).toEqual([{ x: 2n ** 53n - 1n }]);
  expect(await readRows([small, large])).toEqual([{ x: 2n ** 53n - 1n }, { x: -(2n ** 53n) }]);
  await expect(readRows(large, { int64: 'number' })).rejects.toMatchObject({
    code: 'UNSAFE_INTEGER',
  });
});

test('a type that we cannot hold is refused only when read', async () => {
  const path = await duckWrite("select time '12:00' as t, [interval 1 day] as i, 1 as x");
  expect(await readRows(path, { select: ['x'] })).toEqual([{ x: 1 }]);
  for (const column of ['t', 'i']) {
    const refusal = { code: 'UNSUPPORTED_TYPE', file: path, column };
    await expect(readRows(path, { select: [column] })).rejects.toMatchObject(refusal);
  }
});

describe('several files', () => {
  test('are matched by name, at any depth, and widened', async () => {
    const paths = [
      await duckWrite('select 0::tinyint as a where false'),
      await duckWrite("select 1::int as a, {'p': 1} as s"),
      await duckWrite("select {'q': 'z', 'p': 2.5::double} as s, true as b, 2::bigint as a"),
    ];
    expect(await readRows(paths)).toEqual([
      { a: 1, s: { p: 1, q: null }, b: null },
      { a: 2, s: { p: 2.5, q: 'z' }, b: true },
    ]);
  });

  test.each([T.STRING, T.FLOAT64])('may not hold int64 and $kind', async (type) => {
    const paths = [fileOf(T.INT64, []), fileOf(type, [])];
    const refusal = { code: 'SCHEMA_MISMATCH', file: paths[1], column: 'x' };
    await expect(scan(paths)).rejects.toMatchObject(refusal);
  });
});

describe('a declared schema', () => {
  const day = new Date('1969-12-31');
  const instant = new Date(-1);

  test.each<[T.DataType, unknown, T.DataType, unknown]>([
    [T.INT32, -5, T.BIGINT, -5n],
    [T.INT32, -5, FINITE, -5],
    [T.INT64, -5, T.INT8, -5],
    [T.BIGINT, 2n ** 60n, FINITE, 2 ** 60],
    [T.FLOAT32, NaN, T.FLOAT64, NaN],
    [T.FLOAT64, 7, T.INT64, 7],
    [T.FLOAT64, 0.1, T.decimal(3, 2), 0.1],
    [T.decimal(38, 25), '-19.99', FINITE, -19.99],
    [T.decimal(20, 0), '9007199254740993', T.BIGINT, 9007199254740993n],
    [T.decimal(5, 2), 1.5, T.decimal(2, 1), 1.5],
    [T.DATE, day, T.TIMESTAMP, day],
    [T.TIMESTAMP, day, T.DATE, day],
    [T.TIMESTAMP_NS, instant, T.TIMESTAMP, instant],
    [T.TIMESTAMP, instant, T.TIMESTAMP_NS, instant],
    [T.BINARY, Uint8Array.of(0xc3, 0xa9), T.STRING, 'é'],
    [T.listOf(T.INT32), [1], T.listOf(T.BIGINT, false), [1n]],
  ])('converts %j %s', async (from, value, to, expected) => {
    expect(await readAs(to, fileOf(from, [value]))).toEqual([expected]);
  });

  test.each<[T.DataType, unknown, unknown, T.DataType, unknown]>([
    [T.INT32, 1, null, T.INT32, null],
    [T.INT64, 1, 2 ** 31, T.INT32, 2 ** 31],
    [T.BIGINT, 1n, 2n ** 53n, T.INT64, 2n ** 53n],
    [T.BIGINT, 1n, 2n ** 53n + 1n, T.FLOAT64, 2n ** 53n + 1n],
    [T.FLOAT64, 1, NaN, FINITE, NaN],
    [T.FLOAT32, 1, -Infinity, FINITE, -Infinity],
    [T.FLOAT64, 1, 1.5, T.INT64, 1.5],
    [T.FLOAT64, 1, 0.1, T.FLOAT32, 0.1],
    [T.decimal(5, 2), 1, 1.25, T.decimal(5, 1), '1.25'],
    [T.decimal(5, 2), 1, 10, T.decimal(3, 2), '10.00'],
    [T.decimal(30, 20), '1', '0.12345678901234567891', FINITE, '0.12345678901234567891'],
    [T.TIMESTAMP, day, instant, T.DATE, '1969-12-31 23:59:59.999'],
    [T.listOf(T.INT32), [1, 2], [3, 300], T.listOf(T.INT8), 300],
  ])('refuses what does not fit, from %j', async (from, good, bad, to, value) => {
    const file = fileOf(from, [good, good, good, bad]);
    const refusal = { code: 'SCHEMA_MISMATCH', file, row: 4, column: 'x', value };
    await expect(readAs(to, file)).rejects.toMatchObject(refusal);
  });

  test('finds columns by name', async () => {
    const path = fileOf(T.INT32, [1], 'price');
    const read = (options: ReadOptions): Promise<unknown> => readRows(path, options);
    const schema = [T.field('note', T.STRING), T.field('price', T.INT32)];
    expect(await read({ schema })).toEqual([{ note: null, price: 1 }]);
    await expect(read({ schema: [T.field('prize', T.INT32, false)] })).rejects.toThrow(
      'did you mean "price"?',
    );
    await expect(read({ schema: [T.field('price', T.STRING)] })).rejects.toThrow(
      'The schema says string, but the file has int.',
    );
    await expect(read({ schema: [schema[0]], closed: true })).rejects.toMatchObject({
      column: 'price',
    });
  });

  test('does not judge values under a null, or outside a slice', () => {
    const entries = (type: T.DataType, nullable: boolean): T.Field =>
      T.field('x', T.listOf(T.structOf([T.field('n', type, nullable)])));
    const lists = [[{ n: 999 }], [null, { n: 1 }], [{ n: null }]];
    const column = buildColumn(entries(T.INT32, true), lists);
    const narrow = entries(T.INT8, false);
    expect(valuesOf(conform(slice(column, 1, 2), narrow, HEAP), 'x')).toEqual([lists[1]]);
    expect(() => conform(slice(column, 1, 3), narrow, HEAP)).toThrow(
      expect.objectContaining({ row: 1, column: 'x.n' }),
    );
  });
});

describe('bad files', () => {
  const intact = (): Buffer => readFileSync(fileOf(T.INT32, [1, 2, 3]));

  test.each<[string, () => Uint8Array | string]>([
    ['is empty', () => ''],
    ['is not Parquet', () => 'a,b\n1,2\n'],
    ['cut short', () => 'PAR1'],
    ['cut short', () => intact().subarray(0, -1)],
    ['gzip', () => gzipSync(intact())],
    ['encryption', () => 'PARE........PARE'],
    ['checksum', () => intact().fill(9, 33, 34)],
  ])('say "%s"', async (words, content) => {
    const file = saved(content());
    await expect(readRows(file)).rejects.toMatchObject({
      file,
      message: expect.stringContaining(words),
    });
  });

  test('text must be UTF-8, even when its neighbour would complete it', async () => {
    const path = await duckWrite(
      "from (values ('ok'), ('<<<'), ('>>>')) t(x)",
      'compression uncompressed',
    );
    const text = readFileSync(path, 'latin1').replace('<<<', '<<\xc3').replace('>>>', '\xa9>>');
    const file = saved(Buffer.from(text, 'latin1'));
    const refusal = { code: 'MALFORMED_FILE', file, row: 2, column: 'x' };
    await expect(readRows(file)).rejects.toMatchObject(refusal);
    expect(await readAs(T.BINARY, file)).toHaveLength(3);
  });
});

test.each([T.LIVE, T.SERIALIZED, T.listOf(T.structOf([]))])('the writer refuses $kind', (type) => {
  expect(() => writeBatches(newPath(), [T.field('x', type)], [])).toThrow(
    'Cannot write column "x"',
  );
});
