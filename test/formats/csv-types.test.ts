import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readWide, type Wide } from '../../exec/columns/wide.js';
import { parserFor } from '../../exec/values/parse.js';
import { TimeZone } from '../../exec/values/time/zone.js';
import * as T from '../../planner/types/data-type.js';
import { fileOf, openCsv, readCsv, type ReadOptions, TINY } from '../support/csv.js';

function columnText(cells: readonly string[]): string {
  return `n,x\n${cells.map((cell) => `0,${cell}\n`).join('')}`;
}

async function readColumn(cells: readonly string[], options?: ReadOptions) {
  const { types, rows } = await readCsv(columnText(cells), options);
  return { type: types.at(-1), values: rows.map((row) => row.at(-1)) };
}

const at = (text: string): Date => new Date(text);

describe('inference', () => {
  test.each<[string[], string, unknown[]]>([
    [['true', 'FALSE', ''], 'boolean', [true, false, null]],
    [['0', '-7', '+3', ' 12 ', '""'], 'bigint', [0, -7, 3, 12, null]],
    [['9007199254740991'], 'bigint', [9007199254740991]],
    [['9007199254740993', '9007199254740992'], 'bigint', [9007199254740993n, 9007199254740992n]],
    [['-9223372036854775808', '1'], 'bigint', [-(2n ** 63n), 1n]],
    [['1', '.5', '2.', '1e3', '-Infinity', 'NaN'], 'double', [1, 0.5, 2, 1e3, -Infinity, NaN]],
    [['100000000000000000000', '0.5'], 'double', [1e20, 0.5]],
    [['1', 'NA', 'N/A', 'n/a', 'NULL', 'null'], 'bigint', [1, null, null, null, null, null]],
    [['US', 'NA', '', '""'], 'string', ['US', 'NA', null, '']],
    [['', ''], 'string', [null, null]],
    [['2024-02-29', '1969-1-2'], 'date', [at('2024-02-29'), at('1969-01-02')]],
    [
      ['2024-01-31', '2024-01-31 10:30', '2024-01-31T10:30:00.25-01:00'],
      'timestamp',
      [at('2024-01-31'), at('2024-01-31T10:30Z'), at('2024-01-31T11:30:00.250Z')],
    ],
  ])('%j is %s', async (cells, type, values) => {
    expect(await readColumn(cells)).toEqual({ type, values });
    expect(await readColumn(cells, { settings: TINY })).toEqual({ type, values });
  });

  test.each([
    ['06075', '10001'],
    ['-01', '00.5'],
    ['+14155550123'],
    ['9223372036854775808', '1'],
    ['9007199254740993', '0.5'],
    ['1e999'],
    ['NA', 'NA'],
    ['1', 'true'],
    ['1', '2024-01-01'],
    ['2023-02-29'],
    ['2024-01-01T24:00:00'],
    ['9999-12-31', '2024-01-01T00:00:00.123456789'],
    ['-', '.'],
  ])('%s stays text', async (...cells) => {
    expect(await readColumn(cells)).toEqual({ type: 'string', values: cells });
  });

  test.each([
    ['1.5', 'double', 1.5],
    ['n/a', 'bigint', null],
    ['many', 'string', 'many'],
  ])('%s after 100,000 integers gives a %s', async (last, type, value) => {
    const cells = Array.from({ length: 100_001 }, (_, i) => (i < 100_000 ? String(i) : last));
    const column = await readColumn(cells, { settings: { chunkBytes: 100_000 } });
    expect([column.type, column.values.at(-1)]).toEqual([type, value]);
  });

  test('seven fraction digits call for nanoseconds', async () => {
    const { fields, batches } = await openCsv([fileOf('t\n1969-12-31T23:59:59.9999999Z\n')]);
    expect(fields[0].type).toEqual(T.TIMESTAMP_NS);
    expect(readWide(batches()[0].columns[0].values as Int32Array, 0, 2)).toBe(-100);
  });

  test("a time with no offset is in the session's zone", async () => {
    const cells = ['2024-11-03 01:30:00', '2024-11-03T01:30:00-05:00'];
    const { values } = await readColumn(cells, { settings: { timeZone: 'America/New_York' } });
    expect(values).toEqual([at('2024-11-03T05:30Z'), at('2024-11-03T06:30Z')]);
  });

  test('a point beside decimal commas is not taken for a fraction', async () => {
    expect((await readCsv('price;count\n1,5;12.000\n')).rows).toEqual([[1.5, 12000]]);
  });

  test('options overrule it', async () => {
    expect((await readColumn(['1', 'NA'], { inferTypes: false })).values).toEqual(['1', 'NA']);
    expect((await readColumn(['1'], { int64: 'bigint' })).values).toEqual([1n]);
  });

  test('nullValues replaces the usual markers, in every column', async () => {
    const options = { nullValues: ['-999', '?'] };
    expect((await readColumn(['1', '-999', '"?"'], options)).values).toEqual([1, null, null]);
    const { values } = await readColumn(['1', 'NA', '?', '"?"'], options);
    expect(values).toEqual(['1', 'NA', null, '?']);
  });
});

