/**
 * Builds a random query twice: with our API, and as DuckDB's SQL. Where DuckDB differs from Spark,
 * the SQL spells out Spark's meaning:
 *  - nulls come first ascending and last descending;
 *  - `list` keeps nulls, and is null for no rows, where `collect_list` drops them and is empty;
 *  - the correlation of a constant is NaN or null, where we always give null;
 *  - `arg_min` skips null values unless it is `arg_min_null`, and breaks ties in no set way;
 *  - division by zero gives infinity or null, where Spark raises an error, so divisors are guarded;
 *  - input order means nothing, so `first`, `last` and `list` name the order that we sort by.
 */
import * as F from '../../dist/src/functions.js';
import { $, Window } from '../../dist/src/index.js';
import { Dice, literalOf } from './random-tables.js';

/** An `inexact` double depends on the order of additions, so nothing may group or sort by it. */
type Term = { column; sql: string; type: string };
export type Query = { dataset; sql: string; columns: { name: string; type: string }[] };

const NUMBERS = ['int', 'double'];
const term = (column, sql: string, type: string): Term => ({ column, sql, type });
const list = (items, part = (item) => item.sql) => items.map(part).join(', ');

export class QueryMaker {
  private names = 0;

  constructor(
    private readonly dice: Dice,
    private readonly tables: Query[],
  ) {}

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

