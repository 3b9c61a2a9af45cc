import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import * as T from '../../planner/types/data-type.js';
import { fileOf, openCsv, readFiles, readJson, type ReadOptions, TINY } from '../support/csv.js';

const at = (text: string) => new Date(text);
const ROWS = [
  { a: 1, b: 'é "},\n{" \\', c: [{ d: true }, null] },
  { a: 2.5, b: null, c: [] },
];
const LINES = ROWS.map((row) => `${JSON.stringify(row)}\n`).join('');

describe.each([
  ['in one part', {}],
  ['in tiny parts', TINY],
])('%s', (_, settings) => {
  test.each([
    ['lines', LINES],
    ['other line ends', `\r\n${LINES.replace('}\n', '}\r  \r').trimEnd()}`],
    ['an array', JSON.stringify(ROWS)],
    ['an indented array', `\n${JSON.stringify(ROWS, null, 2)}\n`],
    ['pages of arrays', `[]\n${ROWS.map((row) => JSON.stringify([row])).join('\n')}`],
    ['indented values', ROWS.map((row) => JSON.stringify(row, null, '\t')).join('\n')],
    ['values on one line', ROWS.map((row) => JSON.stringify(row)).join('')],
    [
      'commas after the last items',
      `[${LINES.replaceAll(']}\n', '],},').replace('null]', 'null,]')}]`,
    ],
    [
      'keys reordered, escaped, repeated and left out',
      `${LINES.split('\n')[0]}\n{"c":[],"a":0,"\\u0061":25e-1}`,
    ],
    ['a byte-order mark', `\uFEFF${JSON.stringify(ROWS)}`],
    ['UTF-16', Buffer.from(`\uFEFF${JSON.stringify(ROWS)}`, 'utf16le')],
    ['Windows-1252 lines', Buffer.from(LINES, 'latin1')],
    ['a Windows-1252 array', Buffer.from(JSON.stringify(ROWS), 'latin1')],
    ['gzip', gzipSync(LINES)],
  ])('%s', async (_, content) => {
    expect(await readJson(content, { settings })).toEqual({
      names: ['a', 'b', 'c'],
      types: ['double', 'string', 'array<struct<d:boolean>>'],
      rows: ROWS,
    });
  });

  test.each<[string, string | Uint8Array, number, string]>([
    ['a line cut short', '{"a":1}\n{"a":\n{"a":3}\n', 2, 'ends inside'],
    ['an array cut short', '[{"a":1},\n{"a":2},\n', 3, 'cut short'],
    ['a value cut short', '[{"a":1},\n{"a":[', 2, 'end of the file'],
    ['a comment', '{"a":1}\n// note\n', 2, 'no comments'],
    ['single quotes', "[\n{'a':1}]", 2, 'double quotes'],
    ['a bad escape', '{"a":1}\n{"a":"C:\\x"}', 2, 'an escape'],
    ['a leading zero', '{"a":06075}', 1, 'a comma'],
    ['half a surrogate pair', '{"a":"x"}\n{"a":"\\ud800"}', 2, 'well-formed'],
    ['a row that is no object', '{"a":1}\n\n[2]\n', 3, 'an object for each row'],
    ['text after the array', '[{"a":1}]\n{"a":2}', 2, 'nothing after'],
    ['an array to a line', '[1,2]\n[3,4]\n', 2, 'several arrays'],
    ['endless nesting', `{"a":${'['.repeat(10_000)}`, 1, 'levels of nesting'],
    ['invalid UTF-8', Buffer.from('{"a":"\xc3\xa9"}\n{"a":"\xff"}', 'latin1'), 2, 'UTF-8'],
    ['dates either way', '{"a":"03/04/2024"}', 1, 'the option dateFormat'],
  ])('%s is reported with its line', async (_, content, line, words) => {
    const error = { name: 'DataError', line, message: expect.stringContaining(words) };
    await expect(readJson(content, { settings })).rejects.toMatchObject(error);
  });

  test('bad lines are told in order, and skipped', async () => {
    const content = '{"a":[1]}\n{"a":\n{"a":[2,"x","y"]}\nnoise\n7\n{}\n{"a":[3]}\n{"a":[4';
    const errors = [];
    const onBadRow = ({ line, column, value }) => errors.push([line, column, value]);
    const fields = [T.field('a', T.listOf(T.INT32), false)];
    const { rows } = await readJson(content, { fields, onBadRow, settings });
    expect(rows).toEqual([{ a: [1] }, { a: [3] }]);
    expect(errors).toEqual([
      [2, undefined, '{"a":'],
      [3, 'a', 'x'],
      [4, undefined, 'noise'],
      [5, undefined, '7'],
      [6, 'a', ''],
      [8, undefined, '{"a":[4'],
    ]);
  });
});

async function column(values: string[], options?: ReadOptions) {
  const { types, rows } = await readJson(
    values.map((value) => `{"x":${value}}\n`).join(''),
    options,
  );
  return [types[0], rows.map(({ x }) => x)];
}

