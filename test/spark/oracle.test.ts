/** Spark's own expressions, aggregates and windows as the oracle for ours. */
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { DataError } from '../../dist/src/index.js';
import { QueryMaker } from '../support/random-query.js';
import { Dice, randomTable } from '../support/random-tables.js';
import { openSession } from '../support/sessions.js';
import { SCALE, SEED } from '../support/tables.js';
import { everyForm, randomRows, SCHEMA } from './support/random-expressions.js';
import { sorted, sparkSession } from './support/sessions.js';

const timeZone = 'America/New_York';
const local = openSession({ timeZone });
// With no Node to fall back on, every answer is Spark's own.
const spark = sparkSession({ timeZone, spark: { node: '/no/node' } });

const ERROR = 'an error';
const AT_ONCE = 25;

/** Math libraries, and sums in another order, differ in the last bits. */
function rounded(value) {
  if (Array.isArray(value)) return value.map(rounded);
  return typeof value === 'number' ? Number(value.toPrecision(11)) + 0 : value;
}

async function valuesOrError(table, expressions: string[]) {
  try {
    const rows = await table
      .selectExpr(...expressions.map((sql, i) => `${sql} AS e${i}`))
      .collect();
    return expressions.map((_, i) => rows.map((row) => rounded(row[`e${i}`])));
  } catch (error) {
    if (error instanceof DataError || error.code === 'SPARK_FAILED') return ERROR;
    throw new Error(expressions.join('\n'), { cause: error });
  }
}

async function rowByRow(table, sql: string, length: number) {
  const all = await valuesOrError(table, [sql]);
  if (all !== ERROR) return all[0];
  const outcomes = [];
  for (let id = 0; id < length; id++) {
    const outcome = await valuesOrError(table.filter(`id = ${id}`), [sql]);
    outcomes.push(outcome === ERROR ? ERROR : outcome[0][0]);
  }
  return outcomes;
}

const idsWhere = (outcomes, test) => [...outcomes.keys()].filter((id) => test(outcomes[id]));
const onlyFor = (ids, sql) =>
  `CASE WHEN id IN (-1${ids.map((id) => `, ${id}`).join('')}) THEN ${sql} END`;

test.each([0, 1])(
  'expressions nested %i deep give the same values, and fail alike',
  async (depth) => {
    const differences = [];
    let compared = 0;
    for (let round = 0; round < SCALE; round++) {
      const dice = new Dice(SEED + 2 * round + depth);
      const rows = randomRows(dice, 56);
      const [ours, theirs] = [local, spark].map((s) => s.createDataset(rows, { schema: SCHEMA }));
      const cases = [];
      for (const sql of everyForm(dice, depth))
        cases.push({ sql, expected: await rowByRow(ours, sql, rows.length) });

      const compare = ({ sql, expected }, actual) => {
        const [id] = idsWhere(actual, () => true).filter((i) => !Object.is(actual[i], expected[i]));
        const inputs =
          id === undefined ? [] : sql.match(/c_\w+/g).map((name) => [name, rows[id][name]]);
        if (id !== undefined)
          differences.push({
            sql,
            ...Object.fromEntries(inputs),
            ours: expected[id],
            spark: actual[id],
          });
        compared++;
      };
      // One query answers many expressions, for the rows where ours do not fail. Another fails on one.
      for (let at = 0; at < cases.length; at += AT_ONCE) {
        const some = cases.slice(at, at + AT_ONCE);
        const guarded = some.map(({ sql, expected }) =>
          onlyFor(
            idsWhere(expected, (each) => each !== ERROR),
            sql,
          ),
        );
        const together = await valuesOrError(theirs, guarded);
        for (const [i, each] of some.entries()) {
          const values =
            together === ERROR ? await rowByRow(theirs, guarded[i], rows.length) : together[i];
          const actual = values.map((value, id) => (each.expected[id] === ERROR ? ERROR : value));
          for (const id of dice.some(
            idsWhere(each.expected, (value) => value === ERROR),
            1,
            1,
          )) {
            const outcome = await valuesOrError(theirs, [onlyFor([id], each.sql)]);
            // Spark need not compute an operand, which might fail, if another one is null.
            if (outcome !== ERROR && (depth === 0 || outcome[0][id] !== null))
              actual[id] = outcome[0][id];
          }
          compare(each, actual);
        }
      }
    }
    expect(differences.map((each) => inspect(each, { breakLength: Infinity }))).toEqual([]);
    expect(compared).toBeGreaterThan(150);
  },
);

/** Windows and aggregates are what this is after, and the other steps give them varied input. */
test('random queries give the same rows', async () => {
  const dice = new Dice(SEED);
  const tables = [
    [60, 0.15],
    [25, 0.5],
    [30, 0],
  ].map(([length, nulls], i) => randomTable(`t${i}`, length, nulls, dice));
  const [ours, theirs] = [local, spark].map((session) =>
    tables.map(({ name, rows, schema, columns }) => ({
      dataset: session.createDataset(rows, { schema }),
      sql: `FROM ${name}`,
      columns,
    })),
  );
  const comparable = (rows, columns) =>
    sorted(
      rows.map((row) =>
        columns.map(({ name, type }) =>
          type === 'inexact' && row[name] !== null
            ? Math.round(row[name] * 1e5 + 0.123) + 0
            : rounded(row[name]),
        ),
      ),
    );
  for (let i = 0; i < 30 * SCALE; i++) {
    const [expected, actual] = [ours, theirs].map((sources) => {
      const maker = new QueryMaker(new Dice(Math.imul(SEED + i, 7919)), sources);
      return i % 3 === 0
        ? maker.query(2)
        : maker[i % 3 === 1 ? 'window' : 'aggregate'](maker.query(0), 1);
    });
    const rows = await actual.dataset
      .collect()
      .catch((cause) => Promise.reject(new Error(actual.sql, { cause })));
    expect(comparable(rows, actual.columns), actual.sql).toEqual(
      comparable(await expected.dataset.collect(), actual.columns),
    );
  }
});
