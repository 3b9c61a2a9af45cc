/** Files from other people, and our files in another reader. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { fileOf, openCsv, readFiles, rowsOf, TINY, writeCsv } from '../support/csv.js';

const data = process.env.SORTFRAME_TEST_DATA ?? '';

/** Our undeclared integers are numbers, so DuckDB's are made so where they can be. */
async function duckdbRows(path: string, options: string): Promise<unknown[][]> {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  try {
    const result = await connection.runAndReadAll(`FROM read_csv($1, ${options})`, [path]);
    const narrow = (value: unknown): unknown =>
      typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    return result.getRowsJS().map((row) => row.map(narrow));
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

test.each([
  [
    'every type',
    's,id,x,b,d,t\n' +
      '"a,""b""\nc",9007199254740993,0.1,true,1969-12-31,1969-12-31 23:59:59.999\n' +
      '"",-9223372036854775808,1e21,false,2024-02-29,2024-11-03T01:30:00-05:00\n' +
      '" NA",,NaN,,,\n' +
      '#é,,-Infinity,,,\n' +
      ',,,,,\n',
  ],
  ['one column with nulls', 'x\n1\n\n2\n\n'],
])('DuckDB reads what we write: %s', async (_, content) => {
  const settings = { timeZone: 'America/New_York' };
  const { fields, batches } = await openCsv([fileOf(content)], { settings });
  const written = fileOf(writeCsv(fields, batches()));
  expect(await duckdbRows(written, 'allow_quoted_nulls = false')).toEqual(rowsOf(batches()));
});

describe.skipIf(data === '')('public files', () => {
  test('csv-spectrum', async () => {
    const folder = join(data, 'csv-spectrum');
    for (const file of readdirSync(join(folder, 'csvs'))) {
      const answer = readFileSync(join(folder, 'json', `${basename(file, '.csv')}.json`), 'utf8');
      const options = { inferTypes: false, settings: TINY };
      const { names, rows } = await readFiles([join(folder, 'csvs', file)], options);
      const objects = rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
      expect(objects, file).toEqual(JSON.parse(answer));
    }
  });

  test.each(['weather.csv', 'airports.csv'])('nycflights13: %s', async (file) => {
    const path = join(data, 'nycflights13', file);
    const { rows } = await readFiles([path], { nullValues: ['NA'] });
    const expected = await duckdbRows(path, `nullstr = 'NA', sample_size = -1`);
    expect(rows.map((row) => JSON.stringify(row))).toEqual(
      expected.map((row) => JSON.stringify(row)),
    );
  });
});
