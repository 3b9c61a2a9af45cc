import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { compareValues } from '../support/model.js';
import { QueryMaker } from '../support/random-query.js';
import { Dice, randomTable } from '../support/random-tables.js';
import { MODES, openSession } from '../support/sessions.js';
import { SCALE, SEED } from '../support/tables.js';

const dice = new Dice(SEED);
const TABLES = [
  [90, 0.15],
  [40, 0],
  [25, 0.5],
  [6, 0.2],
  [60, 0.05],
  [0, 0.1],
].map(([length, nulls], i) => randomTable(`t${i}`, length, nulls, dice));
const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
// The plainer DuckDB's plan, the more it can be trusted as the answer.
await duck.run('PRAGMA disable_optimizer');
for (const { ddl } of TABLES) await duck.run(ddl);

function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  return typeof value === 'bigint' ? Number(value) : value === 0 ? 0 : value;
}

/** Inexact columns go last, so that they decide the order only of rows that are else alike. */
function comparable(rows, columns, isOrdered: boolean) {
  const names = columns.toSorted(
    (a, b) => Number(a.type === 'inexact') - Number(b.type === 'inexact'),
  );
  const rounded = (value) => (value === null ? null : Math.round(value * 1e5 + 0.123) + 0);
  const arrays = rows.map((row) =>
    names.map(({ name, type }) => (type === 'inexact' ? rounded(row[name]) : plain(row[name]))),
  );
  return isOrdered ? arrays : arrays.sort((a, b) => compareValues(a, b));
}

const NO_BROADCAST = { broadcastBytes: -1 };

test.each([
  ['in memory', {}, 250],
  ['with the optimizer off', { optimize: false }, 120],
  ['in tiny batches, with no broadcast', { ...MODES['tiny batches'], ...NO_BROADCAST }, 80],
  ['spilled', { ...MODES.spilled, broadcastBytes: 1000 }, 50],
  ['spilled, with the optimizer off', { ...MODES.spilled, optimize: false }, 25],
  ['on threads', MODES.threaded, 30],
  ['on threads, and spilled', MODES['threaded and spilled'], 25],
])('random queries agree with DuckDB %s', async (name, settings, count) => {
  const session = openSession(settings);
  const tables = TABLES.map(({ name, rows, schema, columns }) => ({
    dataset: session.createDataset(rows, { schema }),
    sql: `FROM ${name}`,
    columns,
  }));
  for (let i = 0; i < count * SCALE; i++) {
    const dice = new Dice(Math.imul(SEED + i, 7919) + name.length);
    const maker = new QueryMaker(dice, tables);
    let query = maker.query(dice.between(1, 4));
    const isOrdered = dice.chance(0.25);
    if (isOrdered) {
      query = maker.withoutInexact(query);
      const order = maker.totalOrder(query);
      query = {
        ...query,
        dataset: query.dataset.orderBy(...order.columns),
        sql: `FROM (${query.sql}) ORDER BY ${order.sql}`,
      };
    }
    const context = `query ${i}: ${query.sql}\n${await query.dataset.explain()}`;
    const expected = (await duck.runAndReadAll(query.sql)).getRowObjectsJS();
    const actual = await query.dataset
      .collect()
      .catch((cause) => Promise.reject(new Error(context, { cause })));
    expect(comparable(actual, query.columns, isOrdered), context).toEqual(
      comparable(expected, query.columns, isOrdered),
    );
  }
});
