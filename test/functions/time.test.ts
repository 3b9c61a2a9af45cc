import { DuckDBInstance } from '@duckdb/node-api';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as calendar from '../../dist/exec/values/time/calendar.js';
import { apply } from '../../dist/src/functions/apply.js';
import * as F from '../../dist/src/functions.js';
import { $, AnalysisError, DataError } from '../../dist/src/index.js';
import { MODES, openSession, rejection } from '../support/sessions.js';
import { SEED } from '../support/tables.js';

const { lit } = F;
const utc = openSession();
const newYork = openSession({ timeZone: 'America/New_York' });
const at = (text: string) => lit(text).cast('timestamp');
const UNITS = 'year quarter month week day hour minute second millisecond microsecond'.split(' ');

async function texts(dataset, columns) {
  const named = columns.map((column, i) => column.cast('string').as(`c${i}`));
  return (await dataset.select(...named).collect()).map(Object.values);
}

async function expectTexts(session, cases) {
  const [row] = await texts(
    session.createDataset([{ id: 1 }]),
    cases.map(([column]) => column),
  );
  expect(row).toEqual(cases.map(([, text]) => text));
}

describe('against DuckDB', () => {
  const wide = fc.bigInt({ min: -(3n * 10n ** 16n), max: 2n * 10n ** 17n });
  const nearMidnight = fc
    .tuple(fc.integer({ min: -800, max: 800 }), fc.constantFrom(-1n, 0n, 1n))
    .map(([days, micros]) => BigInt(days) * 86_400_000_000n + micros);
  const micros = fc.option(fc.oneof(wide, nearMidnight));
  const n = fc.option(fc.integer({ min: -500, max: 500 }));
  const rows = fc.sample(fc.record({ a: micros, b: micros, n }), { seed: SEED, numRuns: 150 });
  const fields = {
    year: 'year',
    quarter: 'quarter',
    month: 'month',
    day: 'day',
    dayOfMonth: 'day',
    dayOfYear: 'doy',
    weekOfYear: 'week',
    hour: 'hour',
    minute: 'minute',
    second: 'second',
  };
  const count = $('n').cast('int');
  const cases = [
    ...Object.entries(fields).map(([name, sql]) => [F[name]('t'), `date_part('${sql}', t)`]),
    [F.dayOfWeek('t'), 'dayofweek(t) + 1'],
    [F.weekday('t'), 'isodow(t) - 1'],
    [F.extract('YearOfWeek', 't'), 'isoyear(t)'],
    [F.extract('dow_iso', 't'), 'isodow(t)'],
    ...UNITS.flatMap((unit) => [
      [F.dateTrunc(unit, 't'), `date_trunc('${unit}', t)::timestamp`],
      [F.timestampAdd(unit, count, 't'), `t + n * interval 1 ${unit}`],
    ]),
    ...UNITS.slice(3).map((unit) => [F.timestampDiff(unit, 't', 'u'), `date_sub('${unit}', t, u)`]),
    ...UNITS.slice(0, 4).map((unit) => [F.trunc('t', unit), `date_trunc('${unit}', t)::date`]),
    [F.dateAdd('t', count), 't::date + n'],
    [F.dateSub('t', count), 't::date - n'],
    [F.addMonths('t', 'n'), '(t + n * interval 1 month)::date'],
    [F.lastDay('t'), 'last_day(t)'],
    [F.dateDiff('t', 'u'), 't::date - u::date'],
    [F.makeDate(F.year('t'), F.month('t'), F.day('t')), 't::date'],
    [F.toDate('t'), 't::date'],
    [
      F.makeTimestamp(
        F.year('t'),
        F.month('t'),
        F.day('t'),
        F.hour('t'),
        F.minute('t'),
        F.extract('second', 't'),
      ),
      't',
    ],
    [F.unixMicros('t'), 'a'],
    [F.unixTimestamp('t'), 'a // 1000000'],
    [F.timestampMillis(F.unixMillis('t')), "date_trunc('millisecond', t)"],
    [F.timestampSeconds(count), 'make_timestamp(n::bigint * 1000000)'],
    [
      F.dateFormat('t', 'EEEE EEE MMMM MMM yy DDD hh a SSSSSS'),
      "strftime(t, '%A %a %B %b %y %j %I %p %f')",
    ],
    [
      F.toTimestamp(F.dateFormat('t', 'd MMM yyyy h:m:s.SSSSSS a'), 'd MMM yyyy h:m:s.SSSSSS a'),
      't',
    ],
  ];

  it.each(['in memory', 'tiny batches'])('agrees %s', async (mode) => {
    const values = rows.map(({ a, b, n }, id) => `(${id}, ${a}::bigint, ${b}::bigint, ${n}::int)`);
    const connection = await (await DuckDBInstance.create()).connect();
    const result = await connection.runAndReadAll(
      `select ${cases.map(([, sql]) => `(${sql})::varchar`)} from (
        select *, make_timestamp(a) t, make_timestamp(b) u from (values ${values}) v(id, a, b, n)
      ) order by id`,
    );
    connection.closeSync();
    const dataset = openSession(MODES[mode])
      .createDataset(rows)
      .withColumn('t', F.timestampMicros('a'))
      .withColumn('u', F.timestampMicros('b'));
    expect(
      await texts(
        dataset,
        cases.map(([column]) => column),
      ),
    ).toEqual(result.getRows());
  });
});

