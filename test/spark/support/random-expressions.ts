/** Random SQL expressions over a table of awkward values. */
import { z } from 'zod';
import { types } from '../../../dist/src/index.js';
import type { Dice } from '../../support/random-tables.js';

const dates = (...texts) => texts.map((text) => new Date(text));

/** Each column's schema, and the values that its rows draw from. */
const COLUMNS = {
  small: [z.int32(), [0, 1, -1, 2, 3, -3, 5, 12, 13, 29, -40]],
  int: [z.int32(), [0, 1, -1, 7, 127, 128, -129, 32768, 2024, 86399, 2 ** 31 - 1, -(2 ** 31)]],
  long: [
    z.bigint(),
    [0n, -1n, 25n, 1700000000n, -99999999999n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  ],
  double: [
    types.double(),
    [0, -0, 0.5, -2.5, 1.005, 3, 1e-7, 123456.789, 2 ** 31, -1e19, 1e300, NaN, Infinity, -Infinity],
  ],
  float: [z.float32(), [0, 0.1, -1.5, 2.5, 16777216, 3e38].map(Math.fround)],
  decimal: [types.decimal(10, 2), [0, 0.01, -0.5, 1.25, 2.5, -7, 99999999.99]],
  wide: [
    types.decimal(38, 10),
    ['0', '1.0000000005', '-3.3333333333', '9999999999999999999999999999.9999999999'],
  ],
  boolean: [z.boolean(), [true, false]],
  string: [
    z.string(),
    [
      '',
      ' ',
      'a',
      'ab',
      'a,b,,c',
      ',',
      ' Ab cD ',
      'ßé',
      'ΟΔΟΣ',
      'ǆa',
      'İ',
      '\u{1F600}b',
      '\uFF61',
      'aaa',
      'a%',
      '_b',
      '\tx\n',
    ],
  ],
  numeral: [
    z.string(),
    [
      '0',
      '-0',
      '+7',
      ' 12 ',
      '\t3\n',
      '\u00a05',
      '1.',
      '.5',
      '-2.50',
      '1e3',
      '1E-2',
      '1d',
      '2.5f',
      '0x10',
      '1,5',
      '128',
      '9223372036854775808000',
      '1e400',
      'NaN',
      '-inf',
      'Infinity',
      'true',
      'N',
      'yes',
      '',
      '-',
      '1 2',
    ],
  ],
  moment: [
    z.string(),
    [
      '2024',
      '2024-2',
      '2024-02-29',
      '2023-02-29',
      '2024-3-5',
      ' 2024-03-10 ',
      '2024-03-10 02:30:00',
      '2024-11-03T01:30',
      '2024-03-05T',
      '2024-03-05 7',
      '2024-03-05 1:2:3.1234567',
      '2024-03-05 12:00:00Z',
      '2024-03-05 12:00:00+05:30',
      '2024-03-05 12:00:00 -8',
      '2024-03-05 12:00:00 UTC',
      '2024-03-05 12:00:00 Europe/Paris',
      '2024-03-05 24:00:00',
      '2024-03-05 noon',
      '0001-01-01',
      '+12345-01-01',
      '-0044-03-15',
      '24-03-05',
      '20240305',
      '',
    ],
  ],
  date: [
    types.date(),
    dates(
      '1970-01-01',
      '1969-12-31',
      '2024-02-29',
      '2023-01-31',
      '2021-01-03',
      '2024-12-30',
      '2024-03-10',
      '1582-10-10',
      '0001-01-01',
      '9999-12-31',
    ),
  ],
  timestamp: [
    z.date(),
    dates(
      '1970-01-01',
      '1969-12-31T23:59:59.999Z',
      '2024-03-10T06:59:59.5Z',
      '2024-03-09T07:30Z',
      '2024-11-03T05:30Z',
      '2024-11-03T06:30Z',
      '2024-01-31T23:00:01.012Z',
      '1883-11-18T16:58Z',
      '2100-07-01T12:00Z',
    ),
  ],
  list: [z.array(z.int32().nullable()), [[], [null], [1], [3, 1, 2], [1, null, 1], [5, 3, 3, -1]]],
};

export const SCHEMA = z.object({
  id: z.int32(),
  ...Object.fromEntries(
    Object.entries(COLUMNS).map(([name, [schema]]) => [`c_${name}`, schema.nullable()]),
  ),
});

/** Every value is in some row. */
export function randomRows(dice: Dice, length: number) {
  const columns = Object.entries(COLUMNS).map(([name, [, values]]) => {
    const all = [...values, null];
    return [`c_${name}`, dice.shuffle(Array.from({ length }, (_, i) => all[i % all.length]))];
  });
  return Array.from({ length }, (_, id) => ({
    id,
    ...Object.fromEntries(columns.map(([name, values]) => [name, values[id]])),
  }));
}

/** What a `<name>` may stand for, beside an expression of that type. */
const CHOICES = {
  exact: '<small>; <int>; <long>; <decimal>; <wide>',
  number: '<exact>; <double>; <float>',
  any: '<number>; <string>; <boolean>; <date>; <timestamp>',
  time: '<date>; <timestamp>',
  cast: 'CAST; TRY_CAST',
  op: '+; -; *; %',
  compare: '=; <>; <; <=; >; >=; <=>',
  places: '-2; -1; 0; 1; 2; 9',
  unit: 'YEAR; QUARTER; MONTH; WEEK; DAY; HOUR; MINUTE; SECOND; MILLISECOND; MICROSECOND',
  field: 'YEAR; YEAROFWEEK; QUARTER; MONTH; WEEK; DAY; DAYOFWEEK; DAYOFWEEK_ISO; DOY; HOUR; MINUTE',
  part: 'year; quarter; month; day; dayofweek; weekday; dayofyear; weekofyear; hour; minute; second',
  zone: "'Europe/Paris'; 'Australia/Lord_Howe'; '+05:30'; 'UTC'",
  written:
    "'yyyy-MM-dd HH:mm:ss.SSS'; 'y G M/d h:m a'; 'yy MMM EEEE D'; 'QQQ kk KK XXX'; 'MMMM F Z'; 'E VV x'",
  read: "'yyyy-MM-dd'; 'y-M-d'; 'yyyy-MM-dd HH:mm:ss'; 'yyyy-MM-dd[ HH:mm:ssXXX]'; 'yyyyMMdd'; 'yy-MM-dd'",
  math: 'sqrt; cbrt; exp; ln; log10; log2; log1p; atan; asin; acos; sign; degrees; radians',
};

const FORMS = {
  int: `<int> <op> <small>; -<int>; abs(<int>); pmod(<int>, <small>); round(<int>, <places>); bround(<int>, <places>);
    <cast>(<number> AS tinyint); <cast>(<number> AS smallint); <cast>(<number> AS int); <cast>(<numeral> AS int);
    <cast>(<boolean> AS int); <cast>(<timestamp> AS int); length(<string>); octet_length(<string>); instr(<string>, <string>);
    <part>(<time>); extract(<field> FROM <time>); datediff(<time>, <time>); size(<list>); element_at(<list>, <small>);
    try_element_at(<list>, <small>); array_min(<list>); array_max(<list>); coalesce(<int>, <small>); greatest(<int>, <small>, <int>)`,
  long: `<long> <op> <int>; <long> div <int>; -<long>; pmod(<long>, <int>); floor(<double>); ceil(<float>); round(<long>, <places>);
    <cast>(<number> AS bigint); <cast>(<numeral> AS bigint); <cast>(<timestamp> AS bigint); unix_timestamp(<time>);
    unix_timestamp(<moment>, <read>); unix_millis(<timestamp>); unix_micros(<timestamp>);
    timestampdiff(<unit>, <timestamp>, <timestamp>); array_position(<list>, <small>)`,
  double: `<double> <op> <number>; <int> / <long>; <double> / <number>; <math>(<number>); pow(<double>, <small>); pow(<small>, <double>);
    atan2(<double>, <double>); hypot(<double>, <double>); pmod(<double>, <double>); round(<double>, <places>); bround(<double>, <places>);
    nanvl(<double>, <double>); least(<double>, <double>); <cast>(<number> AS double); <cast>(<numeral> AS double);
    <cast>(<timestamp> AS double); months_between(<time>, <time>)`,
  float:
    '<float> <op> <float>; <cast>(<number> AS float); <cast>(<numeral> AS float); round(<float>, <places>)',
  decimal: `<decimal> <op> <exact>; <decimal> / <exact>; round(<decimal>, <places>); bround(<decimal>, <places>); floor(<decimal>);
    ceil(<decimal>); pmod(<decimal>, <decimal>); <cast>(<number> AS decimal(6,2)); <cast>(<numeral> AS decimal(5,1));
    <cast>(<boolean> AS decimal(2,1)); extract(SECOND FROM <timestamp>)`,
  wide: '<wide> <op> <exact>; <exact> / <wide>; abs(<wide>); <cast>(<number> AS decimal(38,18)); <cast>(<timestamp> AS decimal(20,4))',
  boolean: `<number> <compare> <number>; <string> <compare> <string>; <time> <compare> <time>; <list> <compare> <list>; NOT <boolean>;
    <boolean> AND c_boolean; <boolean> OR c_boolean; <any> IS NULL; <int> IN (1, 7, NULL); isnan(<double>); <string> LIKE <string>;
    <string> ILIKE <string>; contains(<string>, <string>); startswith(<string>, <string>); endswith(<string>, <string>);
    <cast>(<number> AS boolean); <cast>(<numeral> AS boolean); array_contains(<list>, <small>); arrays_overlap(<list>, <list>)`,
  string: `upper(<string>); lower(<string>); initcap(<string>); reverse(<string>); trim(<string>); trim(LEADING <string> FROM <string>);
    trim(TRAILING <string> FROM <string>); lpad(<string>, <small>, <string>); rpad(<string>, <small>, <string>);
    substring(<string>, <small>, <small>); substring(<string>, <small>); left(<string>, <small>); right(<string>, <small>);
    substring_index(<string>, <string>, <small>); split_part(<string>, <string>, <small>); concat(<string>, <string>);
    concat_ws(<string>, <string>, <string>); replace(<string>, <string>, <string>); translate(<string>, <string>, <string>);
    repeat(<string>, <small>); hex(<string>); hex(<long>); md5(<string>); sha2(<string>, 256); base64(<string>);
    date_format(<time>, <written>); from_unixtime(<int>); CASE WHEN <boolean> THEN <string> ELSE <string> END`,
  date: `<cast>(<moment> AS date); <cast>(<timestamp> AS date); to_date(<moment>); to_date(<moment>, <read>); date_add(<time>, <small>);
    date_sub(<date>, <small>); add_months(<time>, <small>); last_day(<time>); trunc(<time>, 'week'); trunc(<time>, 'quarter');
    make_date(2024, <small>, <small>)`,
  timestamp: `<cast>(<moment> AS timestamp); <cast>(<date> AS timestamp); <cast>(<int> AS timestamp); <cast>(<decimal> AS timestamp);
    <cast>(<float> AS timestamp); <cast>(<double> AS timestamp); timestamp_seconds(<double>); to_timestamp(<moment>, <read>); try_to_timestamp(<moment>); date_trunc('<unit>', <time>);
    timestampadd(<unit>, <small>, <timestamp>); from_utc_timestamp(<timestamp>, <zone>); to_utc_timestamp(<timestamp>, <zone>);
    timestamp_seconds(<int>); timestamp_seconds(<decimal>); timestamp_millis(<int>); timestamp_micros(<int>);
    make_timestamp(2024, 3, 10, <small>, <small>, <decimal>)`,
  list: `array(<int>, <small>); sort_array(<list>); sort_array(<list>, false); slice(<list>, <small>, <small>); array_remove(<list>, <small>);
    array_distinct(<list>); array_union(<list>, <list>); array_intersect(<list>, <list>); array_except(<list>, <list>);
    flatten(array(<list>, <list>)); sequence(<small>, <small>); map_values(map(<small>, <int>, <small>, <int>))`,
};

/** Their last bit may differ from the JVM's, which an expression around them could magnify. */
const INEXACT = /<math>|pow|atan2|hypot/;

const optionsIn = (text: string) => text.split(/;\s+/);

function filled(form: string, dice: Dice, depth: number) {
  return form.replace(/<([a-z]+)>/g, (_, name) => {
    if (name in CHOICES) return filled(dice.pick(optionsIn(CHOICES[name])), dice, depth);
    if (depth === 0 || !(name in FORMS) || dice.chance(0.6)) return `c_${name}`;
    return `(${filled(dice.pick(optionsIn(FORMS[name]).filter((each) => !INEXACT.test(each))), dice, depth - 1)})`;
  });
}

/** One of each form. Floats stay numbers, and the rest become text, which loses nothing. */
export function everyForm(dice: Dice, depth: number): string[] {
  return Object.entries(FORMS).flatMap(([type, forms]) =>
    optionsIn(forms).map((form) => {
      const sql = filled(form, dice, depth);
      return type === 'double' || type === 'float' ? sql : `CAST(${sql} AS string)`;
    }),
  );
}