  private directed({ column, sql }: Term) {
    const [descending, nullsFirst] = [this.dice.chance(0.5), this.dice.chance(0.5)];
    return {
      column: column[descending ? 'desc' : 'asc']({ nulls: nullsFirst ? 'first' : 'last' }),
      sql: `${sql} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    };
  }

  private value(terms: Term[], type: string, depth = 1): Term {
    const { dice } = this;
    const candidates = terms.filter((each) => each.type === type);
    if (depth === 0 || dice.chance(0.6)) {
      if (candidates.length > 0 && dice.chance(0.85)) return dice.pick(candidates);
      const { value, sql } = literalOf(type, dice);
      return term(
        type === 'date'
          ? F.lit(value).cast('date')
          : F.lit(value).cast(type === 'int' ? 'bigint' : type),
        sql,
        type,
      );
    }
    const [a, b] = [0, 1].map(() => this.value(terms, type, depth - 1));
    if (NUMBERS.includes(type) && dice.chance(0.6)) {
      const [method, operator] = dice.pick([
        ['plus', '+'],
        ['minus', '-'],
      ]);
      if (dice.chance(0.8))
        return term(a.column[method](b.column), `(${a.sql} ${operator} ${b.sql})`, type);
      const guarded = F.when(b.column.neq(0), a.column.mod(b.column).plus(0));
      return term(guarded, `(${a.sql} % nullif(${b.sql}, 0) + 0)`, type);
    }
    if (dice.chance(0.5))
      return term(F.coalesce(a.column, b.column), `coalesce(${a.sql}, ${b.sql})`, type);
    const test = this.condition(terms, 0);
    return term(
      F.when(test.column, a.column).otherwise(b.column),
      `CASE WHEN ${test.sql} THEN ${a.sql} ELSE ${b.sql} END`,
      type,
    );
  }

  private condition(terms: Term[], depth = 1): Term {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.5)) {
      const [a, b] = [0, 1].map(() => this.condition(terms, depth - 1));
      if (dice.chance(0.15)) return term(a.column.not(), `(NOT ${a.sql})`, 'boolean');
      const method = dice.pick(['and', 'or']);
      return term(a.column[method](b.column), `(${a.sql} ${method} ${b.sql})`, 'boolean');
    }
    const a = dice.pick(terms);
    if (dice.chance(0.15)) return term(a.column.isNotNull(), `(${a.sql} IS NOT NULL)`, 'boolean');
    if (dice.chance(0.15)) {
      const values = [0, 1, 2].map(() => literalOf(a.type, dice));
      return term(
        a.column.isIn(values.map(({ value }) => value)),
        `(${a.sql} IN (${list(values)}))`,
        'boolean',
      );
    }
    return this.comparison(a, this.value(terms, a.type, depth));
  }

  private comparison(a: Term, b: Term, only?): Term {
    const [method, operator] =
      only ??
      this.dice.pick([
        ['eq', '='],
        ['neq', '<>'],
        ['lt', '<'],
        ['lte', '<='],
        ['gt', '>'],
        ['gte', '>='],
        ['eqNullSafe', 'IS NOT DISTINCT FROM'],
      ]);
    return term(a.column[method](b.column), `(${a.sql} ${operator} ${b.sql})`, 'boolean');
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

  /** `over` is a window's SQL, and `order` that of a group's rows. */
  private aggregateOf(terms: Term[], over: string, order: string): Term {
    const { dice } = this;
    const any = dice.pick(terms);
    const [x, y] = [0, 1].map(() => this.value(terms, dice.pick(NUMBERS)));
    const plain = (name, duck, args: Term[], type) => () =>
      term(F[name](...args.map(({ column }) => column)), `${duck}(${list(args)}) ${over}`, type);
    const ignoreNulls = dice.chance(0.5);
    const edge = (name) => () => {
      const skip = over
        ? `${name}_value(${any.sql} ${ignoreNulls ? 'IGNORE NULLS' : ''}) ${over}`
        : `${name}(${any.sql} ${order}) FILTER (${any.sql} IS NOT NULL OR ${!ignoreNulls})`;
      return term(F[name](any.column, { ignoreNulls }), skip, any.type);
    };
    const choices = [
      plain('count', 'count', [], 'int'),
      plain('count', 'count', [any], 'int'),
      plain('sum', 'sum', [x], x.type),
      plain('avg', 'avg', [x], 'inexact'),
      plain('min', 'min', [any], any.type),
      plain('max', 'max', [any], any.type),
      plain('variance', 'var_samp', [x], 'inexact'),
      plain('stddevPop', 'stddev_pop', [x], 'inexact'),
      plain('covarPop', 'covar_pop', [x, y], 'inexact'),
      plain('median', 'median', [x], 'inexact'),
      () => term(F.percentile(x.column, 0.3), `quantile_cont(${x.sql}, 0.3) ${over}`, 'inexact'),
      () =>
        term(
          F.corr(x.column, y.column),
          `nullif(corr(${x.sql}, ${y.sql}) ${over}, 'NaN'::DOUBLE)`,
          'inexact',
        ),
    ];
    if (order) {
      const listed = `coalesce(list(${any.sql} ${over ? '' : order}) FILTER (${any.sql} IS NOT NULL) ${over}, [])`;
      choices.push(edge('first'), edge('last'), () =>
        term(F.collectList(any.column), listed, 'list'),
      );
    }
    if (!over) {
      choices.push(
        () => term(F.countDistinct(any.column), `count(DISTINCT ${any.sql})`, 'int'),
        () => term(F.sumDistinct(x.column), `sum(DISTINCT ${x.sql})`, x.type),
        () =>
          term(
            F.sortArray(F.collectSet(any.column)),
            `list_sort(list_distinct(coalesce(list(${any.sql}), [])))`,
            'list',
          ),
      );
    }
    if (order && !over) {
      const by = dice.pick(terms);
      const picked = (direction) =>
        `first(${any.sql} ORDER BY ${by.sql} ${direction}, ${order.slice(9)}) FILTER (${by.sql} IS NOT NULL)`;
      choices.push(
        () => term(F.minBy(any.column, by.column), picked('ASC'), any.type),
        () => term(F.maxBy(any.column, by.column), picked('DESC'), any.type),
      );
    }
    return dice.pick(choices)();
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

  private windowOf(keys: Term[], order) {
    const spec = Window.partitionBy(...keys.map(({ column }) => column)).orderBy(...order.columns);
    return {
      spec,
      sql: `${keys.length > 0 ? `PARTITION BY ${list(keys)}` : ''} ${order.sql && `ORDER BY ${order.sql}`}`,
    };
  }

  private frame(unit: string, spec, sql: string) {
    const [start, end] = [
      this.dice.pick([-Infinity, -20, -3, -1, 0, 2]),
      this.dice.pick([-2, 0, 1, 5, 30, Infinity]),
    ].sort((a, b) => a - b);
    const edge = (at) =>
      at === 0
        ? 'CURRENT ROW'
        : `${Number.isFinite(at) ? Math.abs(at) : 'UNBOUNDED'} ${at < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
    return {
      spec: spec[`${unit}Between`](start, end),
      over: `OVER (${sql} ${unit} BETWEEN ${edge(start)} AND ${edge(end)})`,
    };
  }

  private over({ column, sql, type }: Term, spec): Term {
    return term(column.over(spec), sql, type);
  }

  private byRows(terms: Term[], keys: Term[], total): Term {
    const { dice } = this;
    const { spec, sql } = this.windowOf(keys, total);
    if (dice.chance(0.6)) {
      const framed = this.frame('rows', spec, sql);
      return this.over(this.aggregateOf(terms, framed.over, 'by the window'), framed.spec);
    }
    const [any, distance, name] = [
      dice.pick(terms),
      dice.pick([0, 1, 2, 9]),
      dice.pick(['lag', 'lead']),
    ];
    const otherwise = this.value(terms, any.type, 0);
    const chosen = dice.pick([
      term(F.rowNumber(), 'row_number()', 'int'),
      term(F.ntile(distance + 1), `ntile(${distance + 1})`, 'int'),
      term(F[name](any.column, distance), `${name}(${any.sql}, ${distance})`, any.type),
      term(
        F[name](any.column, distance, otherwise.column),
        `${name}(${any.sql}, ${distance}, ${otherwise.sql})`,
        any.type,
      ),
    ]);
    return this.over({ ...chosen, sql: `${chosen.sql} OVER (${sql})` }, spec);
  }

  private byRange(terms: Term[], keys: Term[]): Term {
    const { dice } = this;
    const by = dice.pick(terms);
    const key = this.directed(by);
    const isOrdered = dice.chance(0.8);
    const { spec, sql } = this.windowOf(
      keys,
      isOrdered ? { columns: [key.column], sql: key.sql } : { columns: [], sql: '' },
    );
    if (isOrdered && dice.chance(0.3)) {
      const [name, duck, type] = dice.pick([
        ['rank', 'rank', 'int'],
        ['denseRank', 'dense_rank', 'int'],
        ['percentRank', 'percent_rank', 'inexact'],
        ['cumeDist', 'cume_dist', 'inexact'],
      ]);
      return term(F[name]().over(spec), `${duck}() OVER (${sql})`, type);
    }
    const hasOffsets = isOrdered && [...NUMBERS, 'date'].includes(by.type) && dice.chance(0.7);
    const framed = hasOffsets ? this.frame('range', spec, sql) : { spec, over: `OVER (${sql})` };
    return this.over(this.aggregateOf(terms, framed.over, ''), framed.spec);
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
