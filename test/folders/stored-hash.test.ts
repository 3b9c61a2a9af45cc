/** Files on users' disks depend on these numbers. They come from Python's mmh3. */
import { expect, test } from 'vitest';
import { z } from 'zod';
import { HEAP } from '../../dist/exec/columns/allocator.js';
import { storedHashes } from '../../dist/exec/keys/stored-hash.js';
import { buildColumn } from '../../dist/exec/values/builder.js';
import * as t from '../../dist/planner/types/data-type.js';
import { newTarget, tree } from '../support/folders.js';
import { openSession } from '../support/sessions.js';

const NEW_YEAR = new Date('2024-01-01');

function hashOf(...keys) {
  // Another row comes first, so that offsets count.
  const columns = keys.map(([type, value]) => buildColumn(t.field('k', type), [value, value]));
  return storedHashes(columns, 2, HEAP)[1] >>> 0;
}

test.each([
  ['null', t.INT64, null, 0],
  ['0', t.INT64, 0, 0x63852afc],
  ['false', t.BOOLEAN, false, 0x63852afc],
  ['-0', t.FLOAT64, -0, 0x63852afc],
  ['1', t.INT64, 1, 0x53075d44],
  ['true', t.BOOLEAN, true, 0x53075d44],
  ['-1', t.INT64, -1, 0x627564e8],
  ['-1 as an int32', t.INT32, -1, 0x627564e8],
  ['-1 as an int16', t.INT16, -1, 0x627564e8],
  ['-1 as an int8', t.INT8, -1, 0x627564e8],
  ['2^53 + 1', t.BIGINT, 2n ** 53n + 1n, 0x8a5cad06],
  ['1.5', t.FLOAT64, 1.5, 0xf07a83db],
  ['1.5 as a float32', t.FLOAT32, 1.5, 0xf07a83db],
  ['NaN', t.FLOAT64, NaN, 0x5529940d],
  ['the empty string', t.STRING, '', 0],
  ['abc', t.STRING, 'abc', 0xb3dd93fa],
  ['abc as bytes', t.BINARY, Uint8Array.of(97, 98, 99), 0xb3dd93fa],
  ['naïve', t.STRING, 'naïve', 0x3b2885d5],
  ['a date', t.DATE, NEW_YEAR, 0x64452cfb],
  ['a timestamp', t.TIMESTAMP, NEW_YEAR, 0xd723cab8],
  ['a decimal', t.decimal(12, 2), -12.34, 0x637624d9],
])('the hash of %s', (_, type, value, expected) => {
  expect(hashOf([type, value])).toBe(expected);
});

test('each key is seeded with the hash so far, and a null is passed over', () => {
  const [one, abc, none] = [
    [t.INT32, 1],
    [t.STRING, 'abc'],
    [t.STRING, null],
  ];
  expect(hashOf(one, abc)).toBe(0x6eeb334d);
  expect(hashOf(abc, one)).toBe(0x6b8c3e0a);
  expect(hashOf(one, none, abc)).toBe(0x6eeb334d);
});

test.each(['parquet', 'csv'])(
  "a %s file's bucket is the hash scaled to the count",
  async (format) => {
    const path = newTarget();
    const schema = z.object({ k: z.string() });
    const keys = openSession().createDataset([{ k: 'abc' }, { k: 'naïve' }], { schema });
    await keys.write[format](path, { bucketBy: 'k' });
    expect(tree(path).filter((name) => name.startsWith('part-'))).toEqual([
      `part-00000-b00007.${format}`,
      `part-00000-b00022.${format}`,
    ]);
  },
);