describe('inference', () => {
  test.each<[string[], string, unknown[], ReadOptions?]>([
    [['9007199254740993', '9007199254740992'], 'bigint', [9007199254740993n, 9007199254740992n]],
    [
      ['1', '1.234', 'NaN', '-Infinity', '"Infinity"'],
      'double',
      [1, 1.234, NaN, -Infinity, Infinity],
    ],
    [['1', '"2"', '"n/a"', '""'], 'bigint', [1, 2, null, null]],
    [['1.234', '"1.234,5"', '"2.000"'], 'double', [1.234, 1234.5, 2000]],
    [['true', '"no"'], 'boolean', [true, false]],
    [['"1"', '"2"'], 'string', ['1', '2']],
    [['"NA"', '""', 'null'], 'string', ['NA', '', null]],
    [['null'], 'string', [null]],
    [['1', '"one"', '{"a": [1]}'], 'string', ['1', 'one', '{"a": [1]}']],
    [['9007199254740993', '0.5'], 'string', ['9007199254740993', '0.5']],
    [['"31\\/01\\/2024"', '"4/3/2024"'], 'date', [at('2024-01-31'), at('2024-03-04')]],
    [['["2024-01-31T10:00:00+01:00"]'], 'array<timestamp>', [[at('2024-01-31T09:00Z')]]],
    [['"2024-01-31"'], 'string', ['2024-01-31'], { inferTypes: false }],
    [['"-"', '"a"'], 'string', [null, 'a'], { nullValues: ['-'] }],
    [['"1"'], 'int', [1], { columnTypes: [T.field('x', T.INT32)] }],
    [['{}', '""'], 'struct<>', [{}, null]],
    [['[[],[1]]', '[null]'], 'array<array<bigint>>', [[[], [1]], [null]]],
  ])('%j is %s', async (values, type, expected, options) => {
    expect(await column(values, options)).toEqual([type, expected]);
    expect(await column(values, { ...options, settings: TINY })).toEqual([type, expected]);
  });

  test('a key that comes late, or in another file, is kept', async () => {
    const early = '{"a":null,"b":null}\n'.repeat(5000);
    const paths = ['', `${early}{"a":1,"c":true}`, '[{"d":"x","a":1.5}]', ' []'].map(fileOf);
    const { names, types, rows } = await readFiles(paths, { format: 'json' });
    expect([names.join(), types.join(), rows.slice(-2)]).toEqual([
      'a,b,c,d',
      'double,string,boolean,string',
      [
        [1, null, true, null],
        [1.5, null, null, 'x'],
      ],
    ]);
  });

  test('an object whose keys are data is a map, however the file is cut', async () => {
    const values = Array.from({ length: 600 }, (_, i) => `{"id${i}":${i}}`);
    const expected = ['map<string,bigint>', values.map((_, i) => new Map([[`id${i}`, i]]))];
    expect(await column(values)).toEqual(expected);
    expect(await column(values, { settings: { chunkBytes: 500 } })).toEqual(expected);
  });

  test('rows that are not objects are one column', async () => {
    expect((await readJson('[1, null, 3]')).rows).toEqual([
      { value: 1 },
      { value: null },
      { value: 3 },
    ]);
    expect((await readJson('"a"\n"b"')).rows).toEqual([{ value: 'a' }, { value: 'b' }]);
  });

  test.each([LINES.repeat(50), JSON.stringify(Array(50).fill(ROWS).flat())])(
    'a large file is cut (%#)',
    async (content) => {
      const { parts } = await openCsv([fileOf(content)], {
        format: 'json',
        settings: { chunkBytes: 500 },
      });
      expect(parts.length).toBeGreaterThan(5);
      for (const { start, end } of parts) expect(end - start).toBeLessThan(600);
    },
  );
});

describe('a declared type', () => {
  const declare = (type: T.DataType) => ({ fields: [T.field('x', type, false)] });
  const point = T.structOf([T.field('y', T.INT32, false)]);

  test.each<[string, T.DataType, unknown]>([
    ['"06075"', T.INT32, 6075],
    ['12.0', T.INT64, 12],
    ['"1,5"', T.FLOAT64, 1.5],
    ['12345678901234567890.12', T.decimal(30, 2), '12345678901234567890.12'],
    ['{"y":1,"z":2}', point, { y: 1 }],
    ['[null]', T.listOf(point), [null]],
    ['[1, 2]', T.STRING, '[1, 2]'],
    ['"AP8="', T.BINARY, Uint8Array.of(0, 255)],
    [
      '{"1":"a","2":"b","1":"c"}',
      T.mapOf(T.INT32, T.STRING),
      new Map([
        [1, 'c'],
        [2, 'b'],
      ]),
    ],
    ['[1,"a"]', T.tupleOf([T.field('', T.INT32), T.field('', T.STRING)]), [1, 'a']],
  ])('takes %s', async (text, type, value) => {
    expect((await column([text], declare(type)))[1]).toEqual([value]);
  });

  test.each<[string, T.DataType, string]>([
    ['null', T.STRING, 'x'],
    ['1.5', T.INT64, 'x'],
    ['9007199254740993', T.INT64, 'x'],
    ['[1]', T.FLOAT64, 'x'],
    ['"a b"', T.BINARY, 'x'],
    ['1', point, 'x'],
    ['{}', point, 'x.y'],
    ['{"y":1,"z":2}', { ...point, closed: true }, 'x.z'],
    ['[1,2]', T.tupleOf([T.field('', T.INT32)]), 'x'],
  ])('refuses %s', async (text, type, column) => {
    const error = { code: 'SCHEMA_MISMATCH', line: 2, column };
    await expect(readJson(`\n{"x":${text}}`, declare(type))).rejects.toMatchObject(error);
  });
});
