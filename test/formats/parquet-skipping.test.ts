import { statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { keepStatistics, summarize } from '../../dist/exec/formats/parquet/metadata/statistics.js';
import { readFooter } from '../../dist/exec/formats/parquet/metadata/footer.js';
import { readSchema } from '../../dist/exec/formats/parquet/metadata/schema.js';
import { lit } from '../../dist/src/functions.js';
import { $, types } from '../../dist/src/index.js';
import { field, INT32 } from '../../planner/types/data-type.js';
import { duckWrite, newPath } from '../support/parquet-oracle.js';
import { writeRows } from '../support/columnar.js';
import { MODES, newFolder, openSession, rejection } from '../support/sessions.js';

const session = openSession();
/** The smallest row group that DuckDB writes. */
const GROUP = 2048;
const sorted = await duckWrite(
  `select i::int a, i b, i::double f, printf('%05d', i) s, date '2000-01-01' + i::int d,
          (i / 100)::decimal(20, 2) m, i::uinteger u, if(i < ${GROUP}, null, 1) n
   from range(${4 * GROUP}) t(i)`,
  `row_group_size ${GROUP}`,
);

async function rowsRead(dataset) {
  return (await dataset.profile()).rowsRead;
}

test('the scan gets the conjuncts that statistics decide, and the filter stays', async () => {
  const query = session.read
    .parquet(sorted)
    .select('a', 'b')
    .filter(
      $('a')
        .gt(lit(8000).plus(189))
        .and($('a').eq($('b'))),
    );
  const plan = await query.explain();
  expect(plan).toMatch(/Filter .*\n *Scan parquet \S+ \[a, b\] skip=\[\(a > 8189\)\]$/);
  expect(await query.collect()).toEqual([8190, 8191].map((a) => ({ a, b: a })));
  expect(await session.range(9).filter($('id').gt(1)).explain()).not.toContain('skip');
});

describe('rows read', () => {
  test.each([
    ['a bound', $('a').gte(3 * GROUP), 1],
    ['a constant on the left', lit(GROUP).gt($('a')), 1],
    ['nothing in range', $('a').lt(0), 0],
    ['a cast to double', $('b').lt(0.5), 1],
    ['a cast to timestamp', $('d').lt(new Date('2000-01-02T12:00Z')), 1],
    ['strings', $('s').eq('05000'), 1],
    ['decimals', $('m').lt(1), 1],
    ['unsigned integers', $('u').lt(1), 1],
    ['a list', $('a').isIn(1, null, 8000), 2],
    ['either of two', $('a').lt(1).or($('b').gt(8000)), 2],
    ['nulls', $('n').isNull(), 1],
    ['values', $('n').isNotNull(), 3],
    ['a float below', $('f').lt(1), 1],
    ['a float above, as NaN is', $('f').gt(1e9), 4],
    ['a cast that reorders', $('a').cast('string').gt('9'), 4],
  ])("in DuckDB's file, by %s", async (_, condition, groups) => {
    expect(await rowsRead(session.read.parquet(sorted).filter(condition))).toBe(groups * GROUP);
  });

  test('in our own files, on workers too', async () => {
    const folder = join(newFolder(), 'parts');
    await session.range(4000).repartitionByRange(8, 'id').write.parquet(folder);
    const query = openSession(MODES.threaded).read.parquet(folder).filter($('id').gte(3998));
    expect(await query.collect()).toEqual([{ id: 3998 }, { id: 3999 }]);
    expect(await rowsRead(query)).toBeLessThan(1000);
  });
});

test('an error after skipped groups names its row in the file', async () => {
  const rows = Array.from({ length: 40 }, (_, a) => ({ a, b: a === 35 ? null : a }));
  const fields = [field('a', INT32), field('b', INT32)];
  const path = writeRows(newPath(), fields, rows, { batchRows: 10, chunkBytes: 1 });
  const schema = z.object({ a: z.int32(), b: z.int32() });
  const read = session.read.parquet(path, { schema });
  expect(await rowsRead(read.filter($('a').lt(5)))).toBe(10);
  expect((await rejection(read.filter($('a').gt(32)).collect())).row).toBe(36);
});

describe('doubtful bounds are not used', () => {
  const footer = readFooter({ path: sorted, bytes: statSync(sorted).size });
  const columns = readSchema(footer, undefined);
  const [group] = footer.groups;
  const bounded = (ofFile, ofChunks = {}, nodes = columns) => {
    const changed = { ...group, statistics: group.statistics.map((s) => ({ ...s, ...ofChunks })) };
    const statistics = keepStatistics({ ...footer, ...ofFile }, changed, nodes);
    const known = nodes.filter((node) => summarize(node, node, { ...group, statistics }).bounds);
    return known.map(({ name }) => name).join('');
  };
  const double = (value) => new Uint8Array(Float64Array.of(value).buffer);

  test('by their order', () => {
    expect(bounded({})).toBe('abfsdmu');
    expect(bounded({}, { legacy: true })).toBe('abfd');
    expect(bounded({ orders: [] })).toBe('abfd');
    expect(bounded({ orders: columns.map(() => 'other') })).toBe('');
    expect(bounded({ writer: 'parquet-cpp version 1.5.1' })).toBe('abfsdu');
  });

  test('by their values', () => {
    expect(bounded({}, { max: undefined })).toBe('');
    expect(bounded({}, { min: double(0), max: double(NaN) })).not.toContain('f');
    expect(bounded({}, { min: double(2), max: double(1) })).not.toContain('f');
    expect(bounded({}, { min: Uint8Array.of(0x61), max: Uint8Array.of(0xc3) })).toBe('');
  });

  test('for INT96', () => {
    const leaf = { ...columns[0].leaf, physical: 3, width: 12, conversion: 'int96' };
    const bound = new Uint8Array(12);
    expect(bounded({}, { min: bound, max: bound }, [{ ...columns[0], leaf }])).toBe('');
  });
});

describe('results equal those without the optimizer', async () => {
  const long = 'x'.repeat(300);
  const uuids = ['0', '7', '8', 'f'].map((c) => `${c.repeat(8)}-0000-0000-0000-000000000000`);
  const times = ['1969-12-31 23:59:59.999', '1970-01-01', '2011-12-30', '2011-12-31', '2024-03-10'];
  const instants = times.flatMap((text) => [new Date(`${text.replace(' ', 'T')}Z`), text]);
  const floats = [-Infinity, -1.5, '-0.0', 0, 0.1, 2, Infinity, NaN];
  const numbers = [
    -Infinity,
    -1.5,
    -1,
    -0,
    0,
    0.1,
    1,
    2,
    255,
    2 ** 31,
    2 ** 53,
    2n ** 53n + 1n,
    NaN,
  ];
  const texts = ['', 'a', long, `${long}a`, `${long}b`, 'é', 'é'.repeat(200), '\uffff', '😀'];
  const bytes = [[0], [0x7f], [0x80], Array(300).fill(0xff)].map((list) => Uint8Array.from(list));
  const escaped = (list) =>
    Array.from(list, (b) => `\\x${b.toString(16).padStart(2, '0')}`).join('');
  /** Each type's values in order, and constants to compare them with. */
  const TYPES = {
    boolean: [
      [false, true],
      [false, true],
    ],
    tinyint: [[-128, -1, 0, 1, 127], numbers],
    bigint: [[-(2n ** 63n), -1, 2, 2 ** 53, 2n ** 53n + 1n], numbers],
    utinyint: [[0, 1, 128, 255], numbers],
    uinteger: [[0, 1, 2 ** 31, 2 ** 32 - 1], numbers],
    ubigint: [[0, 2, 2n ** 63n, 2n ** 64n - 1n], numbers],
    float: [floats, numbers],
    double: [floats, numbers],
    'decimal(5,2)': [[-1.5, -1, 0.1, 2, 255], numbers],
    'decimal(30,2)': [[-1.5, -1, 0.1, 1.28, 2, 2n ** 53n + 1n], numbers],
    varchar: [texts, texts],
    blob: [bytes.map(escaped), bytes],
    uuid: [uuids, uuids],
    date: [times, instants],
    timestamp_ms: [times, instants],
    timestamp: [[...times, '2024-03-10 00:00:00.000001'], instants],
    timestamp_ns: [[...times, '2024-03-10 00:00:00.000000001'], instants],
  };
  const columns = Object.entries(TYPES).map(([type, [values, constants]], i) => {
    return { name: `c${i}`, type, values, constants };
  });
  const nameOf = (type) => columns.find((column) => column.type === type)!.name;

  /** A file is one row group: a few neighbouring values, perhaps a null, and not every column. */
  const files = fc.sample(
    fc.tuple(...columns.map(() => fc.record({ start: fc.nat(), size: fc.nat(2), gap: fc.nat(7) }))),
    { seed: 1, numRuns: 10, unbiased: true },
  );
  const theirs: string[] = [];
  for (const [file, picks] of files.entries()) {
    const selected = columns.flatMap(({ name, type, values }, i) => {
      const { start, size, gap } = picks[i];
      const cells = [0, 1, 2].map((row) => {
        const value = values[(start + Math.min(row, size)) % values.length];
        return gap === 1 || gap === row + 2 ? 'null' : `'${value}'`;
      });
      return gap === 0 ? [] : [`([${cells}]::varchar[])[i + 1]::${type} ${name}`];
    });
    theirs.push(await duckWrite(`select ${file * 3} + i id, ${selected} from range(3) t(i)`));
  }
  const ours = theirs.map(() => newPath());
  for (const [i, path] of theirs.entries()) await session.read.parquet(path).write.parquet(ours[i]);

  const converting = z.object({
    id: z.int(),
    [nameOf('tinyint')]: types.decimal(6, 1).nullable(),
    [nameOf('uinteger')]: z.number().nullable(),
    [nameOf('float')]: types.double().nullable(),
    [nameOf('decimal(5,2)')]: z.number().nullable(),
    [nameOf('date')]: z.date().nullable(),
    [nameOf('timestamp_ns')]: z.date().nullable(),
  });

  function conditionsOn(available) {
    const simple = fc.constantFrom(...available).chain(({ name, constants }) => {
      const constant = fc.constantFrom(...constants);
      const casts = constants === numbers ? ['int', 'float', 'decimal(4,0)'] : [];
      const operand = fc.constantFrom(
        $(name),
        $(name),
        $(name),
        ...casts.map((to) => $(name).tryCast(to)),
      );
      const method = fc.constantFrom('eq', 'neq', 'lt', 'lte', 'gt', 'gte', 'eqNullSafe');
      const comparison = fc.tuple(operand, method, constant, fc.boolean());
      return fc.oneof(
        {
          weight: 4,
          arbitrary: comparison.map(([c, op, v, flip]) => (flip ? lit(v)[op](c) : c[op](v))),
        },
        fc
          .tuple(operand, constant)
          .map(([c, v]) =>
            c.isIn(
              v,
              null,
              ...constants.filter((other, i) => i % 4 === 0 && typeof other === typeof v),
            ),
          ),
        fc.tuple(operand, fc.boolean()).map(([c, wanted]) => (wanted ? c.isNull() : c.isNotNull())),
      );
    });
    const pair = fc.tuple(simple, fc.constantFrom('and', 'or'), simple);
    return fc.oneof(
      { weight: 3, arbitrary: simple },
      pair.map(([a, op, b]) => a[op](b)),
    );
  }

  test.each([
    ["DuckDB's files", theirs, 'UTC', undefined],
    ['our files, in a zone that skipped a day', ours, 'Pacific/Apia', undefined],
    ['a schema that converts', theirs, 'UTC', converting],
  ])('%s', async (_, paths, timeZone, schema) => {
    const [optimized, plain] = [true, false].map((optimize) =>
      openSession({ optimize, timeZone }).read.parquet(paths, schema && { schema }),
    );
    const all = plain.cache();
    const available = columns.filter(({ name }) => !schema || name in schema.shape);
    let skipping = 0;
    await fc.assert(
      fc.asyncProperty(conditionsOn(available), async (condition) => {
        const query = optimized.filter(condition).select('id');
        expect(await query.collect()).toEqual(await all.filter(condition).select('id').collect());
        if (skipping < 10 && (await rowsRead(query)) < 3 * paths.length) skipping++;
      }),
      { seed: 1, numRuns: 80 },
    );
    expect(skipping).toBe(10);
  });
});