it('has the calendar of Date for a whole cycle of 400 years, across year 0', () => {
  const wrong: number[] = [];
  for (let days = -800_000; days < -650_000; days++) {
    const date = new Date(days * 86_400_000);
    const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
    const isRight = calendar.monthsOf(days) === year * 12 + month;
    if (!isRight || calendar.dateFrom(year, month + 1, day) !== days) wrong.push(days);
  }
  expect(wrong).toEqual([]);
});

it("gives the results in Spark's documentation", () =>
  expectTexts(utc, [
    [F.monthsBetween(at('1997-02-28 10:30:00'), lit('1996-10-30')), '3.94959677'],
    [F.monthsBetween(at('1997-02-28 10:30:00'), lit('1996-10-30'), false), '3.9495967741935485'],
    [F.addMonths(lit('2016-08-31'), 1), '2016-09-30'],
    [F.trunc(lit('2019-08-04'), 'week'), '2019-07-29'],
    [F.dateTrunc('MM', lit('2015-03-05T09:32:05.359')), '2015-03-01 00:00:00'],
    [F.extract('SECONDS', at('2019-10-01 00:00:01.000001')), '1.000001'],
    [F.fromUtcTimestamp(lit('2016-08-31'), 'Asia/Seoul'), '2016-08-31 09:00:00'],
    [F.toUtcTimestamp(lit('2016-08-31'), 'Asia/Seoul'), '2016-08-30 15:00:00'],
    [F.makeTimestamp(2014, 12, 28, 6, 30, 45.887, 'CET'), '2014-12-28 05:30:45.887'],
    [F.makeTimestamp(2019, 6, 30, 23, 59, 60), '2019-07-01 00:00:00'],
    [F.timestampSeconds(lit(1230219000.123)), '2008-12-25 15:30:00.123'],
    [F.toDate(lit('2009-07-30 04:17:52')), '2009-07-30'],
  ]));

it('handles the edges of months, offsets and ranges', () =>
  expectTexts(utc, [
    [F.monthsBetween(at('2024-02-29 01:00'), at('2023-11-30 23:00')), '3'],
    [F.timestampDiff('month', at('2024-01-31'), at('2024-02-29')), '0'],
    [F.timestampDiff('month', at('2024-01-15 00:00:00.1'), at('2024-03-15')), '1'],
    [F.timestampDiff('quarter', at('2024-07-15'), at('2024-01-15 00:00:01')), '-1'],
    [F.timestampDiff('year', at('2020-02-29'), at('2024-02-29')), '4'],
    [F.fromUtcTimestamp(at('2024-01-01'), 'GMT-8'), '2023-12-31 16:00:00'],
    [F.timestampSeconds(lit('-1.5').cast('decimal(10,8)')), '1969-12-31 23:59:58.5'],
    [F.timestampSeconds(lit(NaN)), null],
    [F.unixMicros(F.timestampMicros(lit(-(2n ** 63n)))), '-9223372036854775808'],
    [F.unixMillis(F.timestampMicros(lit(2n ** 63n - 1n))), '9223372036854775'],
    [F.year(lit(null)), null],
  ]));

it("follows the session's zone through daylight saving", () => {
  const [early, late] = [at('2024-11-03T05:30Z'), at('2024-11-03T06:30Z')];
  const shown = (column) => F.dateFormat(column, 'MM-dd HH:mmXXX');
  return expectTexts(newYork, [
    [shown(F.dateTrunc('hour', early)), '11-03 01:00-04:00'],
    [shown(F.dateTrunc('hour', late)), '11-03 01:00-05:00'],
    [shown(F.dateTrunc('day', late)), '11-03 00:00-04:00'],
    [shown(F.timestampAdd('day', 1, at('2024-03-09 02:30'))), '03-10 03:30-04:00'],
    [shown(F.timestampAdd('hour', 24, at('2024-03-09 12:00'))), '03-10 13:00-04:00'],
    [shown(F.timestampAdd('day', -1, at('2024-11-04 01:30'))), '11-03 01:30-05:00'],
    [shown(F.makeTimestamp(2024, 11, 3, 1, 30, 0)), '11-03 01:30-04:00'],
    [F.timestampDiff('hour', early, late), '0'],
    [F.hour(late), '1'],
    [F.year(at('2024-01-01T03:00Z')), '2023'],
    [F.fromUnixtime(lit(0)), '1969-12-31 19:00:00'],
    [F.unixTimestamp(lit('1970-01-01 00:00:00')), '18000'],
    [
      F.dateFormat(at('1800-01-01'), 'X xx Z XXXXX VV'),
      '-0456 -0456 -0456 -04:56:02 America/New_York',
    ],
  ]);
});

