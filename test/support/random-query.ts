/** Builds a random query twice: with our API, and as SQL. `random-terms.ts` lists where they differ. */
import * as F from '../../dist/src/functions.js';
import { $ } from '../../dist/src/index.js';
import type { Dice } from './random-tables.js';
import { list, type Term, term, TermMaker } from './random-terms.js';

export type Query = { dataset; sql: string; columns: { name: string; type: string }[] };

export class QueryMaker extends TermMaker {
  private names = 0;

  constructor(
    dice: Dice,
    private readonly tables: Query[],
  ) {
    super(dice);
  }

  query(depth: number): Query {
    if (depth === 0) return this.project(this.dice.pick(this.tables), (columns) => columns);
    const step = this.dice.pick([
      'filter',
      'filter',
      'compute',
      'aggregate',
      'aggregate',
      'join',
      'join',
      'window',
      'window',
      'top',
      'set',
      'distinct',
      'layout',
    ]);
    return this[step](this.query(depth - 1), depth);
  }

  /** Sorts by every column that can be, so that only rows that are alike tie. */
  totalOrder(input: Query) {
    const keys = this.dice.shuffle(this.exact(input)).map((key) => this.directed(key));
    return { columns: keys.map(({ column }) => column), sql: list(keys) };
  }

  withoutInexact(input: Query): Query {
    return this.select(input, this.exact(input));
  }

  private exact({ columns }: Query): Term[] {
    return this.terms({ columns }).filter(({ type }) => type !== 'inexact' && type !== 'list');
  }

  private terms({ columns }): Term[] {
    return columns.map(({ name, type }) => term($(name), name, type));
  }

  private named(terms: Term[]) {
    const columns = terms.map(({ type }) => ({ name: `c${this.names++}`, type }));
    return {
      columns,
      outputs: terms.map(({ column }, i) => column.as(columns[i].name)),
      sql: list(terms, (each, i) => `${each.sql} AS ${columns[i].name}`),
    };
  }

  private select(input: Query, terms: Term[]): Query {
    const { columns, outputs, sql } = this.named(terms);
    return {
      dataset: input.dataset.select(...outputs),
      sql: `SELECT ${sql} FROM (${input.sql})`,
      columns,
    };
  }

  private project(input: Query, choose: (terms: Term[]) => Term[]): Query {
    return this.select(input, choose(this.terms(input)));
  }

  filter(input: Query): Query {
    const { column, sql } = this.condition(this.exact(input), 2);
    return {
      ...input,
      dataset: input.dataset.filter(column),
      sql: `FROM (${input.sql}) WHERE ${sql}`,
    };
  }

  compute(input: Query): Query {
    const exact = this.exact(input);
    const added = [this.value(exact, this.dice.pick(exact).type, 2), this.condition(exact)];
    return this.project(input, (terms) => [...this.dice.some(terms, 1, 5), ...added]);
  }

  aggregate(given: Query): Query {
    const input = this.withoutInexact(given);
    const terms = this.terms(input);
    const keys = this.dice
      .some(terms, 0, 2)
      .map((key) => (this.dice.chance(0.2) ? this.condition(terms, 0) : key));
    const order = this.dice.chance(0.4) ? this.totalOrder(input) : undefined;
    const calls = this.dice.times(1, 4, () =>
      this.aggregateOf(terms, '', order ? `ORDER BY ${order.sql}` : ''),
    );
    const { columns, outputs, sql } = this.named([
      ...keys,
      term(F.count(), 'count(*)', 'int'),
      ...calls,
    ]);
    const sorted = order ? input.dataset.orderBy(...order.columns) : input.dataset;
    const grouping = keys.length > 0 ? `GROUP BY ${list(keys, (_, i) => i + 1)}` : '';
    const dataset = sorted
      .groupBy(...outputs.slice(0, keys.length))
      .agg(...outputs.slice(keys.length));
    return { dataset, sql: `SELECT ${sql} FROM (${input.sql}) ${grouping}`, columns };
  }

  window(given: Query): Query {
    const input = this.withoutInexact(given);
    const terms = this.terms(input);
    const keys = this.dice.some(terms, 0, 2);
    // One total order for all, since rows that are alike must still get matching results.
    const total = this.totalOrder(input);
    const added = this.dice.chance(0.5)
      ? [this.byRows(terms, keys, total)]
      : this.dice.times(1, 3, () => this.byRange(terms, keys));
    return this.project(input, () => [...terms, ...added]);
  }

