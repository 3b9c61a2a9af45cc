/** Damaged CSV and JSON give rows or a DataError, and the same however the file is cut. */
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataError } from '../../planner/errors.js';
import * as T from '../../planner/types/data-type.js';
import { readCsv, readJson, type ReadOptions } from '../support/csv.js';
import { SCALE, SEED } from '../support/tables.js';

const runs = (count: number) => ({ seed: SEED, numRuns: count * SCALE });
const RECORDS = [
  { a: 1, b: 'é\n"x"', c: [1.5, { d: null }], e: '31/01/2024' },
  { a: -2e30, b: '', c: { d: [true] }, e: '2024-03-04T10:00:00Z' },
];
const SAMPLES = {
  csv: [
    'a,b,e\n1,"x\n""é""",2024-01-31\n2.5,,31/01/2024 1:05 PM\nNA,z,\n',
    'sep=;\r\nTitle;;\r\n;;\r\na;b;e\r\n1.234,5;ja;4 Mar 2024\r\n(2);"";\r\nTotal;1;\r\n',
  ],
  json: [RECORDS.map((row) => JSON.stringify(row)).join('\n'), JSON.stringify(RECORDS, null, 1)],
};
const PIECES = [...'",;\t\r\n {}[]:\\-.0e\0é', '\\u', 'null', '\uFEFF'].map((text) =>
  Buffer.from(text),
);

const edits = fc.array(
  fc.tuple(
    fc.nat(200),
    fc.nat(4),
    fc.oneof(fc.constantFrom(...PIECES), fc.uint8Array({ maxLength: 2 })),
  ),
  { maxLength: 4 },
);
const sizes = fc.record({
  batchRows: fc.integer({ min: 1, max: 4 }),
  batchBytes: fc.integer({ min: 1, max: 60 }),
  chunkBytes: fc.integer({ min: 1, max: 60 }),
});
const wrappings = fc.constantFrom(
  (bytes) => bytes,
  (bytes) => bytes,
  (bytes) => gzipSync(bytes),
  (bytes) => Buffer.from(`\uFEFF${bytes}`, 'utf16le'),
);

function damaged(sample: string, changes: [number, number, Uint8Array][]) {
  return changes.reduce((bytes, [place, removed, added]) => {
    const at = place % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }, Buffer.from(sample));
}

async function outcome(content: Uint8Array, isLenient: boolean, options: ReadOptions) {
  const lines: unknown[] = [];
  const onBadRow = isLenient ? ({ line }) => lines.push(line) : undefined;
  try {
    return { ...(await readCsv(content, { ...options, onBadRow })), lines };
  } catch (error) {
    if (error instanceof DataError || error.code === 'UNKNOWN_COLUMN') return 'refused';
    throw error;
  }
}

test.each(['csv', 'json'] as const)('damaged %s', async (format) => {
  const schemas = fc.constantFrom(undefined, [T.field('a', T.FLOAT64), T.field('e', T.TIMESTAMP)]);
  const files = fc.tuple(fc.constantFrom(...SAMPLES[format]), edits, wrappings);
  const property = fc.asyncProperty(
    files,
    fc.boolean(),
    schemas,
    sizes,
    async ([sample, changes, wrap], isLenient, fields, settings) => {
      const content = wrap(damaged(sample, changes));
      expect(await outcome(content, isLenient, { format, fields, settings })).toEqual(
        await outcome(content, isLenient, { format, fields }),
      );
    },
  );
  await fc.assert(property, runs(150));
});

test('the JSON that JSON.parse takes has the same values', async () => {
  const property = fc.asyncProperty(
    fc.jsonValue({ stringUnit: 'binary', maxDepth: 3 }),
    edits,
    async (value, changes) => {
      const text = `{"x":[${damaged(JSON.stringify(value), changes.slice(0, 1))}]}`;
      let expected;
      try {
        expected = JSON.parse(text).x;
      } catch {
        return;
      }
      const { rows } = await readJson(text, { fields: [T.field('x', T.STRING)] });
      expect(JSON.parse(rows[0].x)).toEqual(expected);
    },
  );
  await fc.assert(property, runs(200));
});

test.each([
  ['a million quotes', 'csv', `a,b\n${'"'.repeat(1e6 + 1)}`],
  ['a row of a million cells', 'csv', `a,b\n1,2\n1,2\n${'1,'.repeat(1e6)}`],
  ['a million digits', 'json', `{"a":${'1'.repeat(1e6)}`],
  ['a million brackets', 'json', '['.repeat(1e6)],
  ['ever new keys', 'json', Array.from({ length: 20_000 }, (_, i) => `{"k${i}":1}\n`).join('')],
])('%s are refused', async (_, format, content) => {
  await expect(readCsv(content, { format })).rejects.toBeInstanceOf(DataError);
});
