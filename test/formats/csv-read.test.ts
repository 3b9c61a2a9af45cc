import { describe, expect, test } from 'vitest';
import { rangeBytes } from '../../exec/columns/slice.js';
import { reader } from '../../exec/formats/csv/reader.js';
import { field, INT32, listOf, STRING } from '../../planner/types/data-type.js';
import { fileOf, openCsv, readCsv, readFiles, TINY } from '../support/csv.js';

describe.each([
  ['in one part', {}],
  ['in tiny parts', TINY],
])('%s', (_, settings) => {
  test.each([
    ['line feeds', 'a,b\n1,x\n2,y\n'],
    ['CRLF', 'a,b\r\n1,x\r\n2,y\r\n'],
    ['carriage returns', 'a,b\r1,x\r2,y\r'],
    ['no final line end', 'a,b\n1,x\n2,"y"'],
    ['blank lines', '\n\r\na,b\n\n1,x\n  \n2,y\n\n\n'],
    ['a byte-order mark before a quoted header', '\uFEFF"a","b"\n1,x\n2,y\n'],
    ['quotes around everything', '"a","b"\n"1","x"\n"2","y"\n'],
    ['spaces around names, numbers and quotes', ' a , b\n 1 , "x" \n2\t,y\n'],
    ['semicolons', 'a;b\n1;x\n2;y\n'],
    ['tabs', 'a\tb\n1\tx\n2\ty\n'],
    ['pipes', 'a|b\n1|x\n2|y\n'],
    ["Excel's sep line", 'sep=;\r\na;b\r\n1;x\r\n2;y\r\n'],
  ])('a file with %s reads like a clean one', async (_, content) => {
    expect(await readCsv(content, { settings })).toMatchObject({
      names: ['a', 'b'],
      rows: [
        [1, 'x'],
        [2, 'y'],
      ],
    });
  });

  test('quotes open a cell only at its start', async () => {
    const content = 'a,b\n5" pipe,"one\n""two"",\r\nthree"\n6"",""""\nx "y,z"\n';
    expect((await readCsv(content, { settings })).rows).toEqual([
      ['5" pipe', 'one\n"two",\r\nthree'],
      ['6""', '"'],
      ['x "y', 'z"'],
    ]);
  });

  test('a blank line is a null when there is one column', async () => {
    const { rows } = await readCsv('a\r\n1\r\n\r\n2\r\n\r\n', { settings });
    expect(rows).toEqual([[1], [null], [2], [null]]);
  });

  test.each([
    ['too few cells', 'a,b\n"x\ny",1\n\n2\n', { line: 5, column: 'b', value: '2' }],
    ['too many cells', 'a,b\r\n1,2\r\n3,4,5\r\n', { line: 3, value: '3,4,5' }],
    ['an unclosed quote', 'a,b\r1,2\r3,"four\r5,6\r7,8\r', { line: 3 }],
    ['an unclosed quote in the header', '\n"a,b\n1,2\n', { line: 2 }],
    ['text after a quote', 'a,b\n1,2\n3,"x"y\n', { line: 3, column: 'b', value: '"x"y' }],
    ['invalid UTF-8', Buffer.from('a,b\n1,\xc3\xa9\n2,caf\xe9\n', 'latin1'), { line: 3 }],
    ['invalid UTF-8 in the header', Buffer.from('a,\xe9\n1,\xc3\xa9\n', 'latin1'), { line: 1 }],
  ])('%s is reported with its line', async (_, content, place) => {
    const file = fileOf(content);
    const error = { name: 'DataError', code: 'MALFORMED_FILE', file, ...place };
    await expect(readFiles([file], { settings })).rejects.toMatchObject(error);
  });

  test('a row is located by its physical line', async () => {
    const file = fileOf('a,b\n1,"x\ny"\n\n2,z\n3,z\n');
    const { shared, parts } = await openCsv([file], { settings });
    const places = parts.flatMap((part) =>
      [0, 1, 2].map((row) => reader.locate(shared, part, row)),
    );
    expect(places.flatMap(({ line }) => line ?? [])).toEqual([2, 5, 6]);
  });
});

