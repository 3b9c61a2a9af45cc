/** Parquet and Arrow files as a program meets them. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { $ } from '../../dist/src/index.js';
import { MODES, newFolder, openSession, rejection, shown } from '../support/sessions.js';

const session = openSession();
const threaded = openSession(MODES['threaded and spilled']);

function saved(name: string, content: Uint8Array) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

describe.each(['parquet', 'arrow'] as const)('%s', (format) => {
  const newFile = (name = 'x') => join(newFolder(), `${name}.${format}`);

  test('a folder is written and read on several threads, in order', async () => {
    const rows = Array.from({ length: 300 }, (_, id) => ({ id, tag: `t${id % 4}`, list: [id] }));
    const folder = join(newFolder(), 'out');
    await threaded.createDataset(rows).orderBy($('id').desc()).write[format](folder);
    expect(await threaded.read[format](folder).collect()).toEqual(rows.toReversed());
    expect(await threaded.read[format](folder).count()).toBe(300);
  });

  test('partition folders give their column back', async () => {
    const rows = [1, 2, 3].map((n) => ({ n, side: n > 1 ? 'right' : 'left' }));
    const folder = join(newFolder(), 'out');
    await session.createDataset(rows).write[format](folder, { partitionBy: ['side'] });
    expect(await session.read[format](folder).orderBy('n').collect()).toEqual(rows);
  });

  test('files of a glob are matched by name, and the first may have no rows', async () => {
    const folder = newFolder();
    const queries = ['select 1 a where false', "select 'x' b, 2 a", 'select 3000000000 a, true c'];
    for (const [i, query] of queries.entries()) {
      await session.sql(query).write[format](join(folder, `${i}.${format}`));
    }
    expect(await session.read[format](join(folder, '*')).collect()).toEqual([
      { a: 2, b: 'x', c: null },
      { a: 3e9, b: null, c: true },
    ]);
    const empty = session.read[format](join(folder, `0.${format}`));
    expect(await empty.schema()).toEqual(await session.sql(queries[0]).schema());
    expect(await empty.collect()).toEqual([]);
  });

  test('awkward names are ordinary properties', async () => {
    const names = ['__proto__', 'constructor', 'then', 'toJSON', 'a.b', 'Variable 1', '`"', ''];
    const row = Object.fromEntries(names.map((name, i) => [name, i]));
    const path = newFile();
    await session.createDataset([row]).write[format](path);
    const [read] = await session.read[format](path).collect();
    expect(Object.entries(read)).toEqual(Object.entries(row));
  });

  test('ids past 2^53 stay apart, and a schema that does not fit names the row', async () => {
    const rows = [1n, 9007199254740993n, 9007199254740992n].map((id) => ({ id }));
    const file = newFile();
    await session.createDataset(rows).write[format](file);
    expect(await session.read[format](file).distinct().count()).toBe(3);
    expect(await session.read[format](file).collect()).toEqual(rows);
    const narrow = session.read[format](file, { schema: z.object({ id: z.int() }) });
    const place = { code: 'SCHEMA_MISMATCH', file, row: 2, column: 'id', value: rows[1].id };
    expect(await rejection(narrow.collect())).toMatchObject(place);
  });

  test('SQL knows a file by its extension, its first bytes or a prefix', async () => {
    const path = newFile();
    await session.range(2).write[format](path);
    const [bare, misnamed] = ['x', 'x.csv'].map((name) => saved(name, readFileSync(path)));
    for (const table of [`'${path}'`, `'${bare}'`, `${format}.\`${misnamed}\``]) {
      expect(await session.sql(`select sum(id) s from ${table}`).collect()).toEqual([{ s: 1 }]);
    }
  });
});

describe('Arrow', () => {
  test('.arrows is the stream form, and all else the file form', async () => {
    const folder = newFolder();
    for (const name of ['a.arrows', 'b.feather', 'c']) {
      await session.range(3).write.arrow(join(folder, name));
    }
    const part = readdirSync(join(folder, 'c')).find((name) => name.endsWith('.arrow'));
    const readers = ['a.arrows', 'b.feather', `c/${part}`].map((name) =>
      arrow.RecordBatchReader.from(readFileSync(join(folder, name))),
    );
    expect(readers.map((reader) => reader.isFile())).toEqual([false, true, true]);
    for (const reader of readers) {
      expect([...new arrow.Table(reader).getChild('id')!]).toEqual([0n, 1n, 2n]);
    }
  });

  test("a stream's later batch may add to the dictionary, or replace it", async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
    const vectorOf = (texts: string[]) => arrow.vectorFromArray(texts, new arrow.Utf8());
    const first = vectorOf(['a', 'b']);
    const dictionaries = [first, first.concat(vectorOf(['c'])), vectorOf(['d', 'a'])];
    const batches = dictionaries.map((dictionary) => {
      const data = Int32Array.of(0, dictionary.length - 1);
      return new arrow.RecordBatch({ s: arrow.makeData({ type, dictionary, data }) });
    });
    const path = saved('s', arrow.RecordBatchStreamWriter.writeAll(batches).toUint8Array(true));
    for (const each of [session, threaded]) {
      const rows = await each.sql(`select s from '${path}'`).collect();
      expect(rows.map(({ s }) => s).join('')).toBe('abacda');
    }
  });

  test.each([
    [arrow.TimestampSecond, '1969-12-31 23:59:59'],
    [arrow.TimestampMillisecond, '1969-12-31 23:59:59.999'],
    [arrow.TimestampMicrosecond, '1969-12-31 23:59:59.999999'],
    [arrow.TimestampNanosecond, '1969-12-31 23:59:59.999999999'],
  ])('one tick before 1970 survives being read and written (%#)', async (Type, text) => {
    const t = arrow.makeVector(arrow.makeData({ type: new Type(), data: BigInt64Array.of(-1n) }));
    const copy = join(newFolder(), 'copy.arrow');
    await session.read
      .arrow(saved('t', arrow.tableToIPC(new arrow.Table({ t }))))
      .write.arrow(copy);
    expect(await shown(session.read.arrow(copy), { truncate: false })).toContain(`|${text}|`);
  });

  const times = arrow.vectorFromArray([1, 2], new arrow.TimeSecond());
  const inner = new arrow.Struct([new arrow.Field('t', times.type)]);
  const table = new arrow.Table({
    t: times,
    n: arrow.vectorFromArray([5, 6]),
    s: arrow.makeVector(arrow.makeData({ type: inner, length: 2, children: times.data.slice() })),
  });

  test.each([
    ['a file', (options?) => session.read.arrow(saved('x', arrow.tableToIPC(table)), options)],
    ['a table', (options?) => session.fromArrow(table, options)],
  ])('in %s, a type that we cannot hold is refused only if it is used', async (_, open) => {
    const rows = [{ n: 5 }, { n: 6 }];
    expect(await open().select('n').collect()).toEqual(rows);
    expect(await open().drop('t', 's').orderBy('n').collect()).toEqual(rows);
    expect(await open({ schema: z.object({ n: z.number() }) }).collect()).toEqual(rows);
    expect(await open().count()).toBe(2);
    expect((await open().schema())[0].type).toBe('unsupported(Time)');

    const uses = [
      ['t', open().collect()],
      ['t', open().filter($('t').isNull()).count()],
      ['t', open({ schema: z.object({ t: z.number() }) }).collect()],
      ['s', open().select('s').write.parquet(join(newFolder(), 'x.parquet'))],
      ['t', open().write.csv(join(newFolder(), 'x.csv'))],
    ] as const;
    const errors = await Promise.all(uses.map(([, action]) => rejection(action)));
    const refusal = { code: 'UNSUPPORTED_TYPE', message: expect.stringContaining('type Time') };
    expect(errors).toMatchObject(uses.map(([column]) => ({ ...refusal, column })));
  });

  test('a table may have short columns, which the library fills with nulls', async () => {
    const short = {
      f: arrow.makeVector(Float64Array.of(1.5)),
      i: arrow.makeVector(BigInt64Array.of(2n)),
      s: arrow.vectorFromArray(['a'], new arrow.Utf8()),
      l: arrow.vectorFromArray([[3]]),
    };
    const long = arrow.makeVector(new Int32Array(40));
    const fields = Object.entries({ ...short, long });
    const batch = new arrow.RecordBatch(Object.fromEntries(fields.map(([k, v]) => [k, v.data[0]])));
    const rows = await session.fromArrow(batch).drop('long').collect();
    expect([rows[0], rows[39]]).toEqual([
      { f: 1.5, i: 2, s: 'a', l: [3] },
      { f: null, i: null, s: null, l: null },
    ]);
  });

  test('a function may not yield such a type', async () => {
    const groups = session.range(1).groupBySorted($('id'))($('id'));
    const error = await rejection(groups.flatMapSortedBatches(() => table.batches).collect());
    expect(error.message).toContain('type Time');
  });
});
