import { describe, expect, test } from 'vitest';
import * as F from '../../dist/src/functions.js';
import { $, Window } from '../../dist/src/index.js';
import { openSession } from '../support/sessions.js';

const values = async (query) => (await query.collect()).map((row) => Object.values(row)[0]);

describe('when one key holds most rows, under a limit of 8 MB', () => {
  const [ROWS, LIMIT] = [750_000, 8 * 2 ** 20];
  const HEAVY = ROWS * 0.9;
  const session = openSession({ memoryLimit: LIMIT, threads: 2 });
  const rows = session
    .range(ROWS)
    .select(
      F.when($('id').lt(HEAVY), -1).otherwise($('id')).as('k'),
      $('id').times(7919).mod(ROWS).as('t'),
      'id',
    );
  const byKey = Window.partitionBy('k').orderBy('id');
  const heavy = (query) => query.filter($('k').plus(0).eq(-1));

  test.each([
    [
      'a median and distinct counts',
      heavy(rows.groupBy('k').agg(F.median('id').plus(F.countDistinct('t')).as('x'))),
      (HEAVY - 1) / 2 + HEAVY,
    ],
    [
      'many groups',
      rows.repartition(1).groupBy('t').agg(F.max('id').as('x')),
      (ROWS * (ROWS - 1)) / 2,
    ],
    [
      'a frame to the end of the group',
      rows.select(F.count().over(byKey.rowsBetween(0, Infinity)).as('x')),
      (HEAVY * (HEAVY + 1)) / 2 + ROWS - HEAVY,
    ],
    [
      'a join on a condition',
      session
        .range(2)
        .select($('id').as('x'))
        .join(rows, $('t').plus($('k')).lt($('x').minus(1)), 'anti')
        .select(F.count().as('x')),
      1,
    ],
    [
      'a self-join',
      rows.join(rows.select('k', $('id').as('other')), 'k', 'anti').select(F.count().as('x')),
      0,
    ],
    [
      'a total sort',
      rows
        .orderBy('k', 't')
        .offset(ROWS - 1)
        .select($('k').as('x')),
      ROWS - 1,
    ],
  ])('%s spills and stays near the limit', async (_, query, expected) => {
    const total = query.agg(F.sum('x')).cache();
    const { spilledBytes, peakMemoryBytes } = await total.profile();
    expect(await values(total)).toEqual([expected]);
    expect(spilledBytes).toBeGreaterThan(0);
    expect(peakMemoryBytes).toBeLessThan(LIMIT * 1.5);
  });
});
