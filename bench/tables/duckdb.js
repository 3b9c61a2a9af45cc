import { connectDuckDB, sqlText } from '../generate.js';

const connection = await connectDuckDB();

export async function loadTable(name, path) {
  await connection.run(`CREATE TABLE ${name} AS FROM ${sqlText(path)}`);
}

async function rowsOf(query) {
  return (await connection.runAndReadAll(query)).getRows();
}

async function digest() {
  const columns = await rowsOf('DESCRIBE answer');
  const names = columns
    .filter(([, type]) => type !== 'VARCHAR')
    .map(([name]) => name)
    .sort();
  const sums = names.map((name) => `fsum(nullif(${name}::DOUBLE, 'NaN'))`);
  const [[rows, ...totals]] = await rowsOf(`SELECT count(*), ${sums.join(', ')} FROM answer`);
  await connection.run('DROP TABLE answer');
  return [Number(rows), columns.length, ...totals.map(Number)];
}

export function question(query) {
  return { run: () => connection.run(`CREATE OR REPLACE TEMP TABLE answer AS ${query}`), digest };
}
