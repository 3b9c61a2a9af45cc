import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { apply } from '../../dist/src/functions/apply.js';
import * as F from '../../dist/src/functions.js';
import { $, AnalysisError, DataError, ResourceError, types } from '../../dist/src/index.js';
import { compareValues } from '../support/model.js';
import { MODES, openSession, rejection } from '../support/sessions.js';
import { SEED } from '../support/tables.js';

const { lit } = F;
const session = openSession();
const oneRow = session.createDataset([{ id: 1, s: { x: 2 } }]);

async function evaluate(dataset, columns) {
  const rows = await dataset.select(...columns.map((c, i) => c.as(`c${i}`))).collect();
  return rows.map(Object.values);
}

const same = (a, b) => compareValues(a, b) === 0;
const position = (list, value) => list.findIndex((item) => same(item, value));
const has = (list, value) => position(list, value) >= 0;
const distinct = (list) => list.filter((item, i) => position(list, item) === i);
const sorted = (list) => list.toSorted(compareValues);
const present = (list) => list.filter((item) => item !== null);
const keysOf = (list) => distinct(present(list));

function overlap(a, b) {
  if (present(a).some((item) => has(b, item))) return true;
  return a.length > 0 && b.length > 0 && has([...a, ...b], null) ? null : false;
}

const map = F.mapFromArrays('keys', F.sortArray('keys'));

/** A column, the fields that make it null if they are, and its model. */
const CASES = [
  [F.array('v', 'v'), '', ({ v }) => [v, v]],
  [F.struct('v', 'a'), '', ({ v, a }) => ({ v, a })],
  [F.size('a'), 'a', ({ a }) => a.length],
  [F.tryElementAt('a', $('i')), 'a i', ({ a, i }) => a.at(i > 0 ? i - 1 : i) ?? null],
  [F.arrayContains('a', $('v')), 'a v', ({ a, v }) => has(a, v) || (has(a, null) ? null : false)],
  [F.arrayPosition('a', $('v')), 'a v', ({ a, v }) => position(a, v) + 1],
  [F.arrayRemove('a', $('v')), 'a v', ({ a, v }) => a.filter((item) => !same(item, v))],
  [F.arrayDistinct('a'), 'a', ({ a }) => distinct(a)],
  [F.arrayMin('a'), 'a', ({ a }) => sorted(present(a)).at(0) ?? null],
  [F.arrayMax('a'), 'a', ({ a }) => sorted(present(a)).at(-1) ?? null],
  [F.sortArray('a'), 'a', ({ a }) => sorted(a)],
  [F.sortArray('a', false), 'a', ({ a }) => sorted(a).reverse()],
  [
    F.slice('a', 'i', 2),
    'a i',
    ({ a, i }) => (-i > a.length ? [] : a.slice(i > 0 ? i - 1 : i).slice(0, 2)),
  ],
  [F.arrayConcat('a', 'b', 'a'), 'a b', ({ a, b }) => [...a, ...b, ...a]],
  [F.flatten(F.array('a', 'b')), 'a b', ({ a, b }) => [...a, ...b]],
  [F.arrayUnion('a', 'b'), 'a b', ({ a, b }) => distinct([...a, ...b])],
  [F.arrayIntersect('a', 'b'), 'a b', ({ a, b }) => distinct(a).filter((item) => has(b, item))],
  [F.arrayExcept('a', 'b'), 'a b', ({ a, b }) => distinct(a).filter((item) => !has(b, item))],
  [F.arraysOverlap('a', 'b'), 'a b', ({ a, b }) => overlap(a, b)],
  [F.mapKeys(map), 'keys', ({ keys }) => keys],
  [F.mapValues(map), 'keys', ({ keys }) => sorted(keys)],
  [
    F.mapEntries(map),
    'keys',
    ({ keys }) => keys.map((key, i) => ({ key, value: sorted(keys)[i] })),
  ],
  [F.mapContainsKey(map, $('v')), 'keys v', ({ keys, v }) => has(keys, v)],
  [F.elementAt(map, $('v')), 'keys v', ({ keys, v }) => sorted(keys)[position(keys, v)] ?? null],
  [
    F.map(lit('x'), 'v', lit('y'), lit(null)),
    '',
    ({ v }) =>
      new Map([
        ['x', v],
        ['y', null],
      ]),
  ],
];

const ELEMENTS = [
  ['bigints', z.bigint(), [0n, -1n, 2n ** 53n, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 63n - 1n]],
  ['doubles', types.double(), [0, NaN, Infinity, -Infinity, 1.5, -1.5]],
  ['strings', z.string(), ['', 'a', 'a\0', 'null', '\uFF61', '\u{1F600}']],
  [
    'structs',
    z.object({ x: z.array(z.int32().nullable()).nullable() }),
    [null, [], [null], [1], [1, 2], [-1]].map((x) => ({ x })),
  ],
];