  join(given: Query, depth: number): Query {
    const { dice } = this;
    // A limit keeps a chain of joins from growing without end.
    const [left, right] = [
      depth > 1 ? this.top(given, 0, 60) : given,
      this.query(dice.chance(0.6) ? 0 : 1),
    ].map((side) => this.withoutInexact(side));
    const [ours, theirs] = [this.terms(left), this.terms(right)];
    const equalities = dice
      .times(0, 2, () => dice.pick(ours))
      .flatMap((key) => {
        const partners = theirs.filter(({ type }) => type === key.type);
        const how = dice.chance(0.8) ? ['eq', '='] : ['eqNullSafe', 'IS NOT DISTINCT FROM'];
        return partners.length > 0
          ? [this.comparison(...dice.shuffle([key, dice.pick(partners)]), how)]
          : [];
      });
    const parts =
      equalities.length === 0 || dice.chance(0.4)
        ? [...equalities, this.condition([...ours, ...theirs])]
        : equalities;
    const [on, onSql] = [
      parts.map(({ column }) => column).reduce((a, b) => a.and(b)),
      parts.map(({ sql }) => sql).join(' AND '),
    ];
    const how = dice.pick(['inner', 'inner', 'left', 'right', 'full', 'semi', 'anti']);
    const filters = how === 'semi' || how === 'anti';
    const joined = {
      dataset: left.dataset.join(right.dataset, on, how),
      sql: `FROM (${left.sql}) ${how} JOIN (${right.sql}) ON ${onSql}`,
      columns: filters ? left.columns : [...left.columns, ...right.columns],
    };
    return this.project(joined, (terms) => dice.some(terms, 2, 6));
  }

  top(given: Query, _depth: number, count = this.dice.pick([0, 1, 7, 40, 500])): Query {
    const input = this.withoutInexact(given);
    const [order, offset] = [this.totalOrder(input), this.dice.pick([0, 0, 3])];
    const dataset = input.dataset
      .orderBy(...order.columns)
      .offset(offset)
      .limit(count);
    return {
      ...input,
      dataset,
      sql: `FROM (${input.sql}) ORDER BY ${order.sql} LIMIT ${count} OFFSET ${offset}`,
    };
  }

  set(given: Query): Query {
    const left = this.select(given, this.dice.some(this.exact(given), 1, 2));
    const other = this.query(this.dice.chance(0.5) ? 0 : 1);
    const right = this.select(
      other,
      left.columns.map(({ type }) => this.value(this.exact(other), type, 0)),
    );
    const [method, sql] = this.dice.pick([
      ['union', 'UNION ALL'],
      ['intersect', 'INTERSECT'],
      ['intersectAll', 'INTERSECT ALL'],
      ['except', 'EXCEPT'],
      ['exceptAll', 'EXCEPT ALL'],
    ]);
    return {
      ...left,
      dataset: left.dataset[method](right.dataset),
      sql: `(${left.sql}) ${sql} (${right.sql})`,
    };
  }

  distinct(given: Query): Query {
    const input = this.select(given, this.dice.some(this.exact(given), 1, 4));
    if (this.dice.chance(0.5))
      return {
        ...input,
        dataset: input.dataset.distinct(),
        sql: `SELECT DISTINCT * FROM (${input.sql})`,
      };
    const [{ name }, order] = [input.columns[0], this.totalOrder(input)];
    const sql = `FROM (${input.sql}) QUALIFY row_number() OVER (PARTITION BY ${name} ORDER BY ${order.sql}) = 1`;
    return { ...input, dataset: input.dataset.orderBy(...order.columns).dropDuplicates(name), sql };
  }

  /** Changes no row, but gives the planner layouts to reuse, rightly or wrongly. */
  layout(input: Query): Query {
    const { dice } = this;
    const keys = dice.some(this.exact(input), 1, 2).map(({ column }) => column);
    const spread = dice.pick([
      (rows) => rows.repartition(3, ...keys),
      (rows) => rows.repartition(3, ...keys).sortWithinPartitions(...keys),
      (rows) => rows.repartitionByRange(3, ...keys),
      (rows) => rows.repartition(4).coalesce(2),
    ])(input.dataset);
    return { ...input, dataset: dice.chance(0.3) ? spread.cache() : spread };
  }
}
