import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { DataError } from '../../dist/src/index.js';
import {
  fileOf,
  firstPart,
  namesIn,
  partitioned,
  partitionsOf,
  save,
  textFile,
} from '../support/hadoop.js';
import { MODES, newFolder, openSession, rejection } from '../support/sessions.js';
import { check } from '../support/tables.js';

const session = openSession();
const threaded = openSession(MODES['threaded and spilled']);
const linesOf = (bytes, options?, name?) =>
  textFile(session, fileOf(bytes, name), options).collect();
const numbered = (count: number) => Array.from({ length: count }, (_, i) => `line ${i} é😀`);

describe('reading', () => {
  test('lines are the same wherever the file is cut', async () => {
    const sessions = [1, 2, 7].map((chunkBytes) => openSession({ chunkBytes, batchRows: 2 }));
    const texts = fc.string({
      unit: fc.constantFrom('a', 'é', '😀', '\t', '\r', '\n', '\r\n'),
      maxLength: 20,
    });
    const property = fc.asyncProperty(
      texts,
      fc.boolean(),
      fc.constantFrom(...sessions),
      async (text, marked, cutting) => {
        const expected = text.split(/\r\n|\r|\n/);
        if (expected.at(-1) === '') expected.pop();
        const path = fileOf((marked ? '\ufeff' : '') + text);
        expect(await textFile(cutting, path).collect()).toEqual(expected);
      },
    );
    await check(property, 60);
  });

  test('a CRLF that straddles two reads is one line end', async () => {
    const long = 'x'.repeat(2 ** 16 - 1);
    expect(await linesOf(`${long}\r\ny`)).toEqual([long, 'y']);
  });

  test('a large file is split across threads, and an error still knows its line', async () => {
    const lines = numbered(300);
    const parts = await partitionsOf(textFile(threaded, fileOf(lines.join('\r\n'))));
    expect(parts.length).toBeGreaterThan(5);
    expect(parts.flat()).toEqual(lines);

    const file = fileOf(
      Buffer.concat([Buffer.from(lines.join('\r\n')), Buffer.from('\ncaf\xe9', 'latin1')]),
    );
    const error = await rejection(textFile(threaded, file).count());
    expect(error).toMatchObject({ code: 'MALFORMED_FILE', file, line: 301 });
  });

  test('a folder gives all its files but markers, each as a partition', async () => {
    const folder = newFolder();
    const contents = { 'b.log': 'b', 'a.txt': 'a', empty: '', _SUCCESS: 'x', '.a.txt.crc': 'x' };
    for (const [name, text] of Object.entries(contents)) writeFileSync(join(folder, name), text);
    for (const path of [folder, join(folder, '*')]) {
      expect(await partitionsOf(textFile(session, path))).toEqual([['a'], ['b'], []]);
    }
  });

  test('other encodings are read by their mark or their name, and never guessed', async () => {
    const utf16 = Buffer.from('\ufeffa€\r\n😀', 'utf16le');
    expect(await linesOf(utf16)).toEqual(['a€', '😀']);
    expect(await linesOf(gzipSync(Buffer.from(utf16).swap16()), {}, 'a.gz')).toEqual(['a€', '😀']);
    expect(await linesOf(utf16.subarray(2), { encoding: 'utf-16le' })).toEqual(['a€', '😀']);
    expect(await linesOf(Buffer.of(0x80, 0xe9), { encoding: 'windows-1252' })).toEqual(['€é']);
    expect(await linesOf('a\0b', { encoding: 'utf8' })).toEqual(['a\0b']);

    await expect(linesOf(Buffer.from('ab', 'utf16le'))).rejects.toThrow(
      /UTF-16 with no byte-order mark/,
    );
    await expect(linesOf(utf16.subarray(0, -2))).rejects.toThrow(/not valid utf-16le/);
    await expect(linesOf(Buffer.of(0xff, 0xfe, 0, 0, 97, 0, 0, 0))).rejects.toThrow(/UTF-32/);
    await expect(linesOf(Buffer.of(0xc3, 10, 0xa9))).rejects.toThrow(/not valid UTF-8.*line 1/);
    await expect(linesOf('a', {}, 'a.lz4')).rejects.toThrow(/codec lz4/);
    expect(() => textFile(session, 'a', { encoding: 'klingon' })).toThrow(/encoding.*klingon/);
  });

  test("the randomized blocks of Hadoop's bzip2 are read", async () => {
    const bytes = Buffer.from(
      'QlpoOTFBWSZTWRPGrI6ADfTBAAAYeAAwANaQYAJqVD1ApKjH1AO0DZUlslslK2UqWxAj6oj/UkG0qbBsNiVt' +
        'BtNlC2StlVVskhbISXISXYqitqqhsVU2RtFG1FsIo8LuSKcKEgJ41ZHA',
      'base64',
    );
    expect(await linesOf(bytes, {}, 'a.bz2')).toEqual(Array(5000).fill('ab'));
  });

  const twice = (compress) => Buffer.concat([compress('one\ntw'), compress('o\nthree\n')]);
  test.each([
    ['a.gz', twice(gzipSync)],
    ['a.deflate', twice(deflateSync)],
    // From the bzip2 and zstd commands, with a skippable frame between the two of zstd.
    [
      'a.bz2',
      Buffer.from(
        'QlpoOTFBWSZTWU8HSTIAAAHBgAAQAgGEgCAAIYAMATmu4u5IpwoSCeDpJkBCWmg5MUFZJlNZDJa/GQAAAsGAABAC' +
          'QJQAIAAiHoAwAZLKYXckU4UJAMlr8ZA=',
        'base64',
      ),
    ],
    [
      'a.zst',
      Buffer.from('KLUv/QRYMQAAb25lCnR3KtmDx1AqTRgBAAAAeCi1L/0AWEEAAG8KdGhyZWUK', 'base64'),
    ],
  ])('%s is read through all its streams, and refused if cut short', async (name, bytes) => {
    expect(await linesOf(bytes, {}, name)).toEqual(['one', 'two', 'three']);
    for (const lost of [1, 4, 10]) {
      const error = await rejection(linesOf(bytes.subarray(0, -lost), {}, name));
      expect(error).toBeInstanceOf(DataError);
      expect(error.message).toMatch(new RegExp(`damaged or cut short.*${name}`));
    }
  });
});