describe('columns', () => {
  test('missing and repeated names are made distinct', async () => {
    const { names } = await readCsv('a,,a,a_1,a,_c1\n');
    expect(names).toEqual(['a', '_c1_1', 'a_2', 'a_1', 'a_3', '_c1']);
  });

  test('any text can be a name', async () => {
    const { names } = await readCsv('Variable 1,a.b,__proto__,constructor,then,"`""x"""\n');
    expect(names).toEqual(['Variable 1', 'a.b', '__proto__', 'constructor', 'then', '`"x"']);
  });

  test('without a header they are numbered, or take the names of the schema', async () => {
    const table = await readCsv('1,x\n', { header: false });
    expect(table).toMatchObject({ names: ['_c0', '_c1'], rows: [[1, 'x']] });
    const fields = [field('_c1', STRING), field('b', STRING), field('c', INT32)];
    expect((await readCsv('1,x\n', { header: false, fields })).rows).toEqual([['1', 'x', null]]);
  });

  test('several files are matched by name, and may be empty', async () => {
    const paths = ['', 'a,b\n1,x\n', 'a\n', 'c;a\ntrue;2.5\n'].map(fileOf);
    expect(await readFiles(paths)).toMatchObject({
      names: ['a', 'b', 'c'],
      types: ['double', 'string', 'boolean'],
      rows: [
        [1, 'x', null],
        [2.5, null, true],
      ],
    });
  });

  test.each(['', '\uFEFF', '\n\n', 'a,b', 'a,b\n'])('%j has no rows', async (content) => {
    const fields = [field('b', INT32, false), field('a', STRING)];
    const opened = await openCsv([fileOf(content)], { fields });
    expect(opened).toMatchObject({ fields, rows: 0, parts: [] });
  });

  test('a schema picks and orders them', async () => {
    const fields = [field('c', INT32), field('gone', STRING), field('a', STRING, false)];
    expect((await readCsv('a,b,c\n1,2,3\n', { fields })).rows).toEqual([[3, null, '1']]);
  });

  test('a schema that cannot be met is refused before reading', async () => {
    const file = fileOf('price,size\n1,2\n');
    const open = (options: object) => openCsv([file], options);
    await expect(open({ fields: [field('prize', INT32, false)] })).rejects.toThrow(
      'did you mean "price"',
    );
    await expect(open({ fields: [field('other', INT32)] })).rejects.toThrow('no column "other"');
    await expect(open({ fields: [field('price', INT32)], closed: true })).rejects.toThrow('"size"');
    await expect(open({ fields: [field('size', listOf(INT32))] })).rejects.toThrow('array<int>');
  });

  test('only those asked for are converted', async () => {
    const fields = [field('a', INT32), field('b', INT32)];
    const { batches } = await openCsv([fileOf('a,b\nbad,1\nbad,2\n')], { fields });
    expect(batches([])).toEqual([{ length: 2, columns: [] }]);
    expect(batches([1])[0].columns).toMatchObject([{ validity: null, values: { 0: 1, 1: 2 } }]);
  });
});

describe('delimiters', () => {
  test('one that fits every line beats one that is merely frequent', async () => {
    const { names } = await readCsv('a, b, c;d\n1;2\n');
    expect(names).toEqual(['a, b, c', 'd']);
  });

  test.each([
    ['two fit', 'a,b;c\n1,5;2\n'],
    ['a title hides one', 'Report\na;b\nc;d\n'],
  ])('when %s, the option settles it', async (_, content) => {
    await expect(readCsv(content)).rejects.toMatchObject({ code: 'AMBIGUOUS_FILE' });
    await expect(readCsv(content, { delimiter: ',' })).resolves.toBeDefined();
  });

  test('a space parts cells when asked to', async () => {
    const { rows } = await readCsv('a b c\n1  "x y"\n', { delimiter: ' ' });
    expect(rows).toEqual([[1, null, 'x y']]);
  });

  test.each(['', '||', '"', '\n', '§'])('%j is refused', async (delimiter) => {
    const error = { name: 'AnalysisError', code: 'INVALID_ARGUMENT' };
    await expect(readCsv('a\n', { delimiter })).rejects.toMatchObject(error);
  });
});

describe('sizes', () => {
  test('batches and parts keep to the settings', async () => {
    const settings = { batchRows: 50, batchBytes: 1000, chunkBytes: 10_000 };
    const content = 'a,b\n' + '1,x\n'.repeat(5000) + `1,${'x'.repeat(200)}\n`.repeat(500);
    const { parts, batches } = await openCsv([fileOf(content)], { settings });
    for (const { start, end } of parts) expect(end - start).toBeLessThan(10_300);
    for (const batch of batches()) {
      expect(batch.length).toBeLessThanOrEqual(50);
      expect(rangeBytes({ batch, start: 0, end: batch.length })).toBeLessThan(1300);
    }
  });

  test('a cell may be larger than a batch, a part and the sample', async () => {
    const large = 'a "long"\nline; '.repeat(20_000);
    const content = `"${large.replaceAll('"', '""')}";1\nx;2\n`;
    const settings = { batchBytes: 100, chunkBytes: 5000 };
    expect((await readCsv(content, { header: false, settings })).rows).toEqual([
      [large, 1],
      ['x', 2],
    ]);
  });
});

test.each([
  ['UTF-32', Uint8Array.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0)],
  ['zip', 'PK\x03\x04'],
  ['binary', Uint8Array.of(1, 2, 0, 3)],
])('a file in %s is refused by name', async (name, content) => {
  const error = { code: 'UNSUPPORTED_FILE', message: expect.stringContaining(name) };
  await expect(readCsv(content)).rejects.toMatchObject(error);
});
