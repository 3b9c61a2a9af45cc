import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { HEAP } from '../../dist/exec/columns/allocator.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { wordPart } from '../../dist/exec/keys/key.js';
import { sortedOrder } from '../../dist/exec/sort/radix.js';
import { kernels } from '../../dist/exec/wasm/kernels.js';
import { fileOf } from '../support/hadoop.js';
import { newFolder, openSession } from '../support/sessions.js';
import { outcomesOf } from '../support/shortcuts.js';
import { check, SCALE, SEED } from '../support/tables.js';

const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: SEED, numRuns: count * SCALE });

test('the kernels start', () => {
  expect(kernels()).not.toBeNull();
});

test('keys of several words sort stably, however their bits are packed', () => {
  const draws = sample(fc.noBias(fc.integer()), 9973);
  const part = fc.record({
    bits: fc.nat(32),
    base: fc.integer(),
    distinct: fc.constantFrom(2, 50, 9973),
  });
  check(
    fc.property(
      fc.array(part, { minLength: 1, maxLength: 4 }),
      fc.integer({ min: 1024, max: 5000 }),
      (parts, length) => {
        const columns = parts.map(({ bits, base, distinct }, p) =>
          Int32Array.from(
            { length },
            (_, i) => base + ((draws[(draws[i + p * 99] >>> 0) % distinct] >>> 0) % 2 ** bits),
          ),
        );
        const compare = (a, b) => columns.reduce((order, words) => order || words[a] - words[b], 0);
        const key = columns.map((words) => wordPart('words', words));
        expect(sortedOrder(key, length, HEAP).join()).toBe(
          [...columns[0].keys()].sort(compare).join(),
        );
      },
    ),
    40,
  );
});

const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });
const integer = fc
  .tuple(fc.constantFrom('', '-'), digits(17))
  .map(([sign, text]) => sign + BigInt(text));
const fraction = fc.tuple(integer, digits(15)).map((parts) => parts.join('.'));

test('numbers are read as Number reads them', async () => {
  const texts = sample(fc.oneof(integer, fraction), 5000);
  const schema = z.object({ x: z.number() });
  const rows = await openSession()
    .read.csv(fileOf(`x\n${texts.join('\n')}\n`), { schema })
    .collect();
  expect(rows.map(({ x }) => x)).toEqual(texts.map(Number));
});

test('odd and damaged input has the same outcome in a process without WebAssembly', async () => {
  const odd = fc.constantFrom(
    '',
    ' ',
    '-',
    '.',
    '1.',
    '.5',
    '007',
    '1.234',
    '1.2.3',
    '1e3',
    'NA',
    'x',
    '"',
    '""',
    '"1"',
    '"a""b"',
    '"a,\n"',
    ' "a"',
    '"a" ',
    'a"b',
    ',',
    '\n',
    '\r',
  );
  const column = fc.constantFrom(integer, fraction, fc.nat().map(String));
  const csv = fc
    .tuple(fc.array(column, { minLength: 1, maxLength: 3 }), fc.constantFrom('\n', '\r\n', '\r'))
    .chain(([columns, end]) => {
      const row = fc.tuple(
        ...columns.map((usual) => fc.oneof({ weight: 12, arbitrary: usual }, odd)),
      );
      const header = columns.map((_, i) => `c${i}`);
      return fc
        .array(row, { maxLength: 12, size: 'max' })
        .map((rows) => [header, ...rows, []].join(end));
    });
  const text = fc.array(
    fc.constantFrom('a', 'ab', 'abc', 'a longer run of twenty', 'z'.repeat(70)),
    { size: 'medium' },
  );
  const snappy = fc
    .tuple(text, fc.option(fc.tuple(fc.nat(), fc.nat(255))))
    .map(([words, damage]) => {
      const block = snappyCompress(Buffer.from(words.join(''))).slice();
      if (damage) block[damage[0] % block.length] = damage[1];
      return block;
    });
  const folder = newFolder();
  const paths = [...sample(csv, 200), ...sample(snappy, 300)].map((contents, i) => {
    const path = join(folder, `${i}.${typeof contents === 'string' ? 'csv' : 'snappy'}`);
    writeFileSync(path, contents);
    return path;
  });
  const source = `
    const { outcomesOf } = await import('${new URL('../support/shortcuts.js', import.meta.url)}');
    delete globalThis.WebAssembly;
    console.log(JSON.stringify(await outcomesOf(JSON.parse(fs.readFileSync(0)))));`;
  const options = { input: JSON.stringify(paths), maxBuffer: Infinity };
  const general = execFileSync(
    process.execPath,
    ['--input-type=module', '--eval', `import fs from 'node:fs';${source}`],
    options,
  );
  const outcomes = await outcomesOf(paths);
  expect(outcomes).toEqual(JSON.parse(general));
  expect(outcomes.filter((outcome) => outcome.startsWith('failed')).length).toBeLessThan(
    paths.length * 0.7,
  );
});
