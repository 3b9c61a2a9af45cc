import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { compareValues } from '../support/model.js';
import { SqlMaker } from '../support/random-sql.js';
import { Dice, randomTable } from '../support/random-tables.js';
import { MODES, openSession } from '../support/sessions.js';
import { SCALE, SEED } from '../support/tables.js';

const dice = new Dice(SEED);
const TABLES = [
  [14, 0.15],
  [12, 0],
  [9, 0.4],
  [3, 0.2],
  [10, 0.05],
  [0, 0.1],
].map(([length, nulls], i) => randomTable(`t${i}`, length, nulls, dice));
const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
await duck.run('PRAGMA disable_optimizer');
for (const { ddl } of TABLES) await duck.run(ddl);

function comparable(rows) {
  const plain = (value) => (typeof value === 'bigint' ? Number(value) : value === 0 ? 0 : value);
  return rows.map((row) => Object.values(row).map(plain)).sort((a, b) => compareValues(a, b));
}

/** DuckDB has no plan for a few correlations. */
async function answerTo(sql: string) {
  try {
    return (await duck.runAndReadAll(sql)).getRowObjectsJS();
  } catch (error) {
    if (
      /^(Not implemented|INTERNAL Error|Binder Error: .*(correlated|lateral))/i.test(error.message)
    )
      return;
    throw new Error(sql, { cause: error });
  }
}

test.each([
  ['in memory', {}, 80],
  ['with the optimizer off', { optimize: false }, 20],
  ['spilled, with no broadcast', { ...MODES.spilled, broadcastBytes: -1 }, 12],
  ['on threads', MODES.threaded, 6],
])('random SQL agrees with DuckDB %s', { timeout: 60_000 * SCALE }, async (name, settings, n) => {
  const session = openSession(settings);
  for (const { name, rows, schema } of TABLES) {
    session.createDataset(rows, { schema }).createOrReplaceTempView(name);
  }
  let withRows = 0;
  for (let i = 0; i < n * SCALE; i++) {
    const dice = new Dice(Math.imul(SEED + i, 7919) + name.length);
    const sql = new SqlMaker(dice, TABLES).statement(dice.pick([1, 1, 2]));
    const expected = await answerTo(sql);
    if (!expected) continue;
    const actual = await session
      .sql(sql)
      .collect()
      .catch((cause) => Promise.reject(new Error(sql, { cause })));
    expect(comparable(actual), sql).toEqual(comparable(expected));
    if (actual.length > 0) withRows++;
  }
  expect(withRows).toBeGreaterThan(n * SCALE * 0.3);
});
