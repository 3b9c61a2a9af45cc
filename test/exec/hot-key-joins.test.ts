/** Semi and anti joins in which one key has many rows on both sides. */
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Matcher } from '../../dist/exec/join/matcher.js';
import { $ } from '../../dist/src/index.js';
import { MODES, openSession } from '../support/sessions.js';
import { check } from '../support/tables.js';

const side = fc.array(fc.tuple(fc.constantFrom(1, 1, 1, 2, null), fc.nat(60)), {
  maxLength: 120,
  size: 'max',
});
const load = (session, rows, key, value) =>
  session.createDataset(
    rows.map(([k, v]) => ({ [key]: k, [value]: v })),
    { schema: z.object({ [key]: z.int32().nullable(), [value]: z.int32() }) },
  );

describe.each([
  ['in memory', {}],
  ['stored', { ...MODES.spilled, batchRows: 20, batchBytes: 400 }],
])('with the hot key %s', (_, settings) => {
  const session = openSession(settings);

  test('the rows are those that a nested loop finds', () =>
    check(
      fc.asyncProperty(side, side, fc.nat(60), async (lefts, rights, gap) => {
        const [left, right] = [load(session, lefts, 'k', 'a'), load(session, rights, 'j', 'b')];
        const on = $('k')
          .eq($('j'))
          .and($('b').minus($('a')).gt(gap));
        const hasMatch = ([k, a]) => rights.some(([j, b]) => k !== null && k === j && b - a > gap);
        for (const type of ['semi', 'anti']) {
          const rows = await left.join(right, on, type).collect();
          const expected = lefts.filter((row) => hasMatch(row) === (type === 'semi'));
          expect(rows.map(({ k, a }) => [k, a]).sort()).toEqual(expected.sort());
        }
      }),
      15,
    ));

  test.each([
    ['alone', $('k').eq($('j'))],
    [
      'with a condition',
      $('k')
        .eq($('j'))
        .and($('a').gte($('b'))),
    ],
  ])('equal keys %s make few pairs for each row', async (_, on) => {
    const rows = Array.from({ length: 500 }, (_, i) => [1, i]);
    const passing = vi.spyOn(Matcher.prototype, 'passing');
    const joined = load(session, rows, 'k', 'a').join(load(session, rows, 'j', 'b'), on, 'semi');
    expect(await joined.count()).toBe(rows.length);
    const pairs = passing.mock.calls.reduce((sum, [{ probeRows }]) => sum + probeRows.length, 0);
    expect(pairs).toBeGreaterThanOrEqual(rows.length);
    expect(pairs).toBeLessThanOrEqual(8 * rows.length);
  });
});
