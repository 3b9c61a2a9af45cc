import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { duckWrite } from '../support/parquet-oracle.js';
import { MODES, newFolder, openSession } from '../support/sessions.js';

async function written(dataset) {
  const path = join(newFolder(), 'out.json');
  await dataset.write.json(path);
  return readFileSync(path, 'utf8');
}

test('every type has its exact text', async () => {
  const cases = [
    ['9007199254740993', '9007199254740993'],
    ['-12345678901234567890.120::decimal(30,3)', '-12345678901234567890.120'],
    ['0.1::float', '0.1'],
    [
      "[1e300, 'nan'::double, 'inf'::double, '-inf'::double, null]",
      '[1e+300,"NaN","Infinity","-Infinity",null]',
    ],
    ['true', 'true'],
    ["date '1969-12-31'", '"1969-12-31"'],
    ["timestamp '1969-12-31 23:59:59.999999'", '"1969-12-31T23:59:59.999999Z"'],
    ["'\\x00\\xFF'::blob", '"AP8="'],
    ["map {'a\"': [1], 'b': []}", '{"a\\"":[1],"b":[]}'],
    ['map {1: 2}', '{"1":2}'],
    ["map {['k']: 2}", '{"[\\"k\\"]":2}'],
    ["{'x': {'y': null::int}}", '{"x":{"y":null}}'],
  ];
  const path = await duckWrite(`select ${cases.map(([value], i) => `${value} as c${i}`)}`);
  expect(await written(openSession().read.parquet(path))).toBe(
    `{${cases.map(([, text], i) => `"c${i}":${text}`)}}\n`,
  );
});

describe.each(['tiny batches', 'threaded'])('%s', (mode) => {
  test('random rows have the text that JSON.stringify gives', async () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }));
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const row = fc.record({
      'a"\n': fc.option(text),
      list: fc.option(fc.array(fc.option(fc.record({ number, text })))),
    });
    const rows = JSON.parse(JSON.stringify(fc.sample(row, { numRuns: 300, seed: 4 })));
    expect(await written(openSession(MODES[mode]).createDataset(rows).repartition(1))).toBe(
      rows.map((each) => `${JSON.stringify(each)}\n`).join(''),
    );
  });
});
