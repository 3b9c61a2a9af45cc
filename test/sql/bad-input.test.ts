import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { KEYWORDS } from '../../dist/grammar/tokens.js';
import { ParseError, SortframeError } from '../../dist/src/index.js';
import { Dice } from '../support/random-tables.js';
import { openSession, rejection } from '../support/sessions.js';
import { casesIn } from '../support/sql-cases.js';
import { SCALE, SEED } from '../support/tables.js';

const session = openSession();
beforeAll(() => session.execute(readFileSync(join(import.meta.dirname, 'tables.sql'), 'utf8')));

describe('fuzzing', () => {
  const folder = join(import.meta.dirname, 'cases');
  const queries = readdirSync(folder)
    .filter((file) => file !== 'statements.sql')
    .flatMap((file) => casesIn(join(folder, file)))
    .map(({ sql }) => sql.match(/'[^']*'|[\w.]+|[<=>!|:]+|\S/g)!);
  const ODD = [...'\'"`\\()[],.;:?*-\0\ud800日😀', '/*', '--', '1e999', '0', "x'", '__proto__'];
  const WORDS = [...KEYWORDS.keys(), ...ODD];

  function mutated(dice: Dice) {
    const tokens = [...dice.pick(queries)];
    dice.times(1, 2, () => {
      const other = dice.pick(queries);
      const from = dice.between(0, other.length - 1);
      const stretch = other.slice(from, from + dice.between(1, 6));
      const added = dice.pick([
        [],
        [dice.pick(WORDS)],
        [dice.pick(tokens)],
        [other[from]],
        stretch,
      ]);
      tokens.splice(dice.between(0, tokens.length), dice.pick([0, 1, 1, 2]), ...added);
    });
    return tokens.join(dice.chance(0.95) ? ' ' : '');
  }

  test('damaged SQL gives a plan or an error of ours', { timeout: 60_000 * SCALE }, async () => {
    const dice = new Dice(SEED);
    const outcomes = { plan: 0, ParseError: 0, AnalysisError: 0 };
    for (let i = 0; i < 2000 * SCALE; i++) {
      const sql = mutated(dice);
      try {
        await session.sql(sql).explain();
        outcomes.plan++;
      } catch (error) {
        if (!(error instanceof SortframeError)) throw new Error(sql, { cause: error });
        if (error instanceof ParseError) expect(error.message, sql).toMatch(/\)\n.*\n *\^$/);
        if (error.name in outcomes) outcomes[error.name]++;
      }
    }
    for (const count of Object.values(outcomes)) expect(count).toBeGreaterThan(50 * SCALE);
  });
});

describe('limits', () => {
  const nested = (open, core, close) => (n) => open.repeat(n) + core + close.repeat(n);
  const selected = (expression) => (n) => `SELECT ${expression(n)}`;
  const listed = (n, item, separator) =>
    Array.from({ length: n }, (_, i) => item(i)).join(separator);
  const run = async (sql) => (await session.sql(sql).collect()).flatMap(Object.values);

  test.each([
    ['parentheses', 240, selected(nested('(', '1', ')'))],
    ['parentheses around a query', 120, nested('(', 'SELECT 1', ')')],
    ['parentheses around a table', 240, (n) => `SELECT 1 FROM ${nested('(', 'range(1)', ')')(n)}`],
    ['calls', 240, selected(nested('abs(', '1', ')'))],
    ['signs', 240, selected(nested('- ', '1', ''))],
    ['CASE', 240, selected(nested('CASE WHEN true THEN ', '1', ' END'))],
    ['subqueries in FROM', 120, nested('SELECT * FROM (', 'SELECT 1', ')')],
    ['scalar subqueries', 20, nested('SELECT (', 'SELECT 1', ')')],
    ['types', 240, (n) => `SELECT 1 WHERE NULL::${nested('array<', 'int', '>')(n)} IS NULL`],
    ['operators', 990, selected(nested('', '1', ' * 1'))],
    ['joins', 45, nested('', 'SELECT 1 FROM range(1)', ', range(1)')],
  ])('%s: %i levels run, and 20,000 are refused', async (_, depth, sql) => {
    expect(await run(sql(depth))).toEqual([1]);
    expect(await rejection(run(sql(20_000)))).toMatchObject({ code: 'QUERY_TOO_COMPLEX' });
  });

  test('what is long but flat is not deep', async () => {
    const count = (rest) => run(`SELECT count(*) FROM ${rest}`);
    expect(await count(`range(9) WHERE id IN (${listed(150_000, (i) => i + 2, ',')})`)).toEqual([
      7,
    ]);
    expect(await count(`range(9) WHERE ${listed(2000, (i) => `id = ${i}`, ' OR ')}`)).toEqual([9]);
    expect(await count(`VALUES ${listed(20_000, (i) => `(${i}, 'a')`, ',')}`)).toEqual([20_000]);
  });

  test.each([
    [
      'aliases',
      `SELECT id AS c0, ${listed(60, (i) => `c${i} + c${i} AS c${i + 1}`, ',')} FROM range(1)`,
    ],
    [
      'common tables',
      `WITH t0 AS (SELECT 1), ${listed(60, (i) => `t${i + 1} AS (TABLE t${i} UNION ALL TABLE t${i})`, ',')} TABLE t60`,
    ],
    ['BETWEEN', `SELECT ${nested('(', 'true', ' BETWEEN false AND true)')(60)}`],
    ['arguments', `SELECT concat(${listed(70_000, () => "'a'", ',')})`],
    ['length', `SELECT 1${' '.repeat(2 ** 24)}`],
  ])('a query that is too large by %s is refused', async (_, sql) => {
    expect(await rejection(run(sql))).toMatchObject({ code: 'QUERY_TOO_COMPLEX' });
  });

  // A parser that backtracked would need 2^100 steps for each.
  test('parentheses that could hold a query or a value are decided once', async () => {
    expect(await run(`SELECT ${nested('(', '(SELECT 0)', ' + 1)')(100)}`)).toEqual([100]);
    const broken = `SELECT ${nested('(', '(SELECT 0) +', ')')(100)}`;
    expect(await rejection(run(broken))).toMatchObject({ code: 'SYNTAX_ERROR' });
  });
});
