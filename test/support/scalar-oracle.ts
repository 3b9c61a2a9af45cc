/** Checks scalar functions against DuckDB, and against values written out. */
import { expect, it } from 'vitest';
import { sql } from './parquet-oracle.js';
import { MODES, openSession } from './sessions.js';

const sessions = [openSession(), openSession(MODES['tiny batches'])];

function sqlLiteral(value) {
  if (value === null) return 'null';
  if (Array.isArray(value)) return `[${value.map(sqlLiteral)}]`;
  return `'${String(value).replaceAll("'", "''")}'`;
}

/** -0 equals 0, and math libraries differ in the last bits. */
function comparable(value) {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? value + 0 : +value.toPrecision(12);
  return value?.items ?? value;
}

/** `columns` gives each column's DuckDB type, and `cases` pairs SQL with our column for it. */
export function agreeWithDuckDb(rows, schema, columns: Record<string, string>, cases) {
  const cells = (row) =>
    Object.entries(columns).map(([name, type]) => `${sqlLiteral(row[name])}::${type}`);
  const values = rows.map((row, i) => `(${i}, ${cells(row)})`);
  const created = sql(`create table t as from (values ${values}) v(id, ${Object.keys(columns)})`);
  it.each(Object.keys(cases))('agrees with DuckDB on %s', async (text) => {
    await created;
    const expected = (await sql(`select ${text} from t order by id`)).map(([v]) => comparable(v));
    for (const session of sessions) {
      const found = await session
        .createDataset(rows, { schema })
        .select(cases[text].as('v'))
        .collect();
      expect(found.map(({ v }) => comparable(v))).toEqual(expected);
    }
  });
}

export async function valueOf(column) {
  const [{ v }] = await sessions[0]
    .createDataset([{ one: 1 }])
    .select(column.as('v'))
    .collect();
  return v;
}

/** Each case is a column of constants and its value. */
export async function expectValues(...cases) {
  const found = [];
  for (const [column] of cases) found.push(await valueOf(column));
  expect(found).toEqual(cases.map(([, expected]) => expected));
}

export async function expectError(name: string, code: string, ...columns) {
  for (const column of columns) await expect(valueOf(column)).rejects.toMatchObject({ name, code });
}
