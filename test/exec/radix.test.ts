import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HEAP } from '../../dist/exec/columns/allocator.js';
import { normalize } from '../../dist/exec/keys/normalize.js';
import { sortedOrder } from '../../dist/exec/sort/radix.js';
import { buildColumn } from '../../dist/exec/values/builder.js';
import { BIGINT, field, FLOAT64, INT32, STRING } from '../../dist/planner/types/data-type.js';
import { stableSort } from '../support/model.js';
import { SEED } from '../support/tables.js';

const ROWS = 6000;
const draws = fc.sample(fc.noBias(fc.integer()), { seed: SEED, numRuns: ROWS });

const INPUTS = {
  'the whole range of int32': [INT32, (draw) => draw],
  'a cluster and its outliers': [INT32, (draw, i) => (i % 2000 === 0 ? draw : (draw % 300) | 0)],
  'one value among few others': [INT32, (draw, i) => (i % 10 === 1 ? draw : 7)],
  'one double among its neighbours': [
    FLOAT64,
    (draw, i) => 1 + (i % 10 === 1 ? draw * 2 ** -52 : 0),
  ],
  'a value in a sample, but not in most rows': [INT32, (draw, i) => (i % 120 === 0 ? 7 : draw)],
  'equal values': [INT32, () => 7],
  'values in order': [INT32, (_, i) => i >> 3],
  'values in reverse': [INT32, (_, i) => -i >> 3],
  'doubles of every size': [FLOAT64, (draw) => (draw % 100) * 2 ** ((draw >> 8) % 1000)],
  'doubles that differ in their last bits': [FLOAT64, (draw) => -1 - (draw & 0xffff) * 2 ** -52],
  'bigints around a word border': [BIGINT, (draw) => 2n ** 32n + BigInt(draw % 1000)],
  'strings with a long shared prefix': [STRING, (draw) => 'x'.repeat(40) + (draw % 5000)],
  'strings that are prefixes of each other': [STRING, (draw) => '\0'.repeat(draw & 63)],
  'nulls among strings': [STRING, (draw) => (draw % 3 === 0 ? null : draw.toString(36))],
};

test.each(Object.entries(INPUTS))('sorts %s', (_, [type, make]) => {
  const rows = draws.map((draw, n) => ({ n, value: make(draw, n) }));
  const column = buildColumn(
    field('value', type),
    rows.map(({ value }) => value),
  );
  for (const descending of [false, true]) {
    const direction = { descending, nullsFirst: true };
    const order = sortedOrder(normalize(column, direction, HEAP), ROWS, HEAP);
    expect([...order]).toEqual(
      stableSort(rows, [{ name: 'value', ...direction }]).map(({ n }) => n),
    );
  }
});

test.each([
  ['few values', INT32, (i) => i % 3],
  ['one value and an outlier', INT32, (i) => (i === 5 ? -(2 ** 31) : 2 ** 31 - 1)],
  ['one long string among others', STRING, (i) => `key ${i % 10 === 1 ? draws[i % ROWS] : 12345}`],
  ['spread doubles', FLOAT64, (i) => draws[i % ROWS] / (1 + (i % 7))],
  [
    'strings that part late',
    STRING,
    (i) => `${'x'.repeat(9)}${i % 2}yyyyy${draws[i % ROWS] & 255}`,
  ],
])('sorts more rows than fit in the cache: %s', (_, type, make) => {
  const values = Array.from({ length: 300_000 }, (_, i) => make(i));
  const key = normalize(
    buildColumn(field('value', type), values),
    { descending: false, nullsFirst: true },
    HEAP,
  );
  const expected = Int32Array.from(values.keys()).sort(
    (a, b) => Number(values[a] > values[b]) - Number(values[a] < values[b]) || a - b,
  );
  expect(sortedOrder(key, values.length, HEAP).findIndex((row, i) => row !== expected[i])).toBe(-1);
});
