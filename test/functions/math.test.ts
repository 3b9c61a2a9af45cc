import fc from 'fast-check';
import { it } from 'vitest';
import { z } from 'zod';
import { call } from '../../dist/src/column/column.js';
import * as F from '../../dist/src/functions.js';
import { $, types } from '../../dist/src/index.js';
import { agreeWithDuckDb, expectError, expectValues } from '../support/scalar-oracle.js';
import { SEED } from '../support/tables.js';

const { lit } = F;
const record = fc.record({
  x: fc.option(fc.double()),
  y: fc.option(fc.integer({ min: -4000, max: 4000 }).map((n) => n / 16)),
  i: fc.option(fc.integer({ min: -2e9, max: 2e9 })),
  b: fc.option(fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n })),
  d: fc.option(fc.integer({ min: -999999, max: 999999 }).map((n) => n / 1000)),
});
const schema = z.object({
  x: types.double().nullable(),
  y: z.number().nullable(),
  i: z.int32().nullable(),
  b: z.bigint().nullable(),
  d: types.decimal(6, 3).nullable(),
});
const columns = { x: 'double', y: 'double', i: 'int', b: 'bigint', d: 'decimal(6,3)' };
const each = (names, text, column) =>
  Object.fromEntries(names.split(' ').map((name) => [text(name), F[name](column)]));

agreeWithDuckDb(fc.sample(record, { seed: SEED, numRuns: 150 }), schema, columns, {
  ...each('abs cbrt atan', (f) => `${f}(x)`, 'x'),
  ...each('sign exp sin cos tan degrees radians floor ceil round', (f) => `${f}(y)`, 'y'),
  ...each('abs floor ceil round', (f) => `${f}(d)::double`, 'd'),
  ...each('asin acos', (f) => `${f}(y / 250)`, $('y').div(250)),
  ...each('log10 log2', (f) => `if(x > 0, ${f}(x), null)`, 'x'),
  'if(x > 0, ln(x), null)': F.log('x'),
  'if(y > -1, ln(1 + y), null)': F.log1p('y'),
  'sqrt(abs(x))': F.sqrt(F.abs('x')),
  'abs(b)': F.abs('b'),
  '-b': F.negate('b'),
  '-i': F.negate('i'),
  'pow(y, 3)': F.pow('y', 3),
  'atan2(y, i)': F.atan2('y', 'i'),
  'sqrt(y * y + i::double * i)': F.hypot('y', 'i'),
  'round(y, 3)': F.round('y', 3),
  'round(i, -2)': F.round('i', -2),
  'round(d, 2)::double': F.round('d', 2),
  'round(d, -1)::double': F.round('d', -1),
  'round_even(y, 0)': F.bround('y'),
  '(b % 7 + 7) % 7': F.pmod('b', 7),
  '(y % 2.5 + 2.5) % 2.5': F.pmod('y', 2.5),
  '((d % 7 + 7) % 7)::double': F.pmod('d', 7),
  'coalesce(isnan(x), false)': F.isNaN('x'),
  'if(isnan(x), y, x)': F.nanvl('x', 'y'),
  'greatest(x, y, i)': F.greatest('x', 'y', 'i'),
  'least(b, i)': F.least('b', 'i'),
});

it('rounds by the digits that are written', () =>
  expectValues(
    [F.round(lit(1.005), 2), 1.01],
    [F.round(lit(-2.5)), -3],
    [F.round(lit(-0.1)), 0],
    [F.round(lit(0.49999999999999994)), 0],
    [F.round(lit(1.7e308), 2), 1.7e308],
    [F.round(lit(1.5e-30), 30), 2e-30],
    [F.round(lit(12.5), -2147483648), 0],
    [F.round(lit(NaN)), NaN],
    [F.bround(lit(2.665), 2), 2.66],
    [F.bround(lit(-25), -1), -20],
    [F.bround(lit(35), -1), 40],
    [F.round(lit('9.995').cast('decimal(20,3)'), 2), '10.00'],
    [F.round(lit(9007199254740995n), -1), 9007199254741000n],
  ));

it('follows Spark at the edges', () =>
  expectValues(
    [F.sqrt(lit(-1)), NaN],
    [F.log(lit(0)), null],
    [F.abs(lit('-1')), 1],
    [F.abs(lit(null)), null],
    [F.pmod(-10, 3), 2],
    [F.pmod(-10, -3), -1],
    [F.atan2(-0, -1), Math.PI],
    [F.nanvl(1.5, lit(null)), 1.5],
    [F.nanvl(NaN, 2), 2],
    [F.greatest(NaN, Infinity, null), NaN],
    [F.least(null, null), null],
    [F.greatest(lit('\u{1F600}'), lit('\uFF61')), '\u{1F600}'],
    [F.least(lit([1, 2]), lit(null), lit([1])), [1]],
  ));

it('refuses what has no result', async () => {
  const overflows = [
    F.abs(lit(-(2 ** 31))),
    F.negate(lit(-(2n ** 63n))),
    F.round(lit(2 ** 31 - 1), -1),
    F.floor(lit(NaN)),
    F.ceil(lit(1e19)),
  ];
  await expectError('DataError', 'ARITHMETIC_OVERFLOW', ...overflows);
  await expectError('DataError', 'DIVIDE_BY_ZERO', F.pmod(1, 0), F.pmod(1.5, 0));
  const mistyped = [
    call('abs'),
    call('pmod', 1),
    call('sqrt', 1, 2),
    call('greatest', 1),
    F.sqrt(lit(true)),
    F.least(1, lit('a')),
    F.round(lit(1).cast('decimal(5,2)'), $('one')),
  ];
  await expectError('AnalysisError', 'TYPE_MISMATCH', ...mistyped);
});