describe('a declared type', () => {
  const declare = (type: T.DataType, nullable = false) => ({
    fields: [T.field('x', type, nullable)],
  });

  test('always wins', async () => {
    expect((await readColumn(['06075', 'NA'], declare(T.INT32, true))).values).toEqual([
      6075,
      null,
    ]);
    expect((await readColumn(['1', 'NA', ''], declare(T.STRING))).values).toEqual(['1', 'NA', '']);
    expect((await readColumn(['1', 'no'], declare(T.BOOLEAN))).values).toEqual([true, false]);
  });

  test.each<[string, T.DataType]>([
    ['', T.INT32],
    ['NA', T.FLOAT64],
    ['1.5', T.INT64],
    ['128', T.INT8],
    ['2147483648', T.INT32],
    ['9007199254740992', T.INT64],
    ['9223372036854775808', T.BIGINT],
    ['NaN', { kind: 'float64', finite: true }],
    ['1e39', T.FLOAT32],
    ['1.234', T.decimal(5, 2)],
    ['1000', T.decimal(5, 2)],
    ['31/02/2024', T.DATE],
    ['9999-01-01T00:00:00Z', T.TIMESTAMP_NS],
  ])('refuses %j', async (value, type) => {
    const reading = readCsv(`n,x\n"two\nlines",${value}\n`, declare(type));
    const error = { code: 'SCHEMA_MISMATCH', line: 3, column: 'x', value };
    await expect(reading).rejects.toMatchObject(error);
  });
});

describe('the kernels agree with the general parsers', () => {
  const timeZone = 'America/New_York';
  const integers = fc.oneof(
    fc.stringMatching(/^-?\d{1,19}$/, { size: 'large' }),
    fc.stringMatching(/^-?9223372036854775\d{3}$/),
  );
  const fractions = fc.oneof(
    fc.stringMatching(/^-?\d{0,17}\.\d{0,20}$/, { size: 'medium' }),
    fc.stringMatching(/^-?\d{1,3}\.\d{0,3}$/),
    fc.double({ min: 1e-6, max: 1e6, noNaN: true }).map(String),
    // Doubles of this size are whole numbers, so many of these lie halfway between two.
    fc.stringMatching(/^[5-8]\d{15}\.(5|50|499|501)$/),
  );
  const dates = fc.stringMatching(/^[012]\d{3}-(0\d|1[0-3])-([012]\d|3[012])$/);
  const clocks = fc.stringMatching(
    /^[T ]([01]\d|2[0-4]):[0-5]\d:[0-5]\d(\.\d{1,9})?(Z|[+-][01]\d:[03]0)?$/,
  );
  const timestamps = fc.tuple(dates, clocks).map((halves) => halves.join(''));

  test.each<[T.DataType, fc.Arbitrary<string>]>([
    [T.INT32, integers],
    [T.BIGINT, integers],
    [T.FLOAT64, fc.oneof(integers, fractions)],
    [T.decimal(10, 3), fractions],
    [T.decimal(38, 20), fractions],
    [T.DATE, dates],
    [T.TIMESTAMP, timestamps],
    [T.TIMESTAMP_NS, timestamps],
  ])('for %j', async (type, texts) => {
    const parse = parserFor(type, TimeZone.named(timeZone), false);
    const cells = fc.sample(texts, { seed: 1, numRuns: 2000 });
    const options = { fields: [T.field('x', type)], settings: { timeZone } };
    const good = cells.filter((cell) => parse(cell) !== null);
    const [{ columns }] = (await openCsv([fileOf(columnText(good))], options)).batches();
    const { values } = columns[0];
    const width = values.length / good.length;
    const stored = (row: number): Wide =>
      width === 1 ? values[row] : readWide(values as Int32Array, row, width);
    expect(good.map((_, row) => stored(row))).toEqual(good.map(parse));

    for (const cell of cells.filter((cell) => parse(cell) === null).slice(0, 20)) {
      await expect(readColumn([cell], options)).rejects.toMatchObject({ value: cell });
    }
  });
});