describe('writing', () => {
  test.each([
    [undefined, '', (bytes) => bytes],
    ['gzip', '.gz', gunzipSync],
    ['deflate', '.deflate', inflateSync],
    ['snappy', '.snappy', undefined],
  ])('with the codec %s, each partition is a part', async (codec, extension, decompress) => {
    const partitions = [[], numbered(5000), [], ['', 'z'], []];
    const small = openSession({ batchBytes: 20_000 });
    const path = await save('saveAsTextFile', partitioned(small, partitions), { codec });
    const names = partitions.map((_, i) => `part-0000${i}${extension}`);
    expect(namesIn(path)).toEqual(['_SUCCESS', ...names]);
    expect(await partitionsOf(textFile(session, path))).toEqual(partitions);
    if (decompress) {
      const texts = names.map((name) => decompress(readFileSync(join(path, name))).toString());
      expect(texts).toEqual(partitions.map((lines) => lines.map((line) => `${line}\n`).join('')));
    }
  });

  test('workers write the parts of a file that they read', async () => {
    const lines = textFile(threaded, fileOf(numbered(200).join('\n')));
    const path = await save('saveAsTextFile', lines, { codec: 'deflate' });
    expect(await partitionsOf(textFile(threaded, path))).toEqual(await partitionsOf(lines));
  });

  test('other values have a documented text', async () => {
    const printed = [
      [-0, '-0'],
      [NaN, 'NaN'],
      [2n ** 70n, '1180591620717411303424'],
      [null, 'null'],
      [undefined, 'undefined'],
      [new Date(0), '1970-01-01T00:00:00.000Z'],
      [Uint8Array.of(1, 2), 'AQI='],
      [['a\n', true, undefined, Infinity], '["a\\n",true,null,Infinity]'],
      [
        { set: new Set([1n]), map: new Map([[{}, Float32Array.of(0.5)]]) },
        '{"set":[1],"map":[[{},[0.5]]]}',
      ],
    ];
    const path = await save(
      'saveAsTextFile',
      partitioned(session, [printed.map(([value]) => value)]),
    );
    expect(await textFile(session, path).collect()).toEqual(printed.map(([, text]) => text));
  });

  test('a value with no faithful text is refused, and nothing is left behind', async () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    for (const value of [
      /a/,
      [new (class Point {})()],
      cycle,
      '\ud800',
      { f() {} },
      new Date(NaN),
    ]) {
      const folder = newFolder();
      const values = partitioned(session, [['fine'], [value]]);
      const error = await rejection(save('saveAsTextFile', values, {}, join(folder, 'out')));
      expect(error.code).toBe('UNSTORABLE_VALUE');
      expect(namesIn(folder)).toEqual([]);
    }
  });

  test('saveAsHadoopFile writes key, tab, value, whether or not the pairs are columns', async () => {
    const pairs = [
      [
        ['a', { n: 1 }],
        ['b', null],
      ],
    ];
    const schema = z.tuple([z.string(), z.object({ n: z.int32() }).nullable()]);
    for (const options of [{}, { schema }]) {
      const path = await save('saveAsHadoopFile', partitioned(session, pairs, options), {
        format: 'text',
      });
      expect(firstPart(path).toString()).toBe('a\t{"n":1}\nb\tnull\n');
    }
    const notPairs = save('saveAsHadoopFile', partitioned(session, [['ab']]), { format: 'text' });
    await expect(notPairs).rejects.toThrow(/'ab' is not a pair/);
  });

  test('a folder is kept, appended to or replaced as the mode says', async () => {
    const path = await save('saveAsTextFile', partitioned(session, [['a'], ['b']]));
    const more = partitioned(session, [['c']]);
    expect((await rejection(save('saveAsTextFile', more, {}, path))).code).toBe('PATH_EXISTS');
    await save('saveAsTextFile', more, { mode: 'append', codec: 'gzip' }, path);
    expect(await textFile(session, path).collect()).toEqual(['a', 'b', 'c']);
    await save('saveAsTextFile', textFile(session, path).coalesce(1), { mode: 'overwrite' }, path);
    expect(namesIn(path)).toEqual(['_SUCCESS', 'part-00000']);
    expect(firstPart(path).toString()).toBe('a\nb\nc\n');
  });
});