describe.each(['in memory', 'tiny batches'])('against a model, %s', (mode) => {
  it.each(ELEMENTS)('agrees on %s', async (_, element, values) => {
    const v = fc.option(fc.constantFrom(...values));
    const list = fc.option(fc.array(v, { maxLength: 6 }));
    const i = fc.option(fc.constantFrom(1, 2, 5, -1, -3, 2 ** 31 - 1, -(2 ** 31)));
    const rows = fc
      .sample(fc.record({ a: list, b: list, v, i }), { seed: SEED, numRuns: 80 })
      .map((row) => ({ ...row, keys: row.a && keysOf(row.a) }));
    const array = z.array(element.nullable()).nullable();
    const schema = z.object({
      a: array,
      b: array,
      keys: array,
      v: element.nullable(),
      i: z.int32().nullable(),
    });
    const dataset = openSession(MODES[mode]).createDataset(rows, { schema });
    const expected = rows.map((row) =>
      CASES.map(([, strict, model]) =>
        strict.split(' ').some((name) => row[name] === null) ? null : model(row),
      ),
    );
    expect(
      await evaluate(
        dataset,
        CASES.map(([column]) => column),
      ),
    ).toEqual(expected);
  });
});

it("gives Spark's results for constants", async () => {
  const big = 2n ** 63n - 1n;
  const micros = F.array(...[2, 1, 2].map((n) => F.timestampMicros(lit(n))));
  const cases = [
    [F.arrayJoin(lit(['hello', null, 'world']), ' '), 'hello world'],
    [F.arrayJoin(lit(['hello', null, 'world']), ' ', ','), 'hello , world'],
    [F.arrayJoin(lit([1, 2]), 'é'), '1é2'],
    [F.sequence(1, 5), [1, 2, 3, 4, 5]],
    [F.sequence(5, 1), [5, 4, 3, 2, 1]],
    [F.sequence(1, 6, 2), [1, 3, 5]],
    [F.sequence(3, 3, 0), [3]],
    [F.sequence(-big, big, big), [-big, 0n, big]],
    [F.sequence(1, lit(null)), null],
    [F.elementAt(lit([1, 2, 3]), -1), 3],
    [apply('getItem', [lit([1, 2, 3])], 0), 1],
    [apply('getItem', [F.map(lit(1), lit('a'))], 2), null],
    [F.arrayContains(lit([1, 2]), 1.5), false],
    [F.arrayDistinct(lit([0, -0, NaN, NaN])), [0, NaN]],
    [F.unixMicros(F.elementAt(F.arrayDistinct(micros), 2)), 1],
    [F.array(), []],
    [F.map(), new Map()],
    [F.size(lit(null)), null],
    [F.arrayMax(F.array()), null],
    [F.arrayUnion(F.array(), lit([1])), [1]],
    [
      F.struct('id', lit(1), $('s').getField('x'), lit(3).as('a.b')),
      { id: 1, col2: 1, x: 2, 'a.b': 3 },
    ],
  ];
  expect(
    await evaluate(
      oneRow,
      cases.map(([column]) => column),
    ),
  ).toEqual([cases.map(([, value]) => value)]);
});

it('ignores what lies under a null or before the first offset', async () => {
  const data = arrow.makeData({
    type: new arrow.List(new arrow.Field('item', new arrow.Int32(), true)),
    length: 3,
    nullBitmap: Uint8Array.of(0b101),
    valueOffsets: Int32Array.of(1, 3, 5, 6),
    child: arrow.makeData({ type: new arrow.Int32(), data: Int32Array.of(9, 2, 1, 7, 7, 3) }),
  });
  const dataset = session.fromArrow(new arrow.Table({ a: arrow.makeVector(data) }));
  const columns = [F.sortArray('a'), F.size(F.mapFromArrays('a', 'a')), F.arrayPosition('a', 3)];
  expect(await evaluate(dataset, columns)).toEqual([
    [[1, 2], 2, 0],
    [null, null, null],
    [[3], 1, 1],
  ]);
});

it('raises no error on a row that a condition has ruled out', async () => {
  const dataset = session.createDataset([
    { k: null, a: [] },
    { k: 'x', a: [1] },
  ]);
  const risky = F.size(F.map('k', lit(1))).eq(F.elementAt('a', 1));
  expect(await evaluate(dataset, [$('k').isNotNull().and(risky)])).toEqual([[false], [true]]);
});

it('refuses bad calls at analysis, and bad values at their row', async () => {
  const [list, one] = [lit([1, 2]), lit(1)];
  const bare =
    'size getItem flatten sequence array_concat array_union array_remove named_struct map_contains_key';
  const calls = [
    F.array(one, lit('a')),
    F.struct('id', 'id'),
    F.map(one),
    F.size('id'),
    F.flatten(list),
    F.elementAt(list, 'x'),
    F.sortArray(F.array(F.map(one, one))),
    F.sequence(1, 2.5),
    F.arrayUnion(list, lit(['a'])),
    ...bare.split(' ').map((name) => apply(name, [])),
  ];
  for (const call of calls)
    expect(await rejection(oneRow.select(call).schema())).toBeInstanceOf(AnalysisError);
  const values = [
    F.elementAt(list, 3),
    F.tryElementAt(list, 0),
    apply('getItem', [list], 2),
    apply('getItem', [list], -1),
    F.slice(list, 0, 1),
    F.slice(list, 1, -1),
    F.map(lit(null), one),
    F.map(one, one, one, one),
    F.mapFromArrays(list, lit([1])),
    F.sequence(1, 2, -1),
    F.sequence(1, 2, 0),
  ];
  for (const value of values)
    expect(await rejection(evaluate(oneRow, [value]))).toBeInstanceOf(DataError);
  expect(await rejection(evaluate(oneRow, [F.sequence(0, 2 ** 40)]))).toBeInstanceOf(ResourceError);
});