it('keeps nanoseconds', async () => {
  const data = arrow.makeData({
    type: new arrow.TimestampNanosecond(),
    data: BigInt64Array.of(-1n),
  });
  const dataset = utc.fromArrow(new arrow.Table({ t: arrow.makeVector(data) }));
  const columns = [
    F.timestampAdd('month', 2, 't'),
    F.dateTrunc('microsecond', 't'),
    F.extract('second', 't'),
    F.dateFormat('t', 'SSSSSSSSS'),
    F.unixMicros('t'),
  ];
  expect(await texts(dataset, columns)).toEqual([
    [
      '1970-02-28 23:59:59.999999999',
      '1969-12-31 23:59:59.999999',
      '59.999999999',
      '999999999',
      '-1',
    ],
  ]);
});

it('writes and strictly reads patterns', () => {
  const read = (text, pattern) => F.tryToTimestamp(lit(text), pattern);
  return expectTexts(utc, [
    [
      F.dateFormat(at('2024-07-09'), "QQQ QQQQ k K h 'o''clock' '' X x [G]"),
      "Q3 3rd quarter 24 0 12 o'clock ' Z +00 AD",
    ],
    [F.dateFormat(F.makeDate(-43, 3, 15), 'y G'), '44 BC'],
    [F.dateFormat(F.makeDate(12345, 1, 1), 'yyyy'), '+12345'],
    [F.toDate(lit('20240229'), 'yyyyMMdd'), '2024-02-29'],
    [read('1 JULY 99 12:05 am', 'd MMMM yy hh:mm a'), '2099-07-01 00:05:00'],
    [read('2024-01-01T00:00:00.5+05:30', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"), '2023-12-31 18:30:00.5'],
    [read('2024 Asia/Tokyo', 'yyyy VV'), '2023-12-31 15:00:00'],
    [read('2024-366', 'yyyy-DDD[ HH]'), '2024-12-31 00:00:00'],
    ...['2023-02-29', '2023-2-01', '2023-02-01 ', '23-02-01', ''].map((text) => [
      read(text, 'yyyy-MM-dd'),
      null,
    ]),
    [read('2023-366', 'yyyy-DDD'), null],
    [read('2024111', 'yyyyMd'), null],
    [read('13 AM', 'HH a'), null],
    [read('24', 'HH'), null],
    [read('soon', undefined), null],
  ]);
});

it('takes units, patterns and zones from columns', async () => {
  const dataset = utc.createDataset([
    { unit: 'year', pattern: 'y', zone: '+01:00' },
    { unit: 'eon', pattern: 'MMM', zone: 'Asia/Tokyo' },
    { unit: null, pattern: null, zone: null },
  ]);
  const t = at('2024-07-09');
  const columns = [
    F.trunc(t, $('unit')),
    F.dateTrunc($('unit'), t),
    F.dateFormat(t, $('pattern')),
    F.hour(F.fromUtcTimestamp(t, $('zone'))),
  ];
  expect(await texts(dataset, columns)).toEqual([
    ['2024-01-01', '2024-01-01 00:00:00', '2024', '1'],
    [null, null, 'Jul', '9'],
    [null, null, null, null],
  ]);
});

it('fixes the current time when the column is built', async () => {
  const before = Date.now();
  const columns = [F.currentTimestamp().as('now'), F.currentDate().as('today')];
  const after = Date.now();
  const [{ now, today }] = await utc
    .createDataset([{ id: 1 }])
    .select(...columns)
    .collect();
  expect(+now >= before && +now <= after).toBe(true);
  expect(+today > before - 86_400_000 && +today <= after).toBe(true);
});

it('refuses bad calls at analysis, and bad values at their row', async () => {
  const dataset = utc.createDataset([{ t: new Date(0), s: 'nope' }]);
  const calls = [
    F.dateTrunc('eon', 't'),
    F.trunc('t', 'hour'),
    F.extract('eon', 't'),
    F.timestampAdd('eon', 1, 't'),
    ...['YYYY', "'open", 'ddd', ']'].map((pattern) => F.dateFormat('t', pattern)),
    F.toDate('s', 'EEE'),
    F.toUtcTimestamp('t', 'Mars/Base'),
    F.year(lit(1)),
    F.dateAdd('t', 1.5),
    ...['year', 'extract', 'to_date', 'timestamp_seconds'].map((name) => apply(name, [])),
    apply('year', ['t', 't']),
  ];
  for (const call of calls)
    expect(await rejection(dataset.select(call).schema())).toBeInstanceOf(AnalysisError);
  const values = [
    F.makeDate(2023, 2, 29),
    F.makeTimestamp(2023, 1, 1, 0, 0, 60.5),
    F.toDate('s'),
    F.toTimestamp('s', 'yyyy'),
    F.dateFormat('t', $('s')),
    F.fromUtcTimestamp('t', $('s')),
    F.dateAdd('t', 2 ** 31),
    F.timestampAdd('year', 300_000, 't'),
    F.timestampMillis(lit(2n ** 62n)),
    F.timestampSeconds(lit(1e300)),
  ];
  for (const value of values)
    expect(await rejection(texts(dataset, [value]))).toBeInstanceOf(DataError);
});
