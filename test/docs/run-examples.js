// Runs each example in a folder of its own, which holds the files that the manual reads.
// One process runs them all, and reports their errors to the file that its first argument names.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [report, ...examples] = process.argv.slice(2).map((path) => resolve(path));
const given = await import(pathToFileURL('given.mjs'));
const { events, quotes, sales, session } = given;
const files = resolve('files');

async function writeFiles() {
  const orders = session.createDataset([{ id: 1, day: '31/1/2024', zip: '01234' }]);
  const lines = session.createDataset([{ value: 'to be or not to be' }]);
  const writes = [
    [events, 'csv', 'events.csv', 'events.csv.gz'],
    [events, 'parquet', 'events.parquet', 'events/1.parquet'],
    [events, 'json', 'logs/1.ndjson.gz'],
    [events, 'arrow', 'trips/1.feather'],
    [quotes, 'csv', 'quotes/1.csv'],
    [sales, 'csv', 'sales/1.csv', 'exports/1.csv.gz'],
    [orders, 'csv', 'orders.csv', 'dump.csv'],
    [lines, 'text', 'logs/2.txt.gz'],
  ];
  for (const [rows, format, ...names] of writes) {
    for (const path of names.map((name) => resolve(files, name))) {
      mkdirSync(dirname(path), { recursive: true });
      await rows.write[format](path);
    }
  }
  writeFileSync(resolve(files, 'report.sql'), 'SELECT 1');
}

/** A dataset is lazy, so an example that only builds one has proved nothing yet. */
async function force(value) {
  if (typeof value?.collect === 'function') await value.collect();
}

await writeFiles();
Object.assign(globalThis, given, { force });
const errors = [];
for (const example of examples) {
  cpSync(files, dirname(example), { recursive: true });
  process.chdir(dirname(example));
  errors.push(await import(pathToFileURL(example)).then(() => null, String));
}
writeFileSync(report, JSON.stringify(errors));
