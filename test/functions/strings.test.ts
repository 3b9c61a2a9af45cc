import fc from 'fast-check';
import { it } from 'vitest';
import { z } from 'zod';
import { call } from '../../dist/src/column/column.js';
import * as F from '../../dist/src/functions.js';
import { $ } from '../../dist/src/index.js';
import { agreeWithDuckDb, expectError, expectValues } from '../support/scalar-oracle.js';
import { SEED } from '../support/tables.js';

const { lit } = F;
const text = (letters, maxLength) =>
  fc.option(fc.string({ unit: fc.constantFrom(...letters), maxLength }), { freq: 10 });
const record = fc.record({
  s: text('aaB ,éÉ😀😁', 10),
  p: text('a ,é😀', 2),
  w: text('%%%_aé😀', 4),
  n: fc.option(fc.integer({ min: 1, max: 7 })),
  l: fc.option(fc.array(text('a😀', 2), { maxLength: 3 })),
});
const string = z.string().nullable();
const schema = z.object({
  s: string,
  p: string,
  w: string,
  n: z.int32().nullable(),
  l: z.array(string).nullable(),
});
const columns = { s: 'text', p: 'text', w: 'text', n: 'int', l: 'text[]' };
const [p, w, n] = [$('p'), $('w'), $('n')];

agreeWithDuckDb(fc.sample(record, { seed: SEED, numRuns: 200 }), schema, columns, {
  'length(s)': F.length('s'),
  'strlen(s)': F.octetLength('s'),
  'upper(s)': F.upper('s'),
  'lower(s)': F.lower('s'),
  'trim(s)': F.trim('s'),
  'trim(s, p)': F.trim('s', p),
  'ltrim(s, p)': F.ltrim('s', p),
  'rtrim(s, p)': F.rtrim('s', p),
  "lpad(s, n, 'é😀')": F.lpad('s', n, 'é😀'),
  "rpad(s, n, ' ')": F.rpad('s', n),
  'substring(s, n, 3)': F.substring('s', n, 3),
  'substring(s, -n)': F.substring('s', F.negate(n)),
  'left(s, n)': F.left('s', n),
  'right(s, n)': F.right('s', n),
  's || p || n': F.concat('s', 'p', 'n'),
  'concat_ws(p, s, w)': F.concatWs(p, 's', 'w'),
  "coalesce(list_aggr(list_concat([s], l), 'string_agg', '-'), '')": F.concatWs('-', 's', 'l'),
  'contains(s, p)': F.contains('s', p),
  'starts_with(s, p)': F.startsWith('s', p),
  'ends_with(s, p)': F.endsWith('s', p),
  'instr(s, p)': F.instr('s', p),
  'replace(s, p, w)': F.replace('s', p, w),
  'translate(s, p, w)': F.translate('s', p, w),
  'repeat(s, n - 2)': F.repeat('s', n.minus(2)),
  'reverse(s)': F.reverse('s'),
  "if(s is null, null, split_part(s, 'a', 2))": F.splitPart('s', 'a', 2),
  "if(s is null, null, split_part(s, '😀', -2))": F.splitPart('s', '😀', -2),
  "array_to_string(string_split(s, 'a')[:2], 'a')": F.substringIndex('s', 'a', 2),
  'hex(s)': F.hex('s'),
  'base64(encode(s))': F.base64('s'),
  s: F.unbase64(F.base64('s')).cast('string'),
  'md5(s)': F.md5('s'),
  'sha256(s)': F.sha2('s', 256),
  's like w': call('like', $('s'), w),
  's ilike w': F.ilike('s', w),
  'regexp_matches(s, p)': F.rlike('s', p),
  "regexp_extract(s, '(?i)b(.)', 1)": F.regexpExtract('s', /b(.)/i),
  "regexp_extract_all(s, '[^a]+')": F.regexpExtractAll('s', '[^a]+', 0),
  "regexp_replace(s, '(.)(a)', '\\2-\\1', 'g')": F.regexpReplace('s', '(.)(a)', '$2-$1'),
  "string_split_regex(s, '[ ,]')": F.split('s', '[ ,]'),
});

