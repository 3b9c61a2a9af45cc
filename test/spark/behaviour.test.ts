/** The same programs on both back ends. */
import { makeData, makeVector, Table, TimestampNanosecond } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as F from '../../dist/src/functions.js';
import { $, portable, types, Window } from '../../dist/src/index.js';
import { Dice } from '../support/random-tables.js';
import { openSession, rejection, shown } from '../support/sessions.js';
import { sorted, sparkSession } from './support/sessions.js';

const local = openSession();
const spark = sparkSession();

const dice = new Dice(1);
const Event = z.object({ k: z.string().nullable(), t: z.int(), n: z.int32(), s: z.string() });
/** Few times for many rows, so that most of them tie. */
const EVENTS = Array.from({ length: 3000 }, (_, n) => ({
  k: dice.pick(['a', 'b', 'é', '\uFF61', '\u{1F600}', '', null]),
  t: dice.between(0, 9),
  n,
  s: dice.pick(['kitten', 'sitting', 'mitten']),
}));
const loaded = new Map([local, spark].map((s) => [s, s.createDataset(EVENTS, { schema: Event })]));

const Everything = z.object({
  yes: z.boolean().nullable(),
  float: z.float32().nullable(),
  double: types.double().nullable(),
  big: z.bigint().nullable(),
  price: types.decimal(30, 4).nullable(),
  bytes: types.binary().nullable(),
  day: types.date().nullable(),
  at: z.date().nullable(),
  list: z.array(z.array(z.string().nullable())).nullable(),
  map: z.map(z.string(), z.int()).nullable(),
  'a `b`.c': z.object({ pair: z.tuple([z.int32(), z.string()]) }).nullable(),
});
const EVERYTHING = [
  {
    yes: true,
    float: 1.5,
    double: NaN,
    big: 2n ** 63n - 1n,
    price: '-12345678901234567890.1234',
    bytes: Uint8Array.of(0, 255),
    day: new Date('1500-01-01'),
    at: new Date(-1),
    list: [['a', null], []],
    map: new Map([['x', 1]]),
    'a `b`.c': { pair: [1, 'one'] },
  },
  {},
];

const byKey = (events) => events.groupBySorted($('k'))($('t'));
const numbers = (key, rows) => [{ key, ns: Array.from(rows, ({ n }) => n) }];

const ANY_ORDER = {
  'ties keep their input order': (events) => byKey(events).flatMapSortedGroups(numbers),
  'several keys, and a descending order': (events) =>
    events
      .groupBySorted($('k'), $('n').mod(3), { partitions: 3 })($('t').desc(), $('s'))
      .flatMapSortedGroups(numbers),
  'an async generator that leaves its group unfinished, with a schema': (events) =>
    byKey(events).flatMapSortedGroups(
      async function* (k, rows) {
        await new Promise((resolve) => setTimeout(resolve, 1));
        yield { k, n: rows.next().value.n };
      },
      { schema: Event.pick({ k: true, n: true }) },
    ),
  'state and finish': (events) =>
    byKey(events).flatMapSortedGroupsWithState(
      (key) => ({ key, hash: 0 }),
      (state, { n }) => ((state.hash = (state.hash * 31 + n) % 1009) === 0 ? [[state.key, n]] : []),
      { finish: ({ key, hash }) => [[key, hash]] },
    ),
  'Arrow batches': (events) =>
    byKey(events).flatMapSortedBatches((key, batches) => [
      { key, ns: [...batches].flatMap((batch) => [...batch.getChild('n')]) },
    ]),
  'key and order functions': (events) =>
    events
      .groupByKeySorted(({ k, n }) => [k?.length ?? -1, n % 2])(({ t }) => t % 4, { reverse: true })
      .flatMapSortedGroups(numbers),
  'a cogroup of three': (events) =>
    byKey(events.filter($('k').neq('a'))).cogroupSorted(
      [
        events.select('k', 'n').filter($('n').lt(9)).groupBySorted($('k'))($('n').desc()),
        byKey(events.filter($('t').gt(7))),
      ],
      (key, ...sides) => [{ key, ns: sides.map((rows) => Array.from(rows, ({ n }) => n)) }],
    ),
  reduceGroups: (events) => events.groupByKey($('t')).reduceGroups((a, b) => ({ ...b, n: a.n })),
  'NaN, -0 and null as keys': (_, session) =>
    session
      .createDataset([0, NaN, null, -0, NaN, 1, null].map((k, n) => ({ k, n })))
      .groupBySorted($('k'), { partitions: 3 })($('k'))
      .flatMapSortedGroups((_, rows) => [Array.from(rows, ({ n }) => n)]),
  'a module with imports, and arguments': (events) =>
    byKey(events.limit(20)).flatMapSortedGroups(
      portable.from(new URL('support/functions.mjs', import.meta.url), 'distances', 'bitten'),
    ),
  'results with no schema, used as columns': (events) =>
    byKey(events)
      .flatMapSortedGroups(function* (k, rows) {
        for (const { n, t } of rows) yield t < 9 ? { k, n } : { k, n, late: true };
      })
      .groupBy('k')
      .agg(F.first('n').as('first'), F.count('late').as('late')),
  'aggregates that go by input order': (events) =>
    events.groupBy('k').agg(F.last('n'), F.minBy('n', 't'), F.maxBy('n', 't'), F.collectList('n')),
  percentiles: (events) =>
    events.selectExpr('percentile(t, array(0, 1)) AS ends', 'median(n) AS m'),
  'an aggregate of what only Node computes': (events) =>
    events.groupBy('t').agg(F.max(F.regexpExtract('s', /(\p{L})t/u)).as('letter')),
  'windows over ties': (events) => {
    const window = Window.partitionBy('k').orderBy('t');
    return events.select('n', F.lag('n').over(window).as('a'), F.last('n').over(window).as('b'));
  },
  'a join on a function': (events, session) => {
    const twice = F.udf((n) => n * 2, { returns: 'int' });
    return session.range(5).join(events, twice('id').eq($('n')), 'left');
  },
  'SQL with functions': (events, session) => {
    events.createOrReplaceTempView('events');
    session.registerGroupFunction('numbers', numbers);
    session.registerFunction('shout', (s) => s?.toUpperCase(), { returns: 'string' });
    return session.sql`SELECT shout(key) AS k, ns
      FROM numbers(TABLE(events) PARTITION BY k ORDER BY t) WHERE key <> ${"'; \\ ${x}"}`;
  },
  'no rows': (events) => byKey(events.filter($('n').lt(0))).flatMapSortedGroups(numbers),
  'an aggregate in Node of no rows': (_, session) =>
    session.sql('SELECT count(DISTINCT map(id, 1)) AS a, max(id) AS b FROM range(0)'),
};

