/** CSV and JSON through the whole engine. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { types } from '../../dist/src/index.js';
import { sql } from '../support/parquet-oracle.js';
import { MODES, newFolder, openSession } from '../support/sessions.js';
import { SCALE, SEED } from '../support/tables.js';

const session = openSession(MODES['threaded and spilled']);

function fileWith(name: string, text: string) {
  const path = join(newFolder(), name);
  writeFileSync(path, text);
  return path;
}

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'",\n\r\\ }{NA') }),
);
const FLAT = {
  text: [z.string(), text],
  id: [z.bigint(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  x: [types.double(), fc.double().map((value) => value + 0)],
  price: [types.decimal(12, 3), fc.integer().map((units) => units / 1000)],
  ok: [z.boolean(), fc.boolean()],
  day: [
    types.date(),
    fc.integer({ min: -1e6, max: 1e7 }).map((days) => new Date(days * 86_400_000)),
  ],
  at: [z.date(), fc.date({ noInvalidDate: true })],
};
const NESTED = {
  bytes: [types.binary(), fc.uint8Array()],
  list: [
    z.array(z.object({ text: z.string(), n: z.array(z.int32()) }).nullable()),
    fc.array(fc.option(fc.record({ text, n: fc.array(fc.integer()) }, { noNullPrototype: true }))),
  ],
  map: [
    z.map(z.string(), z.boolean()),
    fc.array(fc.tuple(text, fc.boolean())).map((pairs) => new Map(pairs)),
  ],
};

test.each([
  ['csv', 'out.csv', FLAT],
  ['csv', 'out.tsv.gz', FLAT],
  ['json', 'out.ndjson', { ...FLAT, ...NESTED }],
  ['json', 'folder', { ...FLAT, ...NESTED }],
])('random rows come back from %s in %s', async (format, name, columns) => {
  const each = (make) =>
    Object.fromEntries(Object.entries(columns).map(([key, kind]) => [key, make(kind)]));
  const schema = z.object(each(([type]) => type.nullable()));
  const row = fc.record(
    each(([, values]) => fc.option(values, { freq: 3 })),
    { noNullPrototype: true },
  );
  const rows = [...fc.sample(row, { seed: SEED, numRuns: 80 * SCALE }), each(() => null)];
  const path = join(newFolder(), name);
  await session.createDataset(rows, { schema }).write[format](path);
  expect(await session.read[format](path, { schema }).collect()).toEqual(rows);
});

test('JSON that DuckDB wrote reads as DuckDB reads it', async () => {
  const path = join(newFolder(), 'duck.json');
  const rows = `select i::int as i, i / 7 as x, 'é"' || i as s, [{'k': i % 2 = 0}] as l from range(200) t(i)`;
  await sql(`copy (${rows}) to '${path}' (array true)`);
  const expected = await sql(`select to_json(t)::varchar from '${path}' t`);
  expect(await session.read.json(path).collect()).toEqual(
    expected.map(([json]) => JSON.parse(json)),
  );
});

test('long ids in JSON stay apart, and keep their digits', async () => {
  const lines = '{"id":9007199254740993}\n{"id":9007199254740992}\n';
  const ids = session.read.json(fileWith('ids.jsonl', lines));
  expect(await ids.distinct().count()).toBe(2);
  const out = join(newFolder(), 'out.json');
  await ids.write.json(out);
  expect(await sql(`select content from read_text('${out}')`)).toEqual([[lines]]);
});

test('any key is an ordinary property, and SQL reaches it', async () => {
  const line = '{"__proto__":1,"constructor":2,"then":3,"a.b":{"toJSON":4},"`\\"":5}';
  const path = fileWith('keys.json', line);
  const [row] = await session.read.json(path).collect();
  expect(JSON.stringify(Object.entries(row))).toBe(
    JSON.stringify(Object.entries(JSON.parse(line))),
  );
  expect(await session.sql(`SELECT \`a.b\`.toJSON AS n FROM '${path}'`).collect()).toEqual([
    { n: 4 },
  ]);
});

test('no rows keep their schema, and folders give JSON their columns', async () => {
  const schema = z.object({ k: z.string(), n: z.int() });
  const [none, folder] = [join(newFolder(), 'none.json'), join(newFolder(), 'parts')];
  await session.createDataset([], { schema }).write.json(none);
  expect(await session.read.json(none, { schema }).select('n').collect()).toEqual([]);
  const rows = [
    { k: 'a', n: 1 },
    { k: 'b', n: 2 },
  ];
  await session
    .createDataset(rows, { schema })
    .write.json(folder, { partitionBy: ['k'], compression: 'gzip' });
  expect(await session.read.json(folder).collect()).toEqual(rows);
  expect(await session.read.json(folder, { schema }).collect()).toEqual(rows);
});

test('onBadRow is a closure that hears of each row once, whichever threads read', async () => {
  const lines = Array.from({ length: 500 }, (_, i) => (i % 100 === 7 ? 'x,bad' : `${i},ok`));
  const path = fileWith('rows.csv', `n,s\n${lines.join('\n')}`);
  const told: number[] = [];
  const schema = z.object({ n: z.int().max(498) });
  const rows = session.read.csv(path, { schema, onBadRow: ({ line }) => told.push(line) });
  await expect(rows.collect()).rejects.toMatchObject({ line: 501, value: 499 });
  await expect(rows.count()).rejects.toThrow('does not fit');
  expect(told).toEqual([9, 109, 209, 309, 409]);

  const onBadRow = (error) => Promise.reject(error);
  await expect(session.read.csv(path, { schema, onBadRow }).count()).rejects.toMatchObject({
    line: 9,
  });
});

test.each([
  [{ dateFormat: 'yyyy-bb' }, 'unsupported "bb"'],
  [{ encoding: 'klingon' }, 'name of an encoding'],
  [{ columnTypes: { a: 'text' } }, 'text'],
  [{ columnTypes: { a: 'int' }, schema: z.object({ a: z.int() }) }, 'cannot go with a schema'],
  [{ onBadRow: 'drop' }, "'skip'"],
])('the options %j are refused', (options, words) => {
  expect(() => session.read.csv('a.csv', options)).toThrow(words);
});
