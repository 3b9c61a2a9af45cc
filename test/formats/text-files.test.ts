/** What CSV, JSON and text share on the way out, and a dataset's text. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { MODES, newFolder, openSession } from '../support/sessions.js';

const session = openSession(MODES.threaded);
const pathOf = (name: string) => join(newFolder(), name);
const words = Array.from({ length: 200 }, (_, i) => `wörd ${i}`);
const dataset = session.createDataset(words.map((value) => ({ value })));

describe.each([
  ['csv', 'csv', `value\n${words.join('\n')}\n`],
  ['json', 'json', words.map((value) => `${JSON.stringify({ value })}\n`).join('')],
  ['text', 'txt', `${words.join('\n')}\n`],
])('write.%s in gzip', (method, extension, text) => {
  test('follows from the name of a file', async () => {
    const path = pathOf(`out.${extension}.gz`);
    await dataset.write[method](path);
    expect(gunzipSync(readFileSync(path)).toString()).toBe(text);
    await expect(dataset.write[method](path, { compression: 'none' })).rejects.toThrow('gzip');
  });

  test('names the parts of a folder, which can be replaced', async () => {
    const path = pathOf('out');
    await dataset.limit(0).write[method](path, { compression: 'gzip' });
    await dataset.write[method](path, { compression: 'gzip', mode: 'overwrite' });
    const parts = readdirSync(path).filter((name) => name.startsWith('part'));
    expect(parts).toEqual([expect.stringMatching(`\\.${extension}\\.gz$`)]);
    expect(gunzipSync(readFileSync(join(path, parts[0]))).toString()).toBe(text);
  });
});

test('forSpreadsheet marks the encoding, and keeps formulas from running', async () => {
  const path = pathOf('out.csv');
  const cells = ['=1+1', '+1', '-x', '@a', ' =b', '\t=c', 'a;=d', 'a=b'];
  const rows = cells.map((cell) => ({ '=name': cell, n: -1 }));
  await session.createDataset(rows).write.csv(path, { forSpreadsheet: true });
  const guarded = [`"'=1+1"`, `"'+1"`, `"'-x"`, `"'@a"`, `"' =b"`, `"'\t=c"`, '"a;=d"', 'a=b'];
  expect(readFileSync(path, 'utf8')).toBe(
    `\uFEFF"'=name",n\n${guarded.map((cell) => `${cell},-1\n`).join('')}`,
  );
});

describe('text', () => {
  test('reads back as it was written', async () => {
    const path = pathOf('out.txt');
    await session.createDataset(words).write.text(path, { compression: 'gzip' });
    expect(await session.read.text(path).collect()).toEqual(words.map((value) => ({ value })));
  });

  test('a schema names and refines the line', async () => {
    const path = pathOf('in.log');
    writeFileSync(path, Buffer.from('caf\xe9\r\n\r\n', 'latin1'));
    const read = (line) =>
      session.read.text(path, { schema: z.object({ line }), encoding: 'latin1' }).collect();
    expect(await read(z.string())).toEqual([{ line: 'café' }, { line: '' }]);
    await expect(read(z.string().min(1))).rejects.toMatchObject({ file: path, line: 2 });
    expect(() => read(z.number())).toThrow('one string');
  });

  test('only strings are written', async () => {
    await expect(session.range(1).write.text(pathOf('a.txt'))).rejects.toThrow('"id" bigint');
    const withNull = session.createDataset(['a', null]);
    await expect(withNull.write.text(pathOf('a.txt'))).rejects.toThrow('null');
  });
});