const IN_ORDER = {
  'every type, up and back': (_, session) =>
    session.createDataset(EVERYTHING, { schema: Everything }),
  'every type, through Node': (_, session) =>
    session
      .createDataset(EVERYTHING, { schema: Everything })
      .map((row) => row, { schema: Everything }),
  'values that no column holds, through a cache': (_, session) =>
    session
      .range(6)
      .map(({ id }) => [new Set([id]), undefined, null, 1n, { id }, 'text'][id])
      .cache(),
  'a chain of functions': (events) =>
    events
      .filter(({ t }) => t > 7)
      .map(({ n }) => ({ twice: () => n * 2 }))
      .flatMap(({ twice }) => [twice(), -twice()]),
  'a stable sort, and a second one': (events) =>
    events.orderBy($('k').desc()).orderBy('t').select('n'),
  'a page of a sort': (events) => events.orderBy('t').offset(290).limit(30),
  'a limit in the middle': (events) => events.limit(1600).filter($('t').eq(0)),
  'a limit at the end': (events) => events.limit(1600).select($('n').plus(1).as('m')),
  'a limit after a shuffle': (events) =>
    events
      .orderBy('t')
      .map(({ n }) => n)
      .limit(4),
  'an offset alone': (events) => events.offset(2990),
  'a union, coalesced': (events) => events.filter($('t').eq(1)).union(events.limit(3)).coalesce(2),
  explode: (events) => events.limit(9).select('n', F.posexplode(F.sequence($('t'), F.lit(8)))),
};

describe('rows are the same', () => {
  const both = (build) => Promise.all([local, spark].map((s) => build(loaded.get(s), s).collect()));

  test.each(Object.entries(ANY_ORDER))('%s', async (_, build) => {
    const [expected, actual] = await both(build);
    expect(sorted(actual)).toEqual(sorted(expected));
  });

  test.each(Object.entries(IN_ORDER))('%s, in order', async (_, build) => {
    const [expected, actual] = await both(build);
    expect(actual).toEqual(expected);
  });
});

const ACTIONS = {
  count: (events) => events.flatMap(({ t }) => Array(t)).count(),
  'take, from a function that never ends': (events) =>
    events
      .flatMap(function* ({ n }) {
        for (;;) yield n++;
      })
      .take(3),
  schema: (events) => events.map(({ k, n }) => ({ k, deep: [{ n }] })).schema(),
  show: (events) => shown(events, { rows: 3 }),
  'toArrow, with nanoseconds': async (_, session) => {
    const at = makeVector(
      makeData({ type: new TimestampNanosecond(), data: BigInt64Array.of(1002n, 1001n) }),
    );
    const table = await session.fromArrow(new Table({ at })).orderBy('at').toArrow();
    return [
      String(table.schema.fields[0].type),
      table.batches.flatMap(({ data }) => [...data.children[0].values]),
    ];
  },
  'a division by zero': async (events) => {
    const { name, code } = await rejection(events.select($('n').div($('t'))).collect());
    return { name, code };
  },
  'a row that breaks its schema': async (events) => {
    const { name, code } = await rejection(events.as(z.object({ k: z.string() })).collect());
    return { name, code };
  },
  'a function that throws': async (events) => {
    const failing = byKey(events).flatMapSortedGroups(function refuse(key) {
      if (key === 'é') throw Object.assign(new TypeError('Not this one'), { hint: 7 });
      return [];
    });
    const error = await rejection(failing.collect());
    expect(error.cause.stack).toMatch(/at .*refuse/);
    const { constructor, code, key, message, cause } = error;
    return {
      constructor,
      code,
      key,
      message,
      cause: [cause.constructor, cause.message, cause.hint],
    };
  },
};

test.each(Object.entries(ACTIONS))('the outcome is the same: %s', async (_, act) => {
  expect(await act(loaded.get(spark), spark)).toEqual(await act(loaded.get(local), local));
});
