/** SQL where it meets the rest of the API. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, ParseError, portable } from '../../dist/src/index.js';
import { MODES, newFolder, openSession, rejection } from '../support/sessions.js';

const session = openSession();
const Quote = z.object({ ticker: z.string(), time: z.int32(), price: z.number() });
const QUOTES = [
  { ticker: 'b', time: 2, price: 8 },
  { ticker: 'a', time: 3, price: 6 },
  { ticker: 'a', time: 1, price: 2 },
  { ticker: 'b', time: 1, price: -1 },
  { ticker: 'a', time: 2, price: 4 },
];
const quotes = session.createDataset(QUOTES, { schema: Quote });
quotes.createOrReplaceTempView('quotes');

const values = async (dataset) => (await dataset.collect()).flatMap(Object.values);

describe('sorted groups', () => {
  function* ema(ticker, rows) {
    let mean;
    for (const { time, price } of rows) {
      mean = mean === undefined ? price : (mean + price) / 2;
      yield { ticker, time, price: mean };
    }
  }
  const byKey = (rows) => rows.toSorted((a, b) => a.ticker.localeCompare(b.ticker));
  const EXPECTED = [
    { ticker: 'a', time: 1, price: 2 },
    { ticker: 'a', time: 2, price: 3 },
    { ticker: 'a', time: 3, price: 4.5 },
    { ticker: 'b', time: 1, price: -1 },
    { ticker: 'b', time: 2, price: 3.5 },
  ];

  test.each([
    ['a closure', 'in memory', ema, undefined],
    ['a closure with a schema', 'spilled', ema, { schema: Quote }],
    ['a portable function', 'threaded', portable(ema), { schema: Quote }],
  ])('columns, lambdas and SQL give %s one plan, %s', async (_, mode, fn, options) => {
    const session = openSession(MODES[mode]);
    const quotes = session.createDataset(QUOTES, { schema: Quote });
    quotes.createOrReplaceTempView('quotes');
    session.registerGroupFunction('ema', fn, options);
    const [columns, ...others] = [
      quotes.groupBySorted($('ticker'))($('time')).flatMapSortedGroups(fn, options),
      quotes
        .groupByKeySorted((quote) => quote.ticker)((quote) => quote.time)
        .flatMapSortedGroups(fn, options),
      session.sql('SELECT * FROM ema(TABLE(quotes) PARTITION BY ticker ORDER BY time)'),
    ];
    for (const job of others) expect(await job.explain()).toBe(await columns.explain());
    for (const job of [columns, ...others]) expect(byKey(await job.collect())).toEqual(EXPECTED);
  });

  test('with no schema, SELECT * streams any values, and other queries infer columns', async () => {
    session.registerGroupFunction('sets', (key, rows) => [new Set([key, [...rows].length])]);
    session.registerGroupFunction('ema', ema);
    const sets = session.sql("SELECT * FROM sets(TABLE(quotes) PARTITION BY (1, 'k'))");
    expect(await sets.collect()).toEqual([new Set([[1, 'k'], 5])]);
    const last = session.sql(`
      SELECT max_by(e.price, time) FROM ema(
        TABLE(SELECT * FROM quotes WHERE price > 0) PARTITION BY ticker ORDER BY time DESC) e
      GROUP BY ticker ORDER BY ticker`);
    expect(await values(last)).toEqual([6, 8]);
  });

  test('a constant cannot pass for an order', async () => {
    const job = session.sql('SELECT * FROM ema(TABLE(quotes) PARTITION BY ticker ORDER BY 2)');
    expect(await rejection(job.collect())).toMatchObject({ code: 'UNSUPPORTED_SQL' });
  });
});

describe('parameters', () => {
  const HOSTILE = "a' OR 1 = 1 -- \\ ? :x";

  test('are values, by name, by position or in a template', async () => {
    const given = [HOSTILE, 2n ** 60n, 1.5, null, new Date(-1), Uint8Array.of(0, 255)];
    const [a, b, c, d, e, f] = given;
    for (const query of [
      session.sql('SELECT :a a, :b b, :c c, :d d, :e e, :f f', { a, b, c, d, e, f }),
      session.sql('SELECT ? a, ? b, ? c, ? d, ? e, ? f', given),
      session.sql`SELECT ${a} a, ${b} b, ${c} c, ${d} d, ${e} e, ${f} f`,
    ]) {
      expect(await values(query)).toEqual(given);
    }
  });

  test('may be a list, a dataset or a limit', async () => {
    const query = (times) => session.sql`
      SELECT price FROM ${quotes} WHERE time IN (${times}) ORDER BY price LIMIT ${2}`;
    expect(await values(query(new Set([2, 3])))).toEqual([4, 6]);
    expect(await values(query([]))).toEqual([]);
    expect(await values(query(Array.from({ length: 1e6 }, (_, i) => i + 3)))).toEqual([6]);
  });

  test.each([
    ['missing', () => session.sql('SELECT :constructor', {})],
    ['too many', () => session.sql('SELECT ?', [1, 2])],
    ['in quotes', () => session.sql`SELECT '${1}', ?`],
  ])('are refused when %s', async (_, query) => {
    expect(await rejection(query().collect())).toMatchObject({ code: 'INVALID_PARAMETER' });
  });
});

describe('expressions', () => {
  test('filter, selectExpr and expr plan as their columns do', async () => {
    const sql = quotes
      .filter("PRICE > 2 AND ticker = 'a'")
      .selectExpr('time', 'price * 2 AS twice')
      .orderBy(F.expr('twice DESC'));
    const columns = quotes
      .filter($('price').gt(2).and($('ticker').eq('a')))
      .select('time', $('price').times(2).as('twice'))
      .orderBy($('twice').desc());
    expect(await sql.explain()).toBe(await columns.explain());
    expect(await values(sql)).toEqual([3, 12, 2, 8]);
  });

  test('see views and registered functions', async () => {
    session.registerFunction('Shout', (text) => `${text}!`, { returns: 'string' });
    const top = quotes.filter('price = (SELECT max(price) FROM quotes)');
    expect(await values(top.selectExpr('shout(ticker)'))).toEqual(['b!']);
  });

  test('a syntax error comes from the action, with its place', async () => {
    const error = await rejection(quotes.filter('price >\n  AND 1').count());
    expect(error).toBeInstanceOf(ParseError);
    expect(error).toMatchObject({ code: 'SYNTAX_ERROR', line: 2, column: 3 });
  });
});

describe('views and files', () => {
  test('a query sees the views that existed when it was built', async () => {
    const early = session.sql('SELECT count(*) FROM v');
    session.range(2).createOrReplaceTempView('v');
    const [query, table] = [session.sql('SELECT count(*) FROM V'), session.table('v')];
    await session.execute('CREATE OR REPLACE TEMP VIEW v AS SELECT * FROM range(5)');
    expect(await rejection(early.collect())).toMatchObject({ code: 'UNKNOWN_TABLE' });
    expect([await values(query), await table.count()]).toEqual([[2], 2]);
    expect(await session.table('v').count()).toBe(5);
  });

  test('sql takes one query, and execute gives the last of its statements', async () => {
    const script =
      'CREATE TEMP VIEW one AS SELECT 1 AS n; SELECT n FROM one; SELECT n + 1 FROM one';
    expect((await rejection(session.sql(script).collect())).message).toMatch(/session.execute/);
    expect(await values(await session.execute(script))).toEqual([2]);
  });

  test('odd names in a file are reachable between backticks', async () => {
    const path = join(newFolder(), 'odd.csv');
    writeFileSync(path, '\ufeff"Variable 1",a.b,__proto__,"q""`\'",then\n1,2,3,4,5\n');
    const sql = `SELECT \`variable 1\`, t.\`a.b\`, __proto__, \`q"\`\`'\`, \`then\` FROM '${path}' t`;
    expect(Object.entries(await session.sql(sql).first())).toEqual(
      ['Variable 1', 'a.b', '__proto__', 'q"`\'', 'then'].map((name, i) => [name, i + 1]),
    );
  });

  test.each(['csv', 'json', 'parquet', 'arrow'])(
    'FROM reads %s as a file, a folder or a glob',
    async (format) => {
      const folder = newFolder();
      await quotes.write[format](join(folder, `q.${format}`));
      await quotes.write[format](join(folder, 'parts'));
      const tables = [`'${folder}/q.${format}'`, `'${folder}/parts'`, `'${folder}/*.${format}'`];
      for (const table of [...tables, `${format}.\`${folder}/parts\``]) {
        expect(await session.sql(`SELECT * FROM ${table}`).collect()).toEqual(QUOTES);
      }
    },
  );

  test('FROM reads lines of text', async () => {
    const path = join(newFolder(), 'lines.txt');
    writeFileSync(path, 'a,b\n1,2\n');
    expect(await values(session.sql(`SELECT value FROM text.\`${path}\``))).toEqual(['a,b', '1,2']);
  });

  test("a filter reaches a Parquet file's scan", async () => {
    const path = join(newFolder(), 'q.parquet');
    await quotes.write.parquet(path);
    const plan = await session.sql`SELECT ticker FROM ${path} WHERE time > 2`.explain();
    expect(plan).toMatch(/Scan parquet .* \[ticker, time\] skip=\[\(time > 2\)\]/);
  });
});