const bytes = (...values) => Uint8Array.from(values);

it('follows Spark where DuckDB differs', () =>
  expectValues(
    [F.initcap(lit("sPark  o'neil-x ßa ǆ ΑΣ")), "Spark  O'neil-x Ssa ǅ Ας"],
    [F.trim(lit(' \ta ')), '\ta'],
    [F.substring(lit('Spark'), 0, 2), 'Sp'],
    [F.substring(lit('Spark'), -7, 3), 'S'],
    [F.substring(lit('Spark'), 2, -1), ''],
    [F.substring(lit('Spark'), 2, 2 ** 31 - 1), 'park'],
    [F.left(lit('Spark'), -1), ''],
    [F.right(lit('Spark'), -1), ''],
    [F.lpad(lit('hi'), 5, ''), 'hi'],
    [F.rpad(lit('hi'), -1), ''],
    [F.substringIndex(lit('www.apache.org'), '.', -2), 'apache.org'],
    [F.splitPart(lit('a,b'), '', 1), 'a,b'],
    [F.hex(lit(-17)), 'FFFFFFFFFFFFFFEF'],
    [F.base64(lit('a'.repeat(58))), `${'YWFh'.repeat(19)}\r\nYQ==`],
    [F.unbase64(lit('YW\r\nE')), bytes(97, 97)],
    [F.sha2(lit('a'), lit(100)), null],
    [F.concat(), ''],
    [F.concat(lit(bytes(255)), lit(bytes(128))), bytes(255, 128)],
    [F.substring(lit(bytes(195, 169, 1)), 2), bytes(169, 1)],
    [F.lpad(lit(bytes(128)), 2), bytes(0, 128)],
  ));

it('reads patterns and replacements as Spark does', () =>
  expectValues(
    [call('like', '5%_\\', '5\\%\\_\\\\'), true],
    [call('like', 'a\nb', 'a_b'), true],
    [call('like', 'a'.repeat(5000), `${'%a'.repeat(50)}b`), false],
    [F.rlike(lit('a-b'), 'a\\-b'), true],
    [F.regexpExtractAll(lit('a ab'), 'a(b)?'), ['', 'b']],
    [F.regexpReplace(lit('ab'), '(?<x>a)', '$10\\$${x}$0'), 'a0$aab'],
    [F.regexpReplace(lit('a😀'), '', '-'), '-a-😀-'],
    [F.regexpReplace(lit('a😀b'), /\B/, '-'), 'a😀b'],
    [F.split(lit('oneAtwoBthreeC'), '([ABC])'), ['one', 'two', 'three', '']],
    [F.split(lit('oneAtwoBthreeC'), '[ABC]', 2), ['one', 'twoBthreeC']],
    [F.split(lit('a😀'), ''), ['a', '😀']],
    [F.split(lit(''), ''), ['']],
  ));

it('refuses what has no result', async () => {
  const a = lit('a');
  const patterns = [
    F.rlike(a, '('),
    F.ilike(a, 'a\\'),
    F.regexpExtract(a, 'a'),
    F.regexpReplace(a, 'a', '$1'),
    F.regexpReplace(a, 'a', '$'),
  ];
  await expectError('AnalysisError', 'INVALID_PATTERN', ...patterns);
  await expectError('DataError', 'INVALID_PATTERN', F.rlike(a, F.concat(lit('('), 'one')));
  await expectError('DataError', 'INVALID_INDEX', F.splitPart(a, ',', 0));
  await expectError('DataError', 'INVALID_BASE64', F.unbase64(a), F.unbase64(lit('ab-_')));
  await expectError('ResourceError', 'RESULT_TOO_LARGE', F.repeat(a, 2e9), F.lpad(a, 2e9));
  const mistyped = [
    call('upper'),
    call('concat_ws'),
    call('like', 'a'),
    F.concat(lit(['a'])),
    F.md5(lit(1)),
  ];
  await expectError('AnalysisError', 'TYPE_MISMATCH', ...mistyped);
});
