import { expect, test } from 'vitest';
import * as F from '../../dist/src/functions.js';
import { $, Window } from '../../dist/src/index.js';
import { openSession } from '../support/sessions.js';

const session = openSession();
const input = session.sql(`
  SELECT *, array(n, 1, n) AS a, array(1, 7) AS b, array(a, b) AS nested, map(s, n) AS m,
         date(t) AS d, DATE '2020-01-15' AS early, '2024-02-03' AS iso, 'YWI=' AS encoded, n > 2 AS big
  FROM VALUES (2, 0.25, ' a,bB ', TIMESTAMP '2024-02-29 13:14:15.5'),
              (3, 0.75, 'ccc', TIMESTAMP '1969-12-31 23:59:59'),
              (3, 0.5, 'b,a', NULL) AS v(n, x, s, t)`);

/** Functions, and the arguments of each. A word is a column, and the rest are constants. */
const SCALARS = [
  ['abs acos asin atan bround cbrt ceil cos degrees exp floor isNaN', 'x'],
  ['log log10 log1p log2 radians sign sin sqrt tan', 'x'],
  ['atan2 hypot nanvl pow pmod greatest least coalesce array struct', 'n x'],
  ['round ifNull nullIf', 'x 1'],
  ['base64 hex initcap length lower ltrim md5 octetLength reverse rtrim trim upper', 's'],
  ['unbase64', 'encoded'],
  ['contains endsWith startsWith instr rlike split', "s 'b'"],
  ['ilike', "s '%B%'"],
  ['left right repeat', 's 2'],
  ['sha2', 's 256'],
  ['substring', 's 2 3'],
  ['lpad rpad', "s 8 '*'"],
  ['regexpReplace replace translate', "s 'b' 'z'"],
  ['regexpExtract regexpExtractAll', "s '(b).' 1"],
  ['splitPart substringIndex', "s ',' 1"],
  ['concat', 's iso'],
  ['concatWs', "'-' s iso"],
  ['map', 's n'],
  ['arrayDistinct arrayMax arrayMin size sortArray', 'a'],
  ['arrayConcat arrayExcept arrayIntersect arrayUnion arraysOverlap', 'a b'],
  ['arrayContains arrayPosition arrayRemove elementAt tryElementAt', 'a 2'],
  ['arrayJoin', "a '+'"],
  ['slice', 'a 2 2'],
  ['flatten', 'nested'],
  ['sequence', '1 n'],
  ['mapFromArrays', 'b b'],
  ['mapEntries mapKeys mapValues', 'm'],
  ['mapContainsKey', "m 'ccc'"],
  ['year quarter month day dayOfMonth dayOfWeek dayOfYear weekday weekOfYear lastDay', 't'],
  ['hour minute second unixMicros unixMillis unixTimestamp', 't'],
  ['addMonths dateAdd dateSub', 'd n'],
  ['dateDiff monthsBetween', 'd early'],
  ['dateTrunc extract', "'month' t"],
  ['trunc', "d 'year'"],
  ['dateFormat', "t 'dd/MM/yyyy'"],
  ['fromUtcTimestamp toUtcTimestamp', "t 'Asia/Tokyo'"],
  ['toDate toTimestamp tryToTimestamp', "iso 'yyyy-dd-MM'"],
  ['fromUnixtime timestampMicros timestampMillis timestampSeconds', 'n'],
  ['timestampAdd', "'hour' n t"],
  ['timestampDiff', "'hour' early t"],
  ['makeDate', '2024 n 9'],
  ['makeTimestamp', '2024 n 9 1 2 3'],
];
const AGGREGATES = [
  ['avg collectList collectSet count first last max median min sum', 'n'],
  ['stddev stddevPop variance varPop', 'x'],
  ['corr covarPop covarSamp maxBy minBy', 'n x'],
  ['countIf', 'big'],
  ['percentile', 'x 0.3'],
];
const WINDOWS = [
  ['cumeDist denseRank percentRank rank rowNumber', ''],
  ['lag lead', 'x 1'],
  ['ntile', '2'],
];
const GENERATORS = 'explode explodeOuter posexplode posexplodeOuter'.split(' ');

/** Spark writes these as one word. The others are in snake_case. */
const JOINED = /^(dayOf|weekOf|timestamp(Add|Diff)|(starts|ends)With|ifNull|nullIf|isNaN)/;
const OTHERWISE = {
  countDistinct: [F.countDistinct('n', 's'), 'count(DISTINCT n, s)'],
  sumDistinct: [F.sumDistinct('n'), 'sum(DISTINCT n)'],
  negate: [F.negate(F.max('n')), '-max(n)'],
  lit: [F.lit(1.5), '1.5'],
  when: [
    F.when(F.count().gt(1), 'a').otherwise('b'),
    "CASE WHEN count(*) > 1 THEN 'a' ELSE 'b' END",
  ],
  currentDate: [F.currentDate().gt(F.max('d')), 'current_date() > max(d)'],
  currentTimestamp: [F.currentTimestamp().gt(F.max('t')), 'current_timestamp() > max(t)'],
};

function sqlName(name: string) {
  return JOINED.test(name) ? name : name.replace(/[A-Z]/g, '_$&');
}

function callsOf(groups: string[][]) {
  const valueOf = (word) => (/^[a-z]/.test(word) ? $(word) : JSON.parse(word.replaceAll("'", '"')));
  return groups.flatMap(([names, text]) => {
    const args = text.split(' ').filter(Boolean);
    return names
      .split(' ')
      .map((name) => [name, F[name](...args.map(valueOf)), `${sqlName(name)}(${args})`]);
  });
}

const CALLS = {
  scalars: callsOf(SCALARS),
  aggregates: callsOf(AGGREGATES),
  'window functions': callsOf(WINDOWS).map(([name, column, sql]) => [
    name,
    column.over(Window.orderBy('n')),
    `${sql} OVER (ORDER BY n)`,
  ]),
  'those that SQL spells otherwise': Object.entries(OTHERWISE).map((entry) => entry.flat()),
};

test.each(Object.entries(CALLS))('%s give the same in SQL', async (_, calls) => {
  const columns = input.select(...calls.map(([name, column]) => column.as(name)));
  const sql = input.selectExpr(...calls.map(([name, , text]) => `${text} AS ${name}`));
  expect(await sql.collect()).toEqual(await columns.collect());
  expect(await sql.schema()).toEqual(await columns.schema());
});

test.each(GENERATORS)('%s gives the same in SQL', async (name) => {
  const rows = await input.selectExpr(`${sqlName(name)}(a)`).collect();
  expect(rows).toHaveLength(9);
  expect(rows).toEqual(await input.select(F[name]('a')).collect());
});

test('no function of the column API is left out', () => {
  const tested = Object.values(CALLS).flatMap((calls) => calls.map(([name]) => name));
  expect([...tested, ...GENERATORS, 'expr', 'udf'].sort()).toEqual(Object.keys(F).sort());
});
