/** Damaged Parquet and Arrow files give rows or a DataError, and never take much memory. */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { whole } from '../../exec/columns/column.js';
import { rangeBytes } from '../../exec/columns/slice.js';
import { valuesOf } from '../../exec/values/reader.js';
import { DataError } from '../../planner/errors.js';
import { readRows, scan, writeRows } from '../support/columnar.js';
import { duckWrite, newPath } from '../support/parquet-oracle.js';

const SEED = Number(process.env.SORTFRAME_TEST_SEED ?? 1);
const SCALE = Number(process.env.SORTFRAME_TEST_SCALE ?? 1);
/** The files have a few kilobytes. A zstd frame may ask for a window of 128 MB. */
const MOST_BATCH_BYTES = 2 ** 22;
const MOST_GROWTH = 2 ** 28;

const QUERY = `select i, 'k' || i % 3 as k, i::text as t, sin(i) as d, i % 2 = 0 as b,
  [{'m': map {i: [i::decimal(30, 2), null]}}] as l from range(40) t(i)`;

/** Lengths and counts go wrong most at their extremes. */
const bytes = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));

function damages(intact: Buffer): fc.Arbitrary<Uint8Array> {
  const places = fc.nat(intact.length - 1);
  const changed = fc
    .array(fc.tuple(places, bytes, fc.constantFrom(1, 1, 1, 4)), { minLength: 1, maxLength: 2 })
    .map((changes) => {
      const copy = Uint8Array.from(intact);
      for (const [at, byte, count] of changes) copy.fill(byte, at, at + count);
      return copy;
    });
  const cut = places.map((at) => intact.subarray(0, at));
  const holed = places.map((at) =>
    Buffer.concat([intact.subarray(0, at), intact.subarray(at + 8)]),
  );
  return fc.oneof({ arbitrary: changed, weight: 10 }, cut, holed);
}

/** Resolves to how many of the damaged files were refused. */
async function fuzz(file: string, runs: number): Promise<number> {
  const path = newPath(extname(file).slice(1));
  let refused = 0;
  const property = fc.asyncProperty(damages(readFileSync(file)), async (content) => {
    writeFileSync(path, content);
    const before = process.memoryUsage().arrayBuffers;
    try {
      const { fields, batches } = await scan(path, { int64: 'bigint' });
      for (const batch of batches()) {
        expect(rangeBytes(whole(batch))).toBeLessThan(MOST_BATCH_BYTES);
        batch.columns.forEach((column, i) => valuesOf(column, fields[i].name));
      }
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      refused++;
    }
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(MOST_GROWTH);
  });
  const numRuns = runs * SCALE;
  await fc.assert(property, { seed: SEED, numRuns, unbiased: true, endOnFailure: true });
  return refused;
}

test.each([
  ['uncompressed', 'v1'],
  ['uncompressed', 'v2'],
  ['snappy', 'v2'],
  ['zstd', 'v2'],
  ['lz4_raw', 'v1'],
])('Parquet in %s, %s', async (codec, version) => {
  const file = await duckWrite(QUERY, `compression ${codec}, parquet_version ${version}`);
  expect(await fuzz(file, 120)).toBeGreaterThan(20);
});

test.each([{}, { isStream: true }, { compression: 'lz4' }])('Arrow with %j', async (options) => {
  const source = await duckWrite(QUERY);
  const { fields } = await scan(source);
  const file = writeRows(newPath('arrow'), fields, await readRows(source), options);
  expect(await fuzz(file, 150)).toBeGreaterThan(20);
});

const folder = process.env.SORTFRAME_TEST_DATA ?? '';
const hasFiles = folder !== '' && existsSync(join(folder, 'arrow-ipc'));

describe.skipIf(!hasFiles)('files from other writers', () => {
  const layouts = /(view|run_end_encoded|dictionary|shared_dict|offsets|_lz4|_zstd)\.stream$/;
  const paths = (hasFiles ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
    .filter((name) => layouts.test(name) || /(delta_len|rle_|impala|hadoop).*\.parquet$/.test(name))
    .filter((name) => statSync(join(folder, name)).size < 30_000);

  test.each(paths)('%s', async (name) => {
    expect(await fuzz(join(folder, name), 25)).toBeGreaterThan(0);
  });
});
