/**
 * A file of cases has a blank line between each and the next. A case is a comment that titles it,
 * SQL, `----`, and then either the columns and rows or an error.
 */
import { readFileSync } from 'node:fs';
import { SortframeError } from '../../dist/src/index.js';

export function casesIn(path: string) {
  return readFileSync(path, 'utf8')
    .trim()
    .split('\n\n')
    .map((text) => {
      const [, title, sql, expected] = /^-- (.*)\n([^]*?)(?:\n----\n([^]*))?$/.exec(text)!;
      return { title, sql, expected };
    });
}

/** Rows are listed in the query's order if it has one, and alphabetically otherwise. */
export async function outcomeOf(session, sql: string) {
  try {
    const dataset = await session.execute(sql);
    const lines = (await dataset.collect()).map((row) => Object.values(row).map(cell).join(' | '));
    const names = (await dataset.schema()).map(({ name }) => name);
    return [names.join(' | '), ...(isOrdered(sql) ? lines : lines.sort())].join('\n');
  } catch (error) {
    if (!(error instanceof SortframeError)) throw error;
    return `${error.name} ${error.code}: ${error.message}`;
  }
}

function isOrdered(sql: string) {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? sql.includes('ORDER BY') : isOrdered(outer);
}

function cell(value) {
  if (value === null) return 'NULL';
  if (value instanceof Date) return value.toISOString().replace('T00:00:00.000Z', '');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
