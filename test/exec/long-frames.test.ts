/** Window frames that cover many pages of the tape. */
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Tape } from '../../dist/exec/window/tape.js';
import * as F from '../../dist/src/functions.js';
import { $, Window } from '../../dist/src/index.js';
import { MODES, openSession } from '../support/sessions.js';
import { check } from '../support/tables.js';

const byKey = Window.partitionBy('k').orderBy('t');
const offset = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.constantFrom(-Infinity, Infinity));
const frames = fc
  .tuple(offset, offset)
  .map((edges) => edges.toSorted((a, b) => a - b))
  .filter(([start, end]) => start !== Infinity && end !== -Infinity);
const groups = fc.array(fc.array(fc.nat(999), { minLength: 1, maxLength: 90, size: 'max' }), {
  minLength: 1,
  maxLength: 3,
});

test.each(['tiny batches', 'spilled'])('long frames agree with slices of an array: %s', (mode) => {
  const session = openSession(MODES[mode]);
  const property = fc.asyncProperty(groups, frames, async (given, [start, end]) => {
    const rows = given.flatMap((values, k) => values.map((x, t) => ({ k, t, x, s: `s${x}` })));
    const over = byKey.rowsBetween(start, end);
    const actual = await session
      .createDataset(rows)
      .select(
        'k',
        't',
        F.sum('x').over(over).as('sum'),
        F.first('x').over(over).as('first'),
        F.last('x').over(over).as('last'),
        F.max('s').over(over).as('max'),
        F.collectList('x').over(over).as('list'),
      )
      .orderBy('k', 't')
      .collect();
    const expected = rows.map(({ k, t }) => {
      const list = given[k].filter((_, i) => i >= t + start && i <= t + end);
      const sum = list.length > 0 ? list.reduce((a, b) => a + b) : null;
      const texts = list.map((x) => `s${x}`).sort();
      const [first, last, max] = [list[0], list.at(-1), texts.at(-1)].map((value) => value ?? null);
      return { k, t, sum, first, last, max, list };
    });
    expect(actual).toEqual(expected);
  });
  return check(property, 10);
});

test.each([
  ['to the end of the group', () => [0, Infinity]],
  ['from its start', () => [-Infinity, 0]],
  ['of half the group', (rows) => [-rows / 2, 0]],
])('a frame %s visits each page a few times', async (_, edgesFor) => {
  const session = openSession({ batchRows: 3 });
  const pageAt = vi.spyOn(Tape.prototype, 'pageAt');
  const visitsFor = async (rows) => {
    const over = Window.orderBy('id').rowsBetween(...edgesFor(rows));
    pageAt.mockClear();
    await session
      .range(rows)
      .select(F.max($('id').cast('string')).over(over))
      .collect();
    return pageAt.mock.calls.length;
  };
  const few = await visitsFor(200);
  expect(few).toBeGreaterThan(200 / 3);
  expect(await visitsFor(800)).toBeLessThan(few * 5);
});
