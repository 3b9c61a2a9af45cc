import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { $, DataError } from '../../dist/src/index.js';
import {
  fileOf,
  firstPart,
  namesIn,
  partitioned,
  partitionsOf,
  save,
  sequenceFile,
} from '../support/hadoop.js';
import { MODES, openSession, rejection } from '../support/sessions.js';
import { check, SCALE, SEED } from '../support/tables.js';

const session = openSession();
const tiny = openSession(MODES.spilled);
const threaded = openSession(MODES['threaded and spilled']);

const COMPRESSIONS = [
  {},
  ...['deflate', 'gzip', 'snappy'].flatMap((codec) => [
    { codec },
    { codec, compression: 'record' },
  ]),
];

const saved = (elements, options?) =>
  save('saveAsSequenceFile', partitioned(session, [elements]), options);
const read = (path, options?) => sequenceFile(session, path, options).collect();
const classesOf = (path) =>
  firstPart(path)
    .toString('latin1')
    .match(/(?<=\.io\.)(Text|[A-Z]\w*?Writable)/g);
const counted = (count: number) => Array.from({ length: count }, (_, i) => [`key ${i}`, i / 4]);
const replaced = (bytes: Buffer, from: string, to: string) =>
  fileOf(Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1'));

const folder = join(process.env.SORTFRAME_TEST_DATA ?? '', 'sequencefile');
const hasFiles = process.env.SORTFRAME_TEST_DATA !== undefined && existsSync(folder);
const publicFiles = hasFiles
  ? readdirSync(folder).filter((name) => name.endsWith('.sequencefile'))
  : [];

test.skipIf(!hasFiles)('files from another writer read right, in every codec', async () => {
  const expected = [
    ['Alice', 'Practice'],
    ['Bob', 'Hope'],
  ].map((pair) => pair.map((text) => new TextEncoder().encode(text)));
  expect(publicFiles).toHaveLength(11);
  for (const name of publicFiles) expect(await read(join(folder, name)), name).toEqual(expected);
});

describe('pairs', () => {
  // The bytes are those that Hadoop's own classes write.
  test.each([
    ['Text', 'é', '02c3a9'],
    ['BytesWritable', Uint8Array.of(9), '0000000109'],
    ['BooleanWritable', true, '01'],
    ['ByteWritable', -2, 'fe'],
    ['ShortWritable', -2, 'fffe'],
    ['IntWritable', 258, '00000102'],
    ['LongWritable', -(2n ** 63n), '8000000000000000'],
    ['FloatWritable', 1.5, '3fc00000'],
    ['DoubleWritable', -0, '8000000000000000'],
    ['VIntWritable', -112, '90'],
    ['VIntWritable', -113, '8770'],
    ['VIntWritable', 300, '8e012c'],
    ['VLongWritable', 2n ** 63n - 1n, '887fffffffffffffff'],
    ['VLongWritable', -(2n ** 48n) - 1n, '8101000000000000'],
    ['NullWritable', null, ''],
  ])('%s holds %s', async (name, value, hex) => {
    const path = await saved([[value, value]], { keyClass: name, valueClass: name });
    const size = (bytes: number) => bytes.toString(16).padStart(8, '0');
    expect(firstPart(path).toString('hex')).toMatch(
      new RegExp(`${size(hex.length)}${size(hex.length / 2)}${hex}${hex}$`),
    );
    expect(await read(path, { int64: 'bigint' })).toEqual([[value, value]]);
  });

  test.each(COMPRESSIONS)('with %o, a file is split at its sync marks', async (options) => {
    const pairs = counted(120);
    const path = await save('saveAsSequenceFile', partitioned(tiny, [[], pairs, []]), options);
    expect(namesIn(path)).toEqual(['_SUCCESS', 'part-00000', 'part-00001', 'part-00002']);
    const parts = await partitionsOf(sequenceFile(threaded, path));
    expect(parts.length).toBeGreaterThan(5);
    expect(parts.flat()).toEqual(pairs);
  });

  test('workers write with one sync marker, and large values pass', async () => {
    const pairs = [...counted(100), ['é'.repeat(100_000), 0]];
    const source = sequenceFile(
      threaded,
      await save('saveAsSequenceFile', partitioned(tiny, [pairs])),
    );
    expect(await read(await save('saveAsSequenceFile', source, { codec: 'snappy' }))).toEqual(
      pairs,
    );
  });

  test('the classes follow the column types, and the columns can be queried', async () => {
    const schema = z.tuple([z.int32().nullable(), z.int()]);
    const path = await save(
      'saveAsSequenceFile',
      partitioned(
        session,
        [
          [
            [1, 2],
            [3, 4],
          ],
        ],
        { schema },
      ),
    );
    expect(classesOf(path)).toEqual(['IntWritable', 'LongWritable']);
    expect(await sequenceFile(session, path).filter($('_1').gt(1)).select('_2').collect()).toEqual([
      { _2: 4 },
    ]);
    expect(classesOf(await saved([['a', 1]]))).toEqual(['Text', 'DoubleWritable']);
    expect(classesOf(await saved([[true, null]]))).toEqual(['BooleanWritable', 'NullWritable']);
  });

  test('a long is never rounded', async () => {
    const path = await saved([[1n, 2n ** 53n + 1n]]);
    await expect(read(path)).rejects.toThrow(/9007199254740993 is too large.*int64: 'bigint'/);
    expect(await read(await saved([[1n, 2n]]))).toEqual([[1, 2]]);
  });

  test.each([
    [[[1.5, 1]], { keyClass: 'IntWritable' }, /key does not fit IntWritable.*1\.5/],
    [[[1, 2 ** 31]], { valueClass: 'VIntWritable' }, /value does not fit VIntWritable.*2147483648/],
    [[[1, 0.1]], { valueClass: 'FloatWritable' }, /cannot hold 0\.1 exactly/],
    [
      [['a', 1]],
      { keyClass: 'LongWritable' },
      /key of type string cannot be written as LongWritable/,
    ],
    [[['a', 1]], { valueClass: 'NullWritable' }, /cannot be written as NullWritable/],
    [
      [
        ['a', 1],
        ['b', null],
      ],
      {},
      /value does not fit DoubleWritable.*null/,
    ],
    [[['a', { n: 1 }]], {}, /struct<n:double> cannot be written as any standard Writable/],
    [
      [
        ['a', 1],
        [2, 1],
      ],
      {},
      /no one type holds both 'a' and 2/,
    ],
    [[1], {}, /not pairs/],
    [[null], {}, /null is not a pair/],
    [[], { codec: 'bzip2' }, /can be written are deflate, gzip, snappy. Got 'bzip2'/],
    [[], { compression: 'block' }, /needs a codec/],
    [[], { format: 'avro' }, /format.*'avro'/],
  ])('saveAsHadoopFile refuses %j with %j', async (elements, options, message) => {
    const saving = save('saveAsHadoopFile', partitioned(session, [elements]), {
      format: 'sequence',
      ...options,
    });
    await expect(saving).rejects.toThrow(message);
  });

  test('files of other classes are not read together, unless they are empty', async () => {
    const [empty, texts, numbers] = [
      await saved([]),
      await saved([['a', 'b']]),
      await saved([[1, 2]]),
    ];
    expect(await read(empty)).toEqual([]);
    expect(await read([empty, texts])).toEqual([['a', 'b']]);
    await expect(read([texts, numbers])).rejects.toThrow(/pairs of Text and Text/);
  });
});

describe('other elements', () => {
  test('come back exactly, in their partitions', async () => {
    const anything = fc.anything({
      maxDepth: 2,
      maxKeys: 3,
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
    });
    const pair = fc.tuple(fc.string(), fc.option(fc.double()));
    const partitions = fc.oneof(
      ...[anything, pair, fc.integer()].map((element) =>
        fc.array(fc.array(element, { maxLength: 5 }), { minLength: 1, maxLength: 3 }),
      ),
    );
    const property = fc.asyncProperty(
      partitions,
      fc.constantFrom(...COMPRESSIONS),
      async (given, options) => {
        const path = await save('saveAsSequenceFile', partitioned(session, given), options);
        expect(await partitionsOf(sequenceFile(session, path))).toEqual(given);
      },
    );
    await check(property, 30);
  });

  test('typed rows and pairs with a null are serialized too', async () => {
    const cases = [
      [z.object({ at: z.date() }), [{ at: new Date(1) }]],
      [
        z.tuple([z.string(), z.int32().nullable()]),
        [
          ['a', 1],
          ['b', null],
        ],
      ],
    ];
    for (const [schema, elements] of cases) {
      const path = await save('saveAsSequenceFile', partitioned(threaded, [elements], { schema }));
      expect(classesOf(path)).toEqual(['NullWritable', 'BytesWritable']);
      expect(await sequenceFile(threaded, path).repartition(1).collect()).toEqual(elements);
    }
  });

  /** Written by the first release of the format. It must never be made afresh. */
  const VERSION_1 = Buffer.from(
    'U0VRBiFvcmcuYXBhY2hlLmhhZG9vcC5pby5OdWxsV3JpdGFibGUib3JnLmFwYWNoZS5oYWRvb3AuaW8uQnl0ZXNX' +
      'cml0YWJsZQAAAAAAARJzb3J0ZnJhbWUuZWxlbWVudHMBMYsJKEnuRLBwXYgKJIs1R5H/////iwkoSe5EsHBdiAok' +
      'izVHkQAAAA8AAAAAAAAAC/8PTgAAAAAAAPg/AAAACQAAAAAAAAAF/w8iAekAAAAHAAAAAAAAAAP/DzAAAAAHAAAA' +
      'AAAAAAP/D18AAAAYAAAAAAAAABT/D1ogAAAAAAAAAABAAAAAAAAAAAAAABwAAAAAAAAAGP8PbyIBYUECSQJEAAAA' +
      'AAAAFEAkAAJ7AQAAAAoAAAAAAAAABv8PJ1QsAQAAABAAAAAAAAAADP8POyIBa1wBAQc6AgAAAAoAAAAAAAAABv8P' +
      'XAoBYg==',
    'base64',
  );

  test('a file of version 1 stays readable', async () => {
    expect(await read(fileOf(VERSION_1))).toStrictEqual([
      1.5,
      'é',
      null,
      undefined,
      2n ** 70n,
      { a: [1, new Date(5)] },
      new Set([true]),
      new Map([['k', Uint8Array.of(7)]]),
      Buffer.from('b'),
    ]);
  });

  test('a later version is refused by name', async () => {
    const later = replaced(VERSION_1, 'elements\x011', 'elements\x012');
    await expect(read(later)).rejects.toThrow(/sortframe\.elements version '2'/);
  });
});

test.each([
  ['saveAsTextFile', {}],
  ['saveAsSequenceFile', {}],
  ['saveAsHadoopFile', { format: 'text' }],
  ['saveAsHadoopFile', { format: 'sequence' }],
])('%s %j runs a function once for each element', async (method, options) => {
  for (const schema of [undefined, z.tuple([z.int(), z.string().nullable()])]) {
    let calls = 0;
    const pairs = tiny.range(20).map(({ id }) => [id, `call ${calls++}`], { schema });
    await save(method, pairs, options);
    expect(calls).toBe(20);
  }
  expect(tiny.tempFiles()).toEqual([]);
});

describe('bad files', () => {
  test.each([
    ['io.Text', 'io.UTF8', /key class org\.apache\.hadoop\.io\.UTF8/],
    ['GzipCodec', 'LzopCodec', /codec org\.apache\.hadoop\.io\.compress\.LzopCodec/],
    ['SEQ\x06', 'SEQ\x05', /SequenceFile version 5/],
    ['SEQ', 'PAR', /not a SequenceFile/],
  ])('with %j changed to %j', async (from, to, message) => {
    const file = replaced(firstPart(await saved(counted(2), { codec: 'gzip' })), from, to);
    const error = await rejection(read(file));
    expect(error).toBeInstanceOf(DataError);
    expect(error).toMatchObject({ file, message: expect.stringMatching(message) });
  });

  test('a Text must be UTF-8', async () => {
    const file = replaced(firstPart(await saved(counted(2))), 'key 1', 'key \xff');
    await expect(read(file)).rejects.toThrow(/Expected text in UTF-8/);
  });

  test.each(COMPRESSIONS)(
    'with %o, a file that ends within a record is refused',
    async (options) => {
      const bytes = firstPart(await saved(counted(3), options));
      for (const end of [0, 2, 30, -1, -9]) {
        const file = fileOf(bytes.subarray(0, end));
        expect(await rejection(read(file))).toMatchObject({ code: 'MALFORMED_FILE', file });
      }
    },
  );

  test('random damage gives rows or an error that names the file, and takes little memory', async () => {
    const samples = publicFiles.map((name) => readFileSync(join(folder, name)));
    for (const options of COMPRESSIONS) {
      samples.push(
        firstPart(await saved(counted(9), options)),
        firstPart(await saved([new Set([1]), { a: 'b' }], options)),
      );
    }
    const patch = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 2 }),
      fc.constantFrom(
        [0x7f, 0xff, 0xff, 0xff],
        [0x8c, 0x7f, 0xff, 0xff, 0xff],
        [0xff, 0xff, 0xff, 0xff],
      ),
    );
    const damage = fc.tuple(fc.constantFrom(...samples), fc.nat(), patch);
    const before = process.memoryUsage().arrayBuffers;
    let refused = 0;
    for (const [sample, at, bytes] of fc.sample(damage, {
      seed: SEED,
      numRuns: 400 * SCALE,
      unbiased: true,
    })) {
      const copy = Buffer.from(sample);
      copy.set(bytes, at % (copy.length - bytes.length));
      const file = fileOf(copy);
      await read(file).catch((error) => {
        expect(error).toBeInstanceOf(DataError);
        expect(error.file).toBe(file);
        refused++;
      });
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(400e6);
    }
    expect(refused).toBeGreaterThan(200);
  });
});
