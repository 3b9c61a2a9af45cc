import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Batch } from '../../exec/columns/column.js';
import { splitRange, sliceRows } from '../../exec/columns/slice.js';
import { buildColumn } from '../../exec/values/builder.js';
import { DataError } from '../../planner/errors.js';
import * as T from '../../planner/types/data-type.js';
import { fileOf, openCsv, readCsv, rowsOf, writeCsv } from '../support/csv.js';

function batchOf(fields: readonly T.Field[], rows: readonly unknown[][]): Batch {
  const cellsAt = (position: number) => rows.map((row) => row[position]);
  return { length: rows.length, columns: fields.map((f, i) => buildColumn(f, cellsAt(i))) };
}

async function rewritten(content: string): Promise<string> {
  const { fields, batches } = await openCsv([fileOf(content)]);
  return writeCsv(fields, batches());
}

describe('the writer', () => {
  test('quotes only what would be misread', () => {
    const fields = [T.field('a;b', T.STRING), T.field('n', T.INT32)];
    const cells = ['plain; text', '', null, 'NA', 'a,b', 'say "hi"', 'two\nlines', ' padded'];
    const rows = cells.map((cell) => [cell, 1]);
    expect(writeCsv(fields, [batchOf(fields, rows)])).toBe(
      '"a;b",n\nplain; text,1\n"",1\n,1\n"NA",1\n"a,b",1\n"say ""hi""",1\n"two\nlines",1\n" padded",1\n',
    );
  });

  test.each([
    'id\n9007199254740993\n9007199254740992\n-1000000000\n',
    'x\n0.1\n1e+21\n1e-7\n100000000000000000000\nNaN\n-Infinity\n\n3\n',
    'd\n1969-12-31\n0001-01-01\n+10000-01-01\n',
    't\n1969-12-31T23:59:59.999999Z\n2024-01-31T00:00:00Z\n9999-12-31T01:02:03.400Z\n',
    't\n1969-12-31T23:59:59.999999999Z\n2024-01-31T00:00:00.000000001Z\n',
  ])('gives back the digits of %j', async (content) => {
    expect(await rewritten(content)).toBe(content);
  });

  test.each([T.BINARY, T.listOf(T.INT32), T.structOf([])])('refuses %j, with advice', (type) => {
    expect(() => writeCsv([T.field('x', type)], [])).toThrow(/"x".*write Parquet/);
  });
});

const awkward = fc.string({
  unit: fc.constantFrom(...'",;|\t\r\n :#a1é😀\uFEFF', 'NA', 'null'),
  maxLength: 5,
});

const VALUES: [T.DataType, fc.Arbitrary<unknown>][] = [
  [T.STRING, awkward],
  [T.STRING, awkward],
  [T.BOOLEAN, fc.boolean()],
  [T.INT8, fc.integer({ min: -128, max: 127 })],
  [T.INT32, fc.integer()],
  [T.INT64, fc.maxSafeInteger()],
  [T.BIGINT, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  // Negative zero prints as 0.
  [T.FLOAT32, fc.float().map((value) => value + 0)],
  [T.FLOAT64, fc.double().map((value) => value + 0)],
  [T.decimal(12, 2), fc.integer().map((cents) => cents / 100)],
  [T.decimal(30, 0), fc.bigInt(-(10n ** 29n), 10n ** 29n).map(String)],
  [T.DATE, fc.integer({ min: -1e6, max: 1e7 }).map((days) => new Date(days * 86_400_000))],
  [T.TIMESTAMP, fc.date({ noInvalidDate: true })],
];

const tables = fc.array(fc.constantFrom(...VALUES), { minLength: 1, maxLength: 4 }).chain((kinds) =>
  fc.record({
    fields: fc.tuple(...kinds.map(([type], i) => awkward.map((name) => T.field(name + i, type)))),
    rows: fc.array(fc.tuple(...kinds.map(([, values]) => fc.option(values))), { maxLength: 12 }),
  }),
);

const sizes = fc.record({
  batchRows: fc.integer({ min: 1, max: 5 }),
  batchBytes: fc.integer({ min: 1, max: 100 }),
  chunkBytes: fc.integer({ min: 1, max: 100 }),
});

test('random tables come back the same', async () => {
  const dialects = fc.record({
    delimiter: fc.constantFrom(...',;\t|: -'),
    header: fc.boolean(),
  });
  const property = fc.asyncProperty(tables, dialects, sizes, async (table, dialect, settings) => {
    const { fields, rows } = table;
    const batch = batchOf(fields, rows);
    const pieces = splitRange({ batch, start: 0, end: rows.length }, 3, Infinity);
    const batches = pieces.map(({ start, end }) => sliceRows(batch, start, end));
    const content = writeCsv(fields, batches, dialect);
    const delimiter = ',;\t|'.includes(dialect.delimiter) ? undefined : dialect.delimiter;
    const read = await readCsv(content, { ...dialect, delimiter, fields, settings });
    expect(read.rows).toEqual(rowsOf([batch]));
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test('random text gives the same rows however it is cut, or a DataError', async () => {
  const cells = fc.string({ unit: fc.constantFrom(...'""" \r\n,a1'), maxLength: 4 });
  const lines = fc.tuple(cells, fc.constant(','), cells, fc.constantFrom('\n', '\r', '\r\n'));
  const property = fc.asyncProperty(fc.array(lines, { maxLength: 4 }), sizes, async (body, cut) => {
    const outcome = (settings: object) =>
      readCsv(`a,b\n${body.flat().join('')}`, { settings }).catch((error: unknown) => {
        if (error instanceof DataError) return error.code;
        throw error;
      });
    expect(await outcome(cut)).toEqual(await outcome({}));
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
});
