import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HEAP } from '../../exec/columns/allocator.js';
import { whole } from '../../exec/columns/column.js';
import { rangeBytes } from '../../exec/columns/slice.js';
import type { Bytes } from '../../exec/formats/arrow/array.js';
import { compressedBuffer } from '../../exec/formats/arrow/ipc/buffers.js';
import { Codec } from '../../exec/formats/arrow/ipc/constants.js';
import { ByteReader } from '../../exec/formats/files/byte-reader.js';
import { decodeLz4Block } from '../../exec/formats/codecs/lz4-block.js';
import { decodeLz4Frames, encodeLz4Frame } from '../../exec/formats/codecs/lz4-frame.js';
import { FileSource } from '../../exec/formats/files/file.js';
import { buildColumn } from '../../exec/values/builder.js';
import * as T from '../../planner/types/data-type.js';
import { readRows, scan, writeBatches, writeRows } from '../support/columnar.js';
import { newPath } from '../support/parquet-oracle.js';
import { typedTables } from '../support/typed-tables.js';

const TINY = { batchRows: 3, batchBytes: 40, chunkBytes: 200 };

function saved(content: Uint8Array | string): string {
  const path = newPath('arrow');
  writeFileSync(path, content);
  return path;
}

function fileOf(columns: Record<string, arrow.Vector>, form: 'file' | 'stream' = 'file'): string {
  return saved(arrow.tableToIPC(new arrow.Table(columns), form));
}

