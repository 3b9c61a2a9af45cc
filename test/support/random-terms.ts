/**
 * Builds random expressions twice: with our API, and as DuckDB's SQL. Where DuckDB differs from Spark,
 * the SQL spells out Spark's meaning:
 *  - nulls come first ascending and last descending;
 *  - `list` keeps nulls, and is null for no rows, where `collect_list` drops them and is empty;
 *  - the correlation of a constant is NaN or null, where we always give null;
 *  - `arg_min` skips null values unless it is `arg_min_null`, and breaks ties in no set way;
 *  - division by zero gives infinity or null, where Spark raises an error, so divisors are guarded;
 *  - input order means nothing, so `first`, `last` and `list` name the order that we sort by.
 */
import * as F from '../../dist/src/functions.js';
import { Window } from '../../dist/src/index.js';
import { type Dice, literalOf } from './random-tables.js';

/** An `inexact` double depends on the order of additions, so nothing may group or sort by it. */
export type Term = { column; sql: string; type: string };

const NUMBERS = ['int', 'double'];
export const term = (column, sql: string, type: string): Term => ({ column, sql, type });
export const list = (items, part = (item) => item.sql) => items.map(part).join(', ');

export class TermMaker {
  constructor(protected readonly dice: Dice) {}

  protected directed({ column, sql }: Term) {
    const [descending, nullsFirst] = [this.dice.chance(0.5), this.dice.chance(0.5)];
    return {
      column: column[descending ? 'desc' : 'asc']({ nulls: nullsFirst ? 'first' : 'last' }),
      sql: `${sql} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    };
  }

  protected value(terms: Term[], type: string, depth = 1): Term {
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

  protected condition(terms: Term[], depth = 1): Term {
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

  protected comparison(a: Term, b: Term, only?): Term {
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

  /** `over` is a window's SQL, and `order` that of a group's rows. */
  protected aggregateOf(terms: Term[], over: string, order: string): Term {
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

  protected byRows(terms: Term[], keys: Term[], total): Term {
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

  protected byRange(terms: Term[], keys: Term[]): Term {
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
}
