import { tableFromIPC, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { $, portable } from '../../dist/src/index.js';
import { compareValues, groupsOf, stableSort } from '../support/model.js';
import { everyMode } from '../support/sessions.js';
import { allTypes, check, named, orderableTypes, tableOf } from '../support/tables.js';

const direction = fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() });

const cases = fc
  .tuple(
    fc.array(allTypes, { minLength: 1, maxLength: 2 }),
    fc.array(fc.tuple(orderableTypes, direction), { maxLength: 3 }),
    fc.array(allTypes, { maxLength: 2 }),
  )
  .chain(([keys, order, payloads]) =>
    fc.record({
      table: tableOf({
        ...named('k', keys),
        ...named(
          'o',
          order.map(([type]) => type),
        ),
        ...named('p', payloads),
      }),
      keys: fc.constant(keys.map((_, i) => `k${i}`)),
      order: fc.constant(
        order.map(([{ isDecimal }, how], i) => ({ name: `o${i}`, isDecimal, ...how })),
      ),
      partitions: fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
      isPortable: fc.boolean(),
    }),
  );

function orderColumns(order) {
  return order.map(({ name, descending, nullsFirst }) =>
    $(name)[descending ? 'desc' : 'asc']({ nulls: nullsFirst ? 'first' : 'last' }),
  );
}

const keyOf = (keys) => (row) => (keys.length === 1 ? row[keys[0]] : keys.map((name) => row[name]));
const byFirstRow = (groups) => groups.toSorted((a, b) => a[0].n - b[0].n);
const expectedGroups = ({ table, keys, order }) =>
  byFirstRow(groupsOf(stableSort(table.rows, order), keyOf(keys)));
const wrap = (isPortable) => (isPortable ? portable : (fn) => fn);

describe.each(everyMode())('%s', (_, session) => {
  const load = ({ rows, schema }) => session.createDataset(rows, { schema });
  const grouped = ({ table, keys, order, partitions }) =>
    load(table).groupBySorted(...keys, { partitions })(...orderColumns(order));

  test('each group arrives whole, once and in stable order', () =>
    check(
      fc.asyncProperty(cases, async (given) => {
        const groups = await grouped(given)
          .flatMapSortedGroups(wrap(given.isPortable)((key, rows) => [{ key, rows: [...rows] }]))
          .collect();
        expect(byFirstRow(groups.map(({ rows }) => rows))).toEqual(expectedGroups(given));
        for (const { key, rows } of groups)
          expect(compareValues(key, keyOf(given.keys)(rows[0]))).toBe(0);
      }),
      20,
    ));

  test("a group's output stays together, and unread rows are skipped", () =>
    check(
      fc.asyncProperty(cases, fc.nat(4), async (given, limit) => {
        const firstRows = portable(function* (_key, rows, count) {
          for (let i = 0, step; i < count && !(step = rows.next()).done; i++) yield step.value;
        }, limit);
        const { schema } = given.table;
        const rows = await grouped(given).flatMapSortedGroups(firstRows, { schema }).collect();
        const groups = groupsOf(rows, keyOf(given.keys));
        expect(groups.flat()).toEqual(rows);
        const expected = expectedGroups(given).map((group) => group.slice(0, limit));
        expect(byFirstRow(groups)).toEqual(limit === 0 ? [] : expected);
      }),
      8,
    ));

  test('state is fresh for each group and sees its rows in order', () =>
    check(
      fc.asyncProperty(cases, async (given) => {
        const mark = wrap(given.isPortable);
        const groups = await grouped(given)
          .flatMapSortedGroupsWithState(
            mark(() => []),
            mark((seen, row) => (seen.push(row), [])),
            { finish: mark((seen) => [seen]) },
          )
          .collect();
        expect(byFirstRow(groups)).toEqual(expectedGroups(given));
      }),
      8,
    ));

  test('Arrow batches hold the same rows, and are safe to keep', () =>
    check(
      fc.asyncProperty(cases, async (given) => {
        const { schema } = given.table;
        const rows = await grouped(given)
          .flatMapSortedBatches(
            wrap(given.isPortable)((_key, batches) => [...batches]),
            { schema },
          )
          .collect();
        expect(byFirstRow(groupsOf(rows, keyOf(given.keys)))).toEqual(expectedGroups(given));
      }),
      8,
    ));

  test('a cogroup meets every key of every side once', () =>
    check(
      fc.asyncProperty(cases, async (given) => {
        const { rows, schema } = given.table;
        const sideOf = ({ n }) => (n % 7) % 3;
        const [first, ...others] = [0, 1, 2].map((side) =>
          grouped({
            ...given,
            table: { schema, rows: rows.filter((row) => sideOf(row) === side) },
          }),
        );
        const met = await first
          .cogroupSorted(
            others,
            wrap(given.isPortable)((_key, ...sides) => [
              sides.map((side) => [...side].map(({ n }) => n)),
            ]),
          )
          .collect();
        const expected = expectedGroups(given).map((group) =>
          [0, 1, 2].map((side) => group.filter((row) => sideOf(row) === side).map(({ n }) => n)),
        );
        expect(met.map(String).sort()).toEqual(expected.map(String).sort());
        expect(met).toEqual(expect.arrayContaining(expected));
      }),
      8,
    ));

  test('key and order functions group as their values do', () =>
    check(
      fc.asyncProperty(cases, fc.boolean(), async (given, reverse) => {
        const names = given.order.map(({ name }) => name);
        const pick = (columns) =>
          portable((row, wanted) => wanted.map((name) => row[name]), columns);
        const groups = await load(given.table)
          .groupByKeySorted(pick(given.keys))(pick(names), { reverse })
          .flatMapSortedGroups(wrap(given.isPortable)((_key, rows) => [[...rows]]))
          .collect();
        const order = names.map((name) => ({ name, descending: reverse, nullsFirst: !reverse }));
        expect(byFirstRow(groups)).toEqual(expectedGroups({ ...given, order }));
      }),
      8,
    ));

  test('sortWithinPartitions is a stable sort', () =>
    check(
      fc.asyncProperty(cases, async ({ table, order }) => {
        fc.pre(order.length > 0);
        const single = load(table).repartition(1);
        for (const input of [single, single.cache()]) {
          const sorted = await input.sortWithinPartitions(...orderColumns(order)).collect();
          expect(sorted).toEqual(stableSort(table.rows, order));
        }
      }),
      8,
    ));

  test('rows survive a trip through Arrow IPC', () =>
    check(
      fc.asyncProperty(cases, async ({ table }) => {
        const arrow = tableFromIPC(tableToIPC(await load(table).toArrow()));
        const from = Math.min(1, table.rows.length);
        const back = await session.fromArrow(arrow.slice(from), { schema: table.schema }).collect();
        expect(back).toEqual(table.rows.slice(from));
      }),
      8,
    ));
});