test('any table survives our writer and apache-arrow', async () => {
  const sizes = fc.constantFrom({}, TINY);
  const property = fc.asyncProperty(
    typedTables,
    sizes,
    sizes,
    fc.boolean(),
    async ({ fields, rows }, writing, reading, isStream) => {
      const write = (compression: string): string =>
        writeRows(newPath('arrow'), fields, rows, { ...writing, isStream, compression });
      const ours = write('lz4');
      expect((await scan(ours)).fields).toEqual(fields);
      expect(await readRows(ours, reading)).toEqual(rows);

      const table = arrow.tableFromIPC(readFileSync(write('none')));
      expect(table.numRows).toBe(rows.length);
      const theirs = saved(arrow.tableToIPC(table.slice(1), isStream ? 'file' : 'stream'));
      if (rows.length > 1) expect(await readRows(theirs, reading)).toEqual(rows.slice(1));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('one huge batch', () => {
  const fields = [T.field('text', T.STRING), T.field('list', T.listOf(T.INT32))];
  const rows = Array.from({ length: 6000 }, (_, i) => ({
    text: i % 7 === 0 ? null : String(i).repeat(i < 5500 ? 1 : 200),
    list: [i, i % 3 || null],
  }));

  test.each(['none', 'lz4'])('is read in small ones, with %s', async (compression) => {
    const path = writeRows(newPath('arrow'), fields, rows, { compression, batchRows: 6000 });
    const settings = { batchBytes: 20_000, chunkBytes: 100_000 };
    const { parts, batches } = await scan(path, settings);
    expect(parts).toBe(compression === 'none' ? 5 : 1);
    const sizes = Array.from(batches(), (batch) => rangeBytes(whole(batch)));
    expect(Math.max(...sizes)).toBeLessThanOrEqual(40_000);
    expect(isDeepStrictEqual(await readRows(path, settings), rows)).toBe(true);
  });

  test('of indices does not unfold at once', async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
    const dictionary = arrow.vectorFromArray(['x'.repeat(2 ** 20)], new arrow.Utf8());
    const data = arrow.makeData({ type, dictionary, data: new Int8Array(10_000) });
    const [first] = (await scan(fileOf({ x: arrow.makeVector(data) }))).batches();
    expect(rangeBytes(whole(first))).toBeLessThan(2 ** 21);
  });

  test('of views may point anywhere in its buffer', async () => {
    const texts = Array.from({ length: 500 }, (_, i) => `longer than twelve: ${i}`);
    const x = arrow.vectorFromArray(texts, new arrow.Utf8View());
    const { values } = x.data[0];
    const views = values.slice();
    const order = texts.map((_, i) => (i * 211) % 500);
    order.forEach((from, to) => values.set(views.subarray(from * 16, from * 16 + 16), to * 16));
    const read = await readRows(fileOf({ x }), { batchRows: 5 });
    expect(read).toEqual(order.map((i) => ({ x: texts[i] })));
  });
});

test('a compressed buffer may be read in any order, and must have the size it claims', () => {
  const plain = Uint8Array.from({ length: 200_000 }, (_, i) => i / 7);
  const withBuffer = (size: number, action: (read: Bytes) => void): void => {
    const stored = Buffer.concat([Buffer.alloc(8), encodeLz4Frame(plain)]);
    stored.writeInt32LE(size);
    const source = new FileSource(saved(stored));
    action(compressedBuffer({ source, start: 0, end: stored.length }, Codec.LZ4_FRAME));
    source.close();
  };
  const borders = fc.oneof(fc.nat(plain.length), fc.constantFrom(0, 2 ** 16, plain.length));
  const property = fc.property(fc.array(fc.tuple(borders, borders)), (stretches) =>
    withBuffer(plain.length, (read) => {
      for (const [start, end] of stretches.map((pair) => pair.toSorted((a, b) => a - b))) {
        expect(Buffer.compare(read(start, end, HEAP), plain.subarray(start, end))).toBe(0);
      }
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
  for (const size of [plain.length - 1, plain.length + 1]) {
    withBuffer(size, (read) => expect(() => read(0, size, HEAP)).toThrow('size it claims'));
  }
});

test('a column that is not asked for is not read', async () => {
  const path = fileOf({ a: arrow.vectorFromArray(['<<<']), b: arrow.vectorFromArray([1]) });
  const file = saved(Buffer.from(readFileSync(path, 'latin1').replace('<<<', '<\xff<'), 'latin1'));
  expect(await readRows(file, { select: ['b'] })).toEqual([{ b: 1 }]);
  const refusal = { code: 'MALFORMED_FILE', file, row: 1, column: 'a' };
  await expect(readRows(file)).rejects.toMatchObject(refusal);
});

test('a column that has nulls is nullable, whatever its field says', async () => {
  const schema = new arrow.Schema([new arrow.Field('x', new arrow.Float64(), false)]);
  const bytes = Buffer.concat([
    arrow.tableToIPC(new arrow.Table(schema), 'stream').subarray(0, schemaBytes(schema)),
    afterSchema(new arrow.Table({ x: arrow.vectorFromArray([1, null]) })),
  ]);
  expect(await readRows(saved(bytes))).toEqual([{ x: 1 }, { x: null }]);
});

function schemaBytes(schema: arrow.Schema): number {
  return 8 + Buffer.from(arrow.tableToIPC(new arrow.Table(schema), 'stream')).readInt32LE(4);
}

function afterSchema(table: arrow.Table): Uint8Array {
  return arrow.tableToIPC(table, 'stream').subarray(schemaBytes(table.schema));
}

test('what lies under a null is not written', () => {
  const inner = [T.field('s', T.STRING, false), T.field('l', T.listOf(T.STRING))];
  const field = T.field('x', T.structOf([...inner, T.field('n', T.INT32)]));
  const shown = { s: 'shown', l: ['listed'], n: 1 };
  const column = buildColumn(field, [{ s: 'secret', l: ['secret'], n: 0x41414141 }, shown]);
  const columns = [{ ...column, validity: Uint8Array.of(0, 1) }];
  const bytes = readFileSync(writeBatches(newPath('arrow'), [field], [{ length: 2, columns }]));
  expect(bytes.toString('latin1')).not.toMatch(/secret|AAAA/);
  const rows = JSON.parse(JSON.stringify(arrow.tableFromIPC(bytes).toArray()));
  expect(rows).toEqual([{ x: null }, { x: shown }]);
});

describe('bad files', () => {
  const intact = (form: 'file' | 'stream'): Buffer =>
    readFileSync(fileOf({ x: arrow.vectorFromArray([1, 2, 3]) }, form));

  test.each<[string, () => Uint8Array | string]>([
    ['is empty', () => ''],
    ['is not Arrow', () => 'a,b\n1,2\n'],
    ['is Parquet', () => 'PAR1....PAR1'],
    ['version 1 of Feather', () => 'FEA1....FEA1'],
    ['cut short', () => 'ARROW1'],
    ['cut short', () => intact('file').subarray(0, -1)],
    ['cut short', () => intact('stream').subarray(0, -9)],
    ['more follows', () => Buffer.concat([intact('stream'), intact('stream')])],
  ])('say "%s"', async (words, content) => {
    const file = saved(content());
    const message = expect.stringContaining(words);
    await expect(readRows(file)).rejects.toMatchObject({ file, message });
  });

  test('a stream need not mark its end', async () => {
    expect(await readRows(saved(intact('stream').subarray(0, -8)))).toHaveLength(3);
  });
});

describe('LZ4', () => {
  const decoded = (frame: Uint8Array): Buffer =>
    Buffer.concat([...decodeLz4Frames(new ByteReader(frame))]);

  test('any bytes survive', () => {
    const repeats = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300 }), fc.nat(30_000));
    const property = fc.property(fc.array(repeats, { maxLength: 8 }), (stretches) => {
      const bytes = Buffer.concat(stretches.map(([unit, size]) => Buffer.alloc(size, unit)));
      expect(decoded(encodeLz4Frame(bytes)).equals(bytes)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('a block may copy from the one before, if its frame says so', () => {
    const blocks = [4, 0, 0, 0x80, ...Buffer.from('abcd'), 5, 0, 0, 0, 0x02, 4, 0, 0x10, 0x21];
    const frame = (flags: number): Uint8Array =>
      Uint8Array.of(4, 0x22, 0x4d, 0x18, flags, 0x40, 0, ...blocks, 0, 0, 0, 0);
    expect(decoded(frame(0x40)).toString()).toBe('abcdabcdab!');
    expect(() => decoded(frame(0x60))).toThrow('outside its block');
  });

  test('a block may not pass its output', () => {
    const block = Uint8Array.of(0x1f, 7, 1, 0, 200, 0x00);
    expect(() => decodeLz4Block(block, new Uint8Array(100), 0)).toThrow('outside its block');
  });

  test('makes a file smaller', () => {
    const rows = Array.from({ length: 2000 }, (_, i) => ({ x: `key number ${i % 5}` }));
    const [plain, small] = ['none', 'lz4'].map((compression) =>
      statSync(writeRows(newPath('arrow'), [T.field('x', T.STRING)], rows, { compression })),
    );
    expect(small.size).toBeLessThan(plain.size / 3);
  });
});
