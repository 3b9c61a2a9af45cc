/** CSV as people save and type it. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import * as T from '../../planner/types/data-type.js';
import {
  fileOf,
  openCsv,
  readCsv,
  readFiles,
  type ReadOptions,
  rowsOf,
  TINY,
} from '../support/csv.js';

const at = (text: string) => new Date(text);
const latin = (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

const CLEAN = 'name,größe,day\nZoë €,1.5,2024-01-31\nBob,2,2024-03-04\n';
const BODY = CLEAN.slice(CLEAN.indexOf('\n') + 1);
const TABLE = {
  names: ['name', 'größe', 'day'],
  types: ['string', 'double', 'date'],
  rows: [
    ['Zoë €', 1.5, at('2024-01-31')],
    ['Bob', 2, at('2024-03-04')],
  ],
};
const GERMAN = 'name;größe;day\r\nZoë €;1,5;31.01.2024\r\n;;\r\nBob;2;04.03.2024\r\n;;\r\n';

describe.each([
  ['in one part', {}],
  ['in tiny parts', TINY],
])('%s', (_, settings) => {
  test.each<[string, string | Uint8Array, ReadOptions?]>([
    ['UTF-16', utf16(`\uFEFF${CLEAN.replaceAll(',', '\t')}`)],
    ['big-endian UTF-16', utf16(`\uFEFF${CLEAN}`).swap16()],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['Windows-1252', latin(CLEAN)],
    ['gzip', gzipSync(CLEAN)],
    [
      'gzip of two members',
      Buffer.concat([CLEAN.slice(0, 20), CLEAN.slice(20)].map((half) => gzipSync(half))),
    ],
    ['gzip of UTF-16', gzipSync(utf16(`\uFEFF${CLEAN}`))],
    ['gzip of Windows-1252', gzipSync(latin(CLEAN))],
    ["German Excel's ways", latin(GERMAN)],
    ['a title', `Sales\n${CLEAN}`],
    ['a title with a comma', `Sales, 2024\n${GERMAN}`],
    ['a padded title', `Sales,,\n,,\n${CLEAN}`],
    ['details above', `Exported,2024-05-01\nBy,me\n\n${CLEAN}`],
    ['a title and empty columns', `Sales,,,,,\n${CLEAN.replaceAll('\n', ',,,\n')}`],
    ['padded details above', `Sales,,\nBy,me,\n,,\n${CLEAN}`],
    ['comments above', `# one\n# two, three\n${CLEAN}`],
    ['group names above', `Who,,\n${CLEAN}`],
    ['a title under a sep line', `sep=;\nSales\n\n${GERMAN}`],
    ['a space after each comma', CLEAN.replaceAll(',', ', ')],
    ['a comma after each line', CLEAN.replaceAll('\n', ',\n')],
    ['a comma after the header', `name,größe,day,\n${BODY}`],
    ['a comma after each row', `name,größe,day\n${BODY.replaceAll('\n', ',\n')}`],
    ['empty rows', `${CLEAN},,\n,\n`, { emptyRows: 'skip' }],
    ['a title with a quote', `"Q1\r\n\r\n${CLEAN}`, { skipRows: 2 }],
    ['units', `name,größe,day\n,(m),\n${BODY}`, { headerRows: 2 }],
    ['notes below', `${CLEAN}\nTotal,3.5,\nSource: me\n\n`, { skipFooter: 2 }],
    ['notes below, in Windows-1252', latin(`${CLEAN}© me`), { skipFooter: 1 }],
    ['padded text', CLEAN.replace('Bob', ' Bob '), { trim: true }],
  ])('a file with %s reads like a clean one', async (_, content, options) => {
    expect(await readCsv(content, { ...options, settings })).toMatchObject(TABLE);
    const fields = TABLE.names.map((name, i) => T.field(name, [T.STRING, T.FLOAT64, T.DATE][i]));
    expect(await readCsv(content, { ...options, fields, settings })).toMatchObject(TABLE);
  });

  test.each<[string, string | Uint8Array, string, number]>([
    ['units', `name,größe,day\n,(m),\n${BODY}`, 'headerRows', 2],
    ['totals', `${CLEAN}Total,3.5,\n`, 'skipFooter', 4],
    ['totals with a comma', latin(`${GERMAN}Summe;3,5;\r\n`), 'skipFooter', 6],
    ['a note below', `${CLEAN}Source: me\n`, 'skipFooter', 4],
    ['a title above words', 'Sales\nname;city\nann;Rome\n', 'skipRows', 1],
    ['Cyrillic', Buffer.from('a,b\n1,x\n2,\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1'), 'encoding', 3],
    ['dates either way', 'a,b\n1,01/01/2024\n2,03/04/2024\n', 'dateFormat', 3],
    ['dates both ways', 'b\n13/04/2024\n04/13/2024\n03/04/2024\n', 'dateFormat', 4],
    ['a comma either way', 'a;b\n1;12\n2;1,234\n', 'decimal', 3],
    ['a point between both marks', 'a;b;c\n1,5;2.5;1.234\n', 'decimal', 2],
    ['a point beside what may be a list', 'a,b\n"1,5",1.234\n', 'decimal', 2],
  ])('%s get an error that names the option', async (_, content, option, line) => {
    const message = expect.stringContaining(`the option ${option}`);
    await expect(readCsv(content, { settings })).rejects.toMatchObject({
      name: 'DataError',
      line,
      message,
    });
  });

  test('bad rows are told once each, in order, and skipped whichever columns are used', async () => {
    const content = Buffer.from(
      'n,s\n1,\xc3\xa9\nx,"b\nb"\n3\n4,"d"d,"\n"\n,\xff\n5,e\n6,f,f\n,g\n7,h',
      'latin1',
    );
    const errors = [];
    const fields = [T.field('n', T.INT32, false), T.field('s', T.STRING)];
    const onBadRow = ({ line, column, value }) => errors.push([line, column, value]);
    const { batches } = await openCsv([fileOf(content)], { fields, onBadRow, settings });
    expect(rowsOf(batches([1]))).toEqual([['é'], ['e'], ['h']]);
    expect(rowsOf(batches([]))).toHaveLength(3);
    expect(errors).toEqual([
      [3, 'n', 'x'],
      [5, 's', '3'],
      [6, 's', '"d"d,"'],
      [8, undefined, ',\uFFFD'],
      [10, undefined, '6,f,f'],
      [11, 'n', ''],
    ]);
  });

  test.each([
    ['an unclosed quote', 'a,b\n1,"x\n2,y\n'],
    ['an ambiguous date', 'a,b\n1,03/04/2024\n'],
  ])('%s is not skipped', async (_, content) => {
    await expect(readCsv(content, { onBadRow: 'skip', settings })).rejects.toMatchObject({
      line: 2,
    });
  });
});

describe('what only looks unusual is left alone', () => {
  test.each<[string, string, string[], number]>([
    ['missing names', ',a,b\nx,y,z\n1,2,3\n', ['_c0', 'a', 'b'], 2],
    ['missing names over words', 'id,,\nx,y,z\nu,v,w\n', ['id', '_c1', '_c2'], 2],
    ['a row of nulls, as the writer gives it', 'a,b\n1,2\n,\n', ['a', 'b'], 2],
    ['a name that is Total', 'firm,sales\nShell,5\nBP,4\nTotal,3\n', ['firm', 'sales'], 3],
    ['a word in the first row', 'name,score\nann,absent\nbob,3\ncy,4\n', ['name', 'score'], 3],
    ['one column of lists', 'tags\nx\na;b\nc;d\n', ['tags'], 3],
    ['years for names', 'Data\n\nland,2023,2024\nFiji,1,2\n', ['land', '2023', '2024'], 1],
  ])('%s', async (_, content, names, count) => {
    const table = await readCsv(content);
    expect([table.names, table.rows.length]).toEqual([names, count]);
  });
});

describe('encodings', () => {
  const ascii = `a,b\n${'1,plain\n'.repeat(40_000)}`;

  test('an accent far down decides, however the file is cut', async () => {
    for (const settings of [{}, { chunkBytes: 50_000 }]) {
      const { rows } = await readCsv(latin(`${ascii}2,café é é\n3,end`), { settings });
      expect([rows.length, ...rows.slice(-2)]).toEqual([40_002, [2, 'café é é'], [3, 'end']]);
    }
  });

  test('another is read when it is named', async () => {
    const content = Buffer.from('a\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1');
    expect((await readCsv(content, { encoding: 'windows-1251' })).rows).toEqual([['Москва']]);
  });

  test('an error deep in a stream has its line, and a cut stream is an error', async () => {
    const packed = gzipSync(utf16(`\uFEFF${ascii}bad\n`));
    await expect(readCsv(packed)).rejects.toMatchObject({ line: 40_002, value: 'bad' });
    await expect(readCsv(gzipSync(ascii).subarray(0, -20))).rejects.toThrow('cut short');
  });
});

describe('spellings', () => {
  async function column(cells: string[], options?: ReadOptions) {
    const { types, rows } = await readCsv(
      `n;x\n${cells.map((cell) => `0;${cell}\n`).join('')}`,
      options,
    );
    return [types.at(-1), rows.map((row) => row.at(-1))];
  }
  const DAYS = [at('2024-01-31'), at('2024-03-04')];

  test.each<[string[], string, unknown[], ReadOptions?]>([
    [['1,5', '-0,25', '3', '1,234'], 'double', [1.5, -0.25, 3, 1.234]],
    [['1.234,5', '12.000', '1,5e3'], 'double', [1234.5, 12000, 1500]],
    [['1,234.5', '12,000', '1,23,456'], 'double', [1234.5, 12000, 123456]],
    [['1,234,567', '1,000'], 'bigint', [1234567, 1000]],
    [['1.234.567', '950'], 'bigint', [1234567, 950]],
    [['1\u00a0234,5', '2 000', "3'000"], 'double', [1234.5, 2000, 3000]],
    [['(12)', '5-', '\u22123', '４２'], 'bigint', [-12, -5, -3, 42]],
    [['$1,234.50', '-$2', '($3)', '$-4', '5'], 'double', [1234.5, -2, -3, -4, 5]],
    [['1.234,50\u00a0€', '-2 €'], 'double', [1234.5, -2]],
    [['1.234', '0.5'], 'double', [1.234, 0.5]],
    [['1,234'], 'bigint', [1234], { decimal: '.' }],
    [['1,234'], 'double', [1.234], { decimal: ',' }],
    [['1.234'], 'bigint', [1234], { decimal: ',' }],
    [['1', '#N/A', '\\N', 'None'], 'bigint', [1, null, null, null]],
    [['Yes', 'no', 't', 'f', 'WAHR', 'TRUE'], 'boolean', [true, false, true, false, true, true]],
    [['31/01/2024', '04/03/2024'], 'date', DAYS],
    [['1/31/24', '3/4/24'], 'date', DAYS],
    [['31-01-2024', '2024-03-04'], 'date', DAYS],
    [['2024/01/31', '4.3.2024'], 'date', DAYS],
    [['31 Jan 2024', '4-MAR-24'], 'date', DAYS],
    [['January 31st, 2024', 'Mon, Mar 4 2024'], 'date', DAYS],
    [['12/31/68', '12/31/69'], 'date', [at('2068-12-31'), at('1969-12-31')]],
    [['03/04/2024'], 'date', [DAYS[1]], { dateFormat: 'M/d/yyyy' }],
    [['20240131', '20240304'], 'date', DAYS, { dateFormat: 'yyyyMMdd' }],
    [['20240131', '7'], 'bigint', [20240131, 7], { dateFormat: 'yyyyMMdd' }],
    [['2024-04-03'], 'date', [DAYS[1]], { dateFormat: 'yyyy-dd-MM' }],
    [['4/3/2024 0:00'], 'timestamp', [DAYS[1]], { dateFormat: 'dd/MM/yyyy' }],
    [
      ['1/31/2024 12:05 AM', '1/31/2024 12:05:09.5 pm', '1/31/2024 3 PM', '2024-01-31 10:00:00,25'],
      'timestamp',
      ['00:05', '12:05:09.5', '15:00', '10:00:00.25'].map((clock) => at(`2024-01-31T${clock}Z`)),
    ],
    [
      [
        'Wed, 31 Jan 2024 09:00:00 GMT',
        'Wed Jan 31 2024 10:00:00 GMT+0100 (Central European Standard Time)',
        '31/Jan/2024:04:00:00 -0500',
      ],
      'timestamp',
      Array(3).fill(at('2024-01-31T09:00Z')),
      { settings: { timeZone: 'Asia/Tokyo' } },
    ],
    [['20240304T010000+0100'], 'timestamp', [DAYS[1]]],
    [['1'], 'bigint', [1n], { columnTypes: [T.field('x', T.INT64)], int64: 'bigint' }],
    [['1', '2'], 'string', ['1', '2'], { columnTypes: [T.field('x', T.STRING)] }],
    [['1,5', '2'], 'decimal(3,1)', [1.5, 2], { columnTypes: [T.field('x', T.decimal(3, 1))] }],
  ])('%j is %s', async (cells, type, values, options) => {
    expect(await column(cells, options)).toEqual([type, values]);
    const settings = { ...TINY, ...options?.settings };
    expect(await column(cells, { ...options, settings })).toEqual([type, values]);
  });

  test.each([
    ['NO', 'no'],
    ['F', 'M'],
    ['Y', 'N'],
    ['$5', '€5'],
    ['(1)', '(2)'],
    ['555 123 456'],
    ['192.168.100.200'],
    ['1.2.3', '1.2.24'],
    ['1,2,3', '4'],
    ['01,5'],
    ['24-01-31'],
    ['31/31/2024'],
    ['1 Jan 2024 10:00 EST'],
    ['10 kg', '5 kg'],
  ])('%s stays text', async (...cells) => {
    expect(await column(cells)).toEqual(['string', cells]);
  });

  test('where everything has quotes, an empty cell is still null', async () => {
    const content = '"a","b"\n"1",""\n"NA","x"\n';
    expect((await readCsv(content)).rows).toEqual([
      [1, null],
      [null, 'x'],
    ]);
    expect((await readCsv(content, { nullValues: ['NA'] })).rows).toEqual([
      [1, ''],
      [null, 'x'],
    ]);
  });

  test('one column of decimal commas is one column', async () => {
    expect((await readCsv('price\n1,5\n2,25\n')).rows).toEqual([[1.5], [2.25]]);
  });

  test('proof may come from another column, or from another file', async () => {
    expect((await readCsv('a,b\n31/01/2024,04/03/2024\n')).rows).toEqual([DAYS]);
    const daily = ['a\n31/01/2024\n', 'a\n04/03/2024\n'].map(fileOf);
    expect((await readFiles(daily)).rows.flat()).toEqual(DAYS);
    const mixed = [
      'a;b\n31/01/2024;1,5\n04/03/2024;1.000\n',
      'a,b\n1/31/2024,1.5\n3/4/2024,1.000\n',
    ];
    expect((await readFiles(mixed.map(fileOf))).rows).toEqual([
      [DAYS[0], 1.5],
      [DAYS[1], 1000],
      [DAYS[0], 1.5],
      [DAYS[1], 1],
    ]);
  });

  test('under a schema too, proof may come late', async () => {
    const fields = [T.field('day', T.DATE), T.field('n', T.FLOAT64)];
    const content = `day;n\n${'04/03/2024;1.000\n'.repeat(3000)}31/01/2024;0,5\n`;
    const { rows } = await readCsv(content, { fields });
    expect([rows[0], rows.at(-1)]).toEqual([
      [DAYS[1], 1000],
      [DAYS[0], 0.5],
    ]);
  });

  test('an ambiguous column is an error only if it is used', async () => {
    const { batches } = await openCsv([fileOf('a,b\n1,03/04/2024\n')]);
    expect(rowsOf(batches([0]))).toEqual([[1]]);
  });
});
