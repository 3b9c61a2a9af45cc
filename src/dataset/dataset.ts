import type { Query, QueryStep } from '../../planner/logical/query.js';
import { checked, Count, Partitions } from '../arguments.js';
import type {
  AllChecked,
  AnyColumn,
  Checked,
  ColumnLike,
  ColumnsOf,
  KeyOf,
  Resolve,
  Row,
  Selected,
  Stored,
  ValueOf,
  WithColumn,
} from '../column/typing.js';
import type { Pair } from '../rdd/collection.js';
import { type GroupSorted, groupSorted, Rdd } from '../rdd/rdd.js';
import type { GroupSortOptions } from '../rdd/value-order.js';
import type { Schema } from '../schema/declare.js';
import { keyFor, register, withSurroundings } from '../sql/names.js';
import { asParsed } from '../sql/parse.js';
import { Actions } from './actions.js';
import * as combining from './combining.js';
import type { UnionOptions } from './combining.js';
import { KeyedGroups, type Rows, SortedGroups } from './groups.js';
import { RelationalGroups } from './relational-groups.js';
import type { Accepted, Inferred, Many, RowOf, SchemaOptions } from './results.js';
import type {
  Columns,
  Dropped,
  Joined,
  JoinKind,
  Named,
  Of,
  Renamed,
  United,
  UnitedByName,
} from './shapes.js';
import * as steps from './steps.js';
import type { GroupOptions, SampleOptions } from './steps.js';

/** A dataset whose row type is not known at compile time. */
export type DataFrame = Dataset<Row>;

/** The second half of `groupBySorted`, which takes the order columns. */
export type OrderBy<K, T> = <const Cs extends Columns>(...order: Of<T, Cs>) => SortedGroups<K, T>;
/** The second half of `groupByKeySorted`. An array from the function is a tuple. */
export type OrderByFunction<K, T> = (
  order: (row: T) => unknown,
  options?: Readonly<{ reverse?: boolean }>,
) => SortedGroups<K, T>;

/** Rows of type `T`. It is immutable and lazy: nothing runs until an action asks for rows. */
export class Dataset<T> extends Actions<T> {
  /** The same rows in the same partitions, as a collection. */
  get rdd(): Rdd<T> {
    return new Rdd(this as Dataset<unknown>, { method: 'rdd', parents: [] });
  }

  /** Keeps these columns, in this order. */
  select<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<Selected<Cs, ColumnsOf<T>>> {
    return this.#then({ kind: 'select', columns: steps.columnsOf(columns, 'select') });
  }

  /** As `select`, with each column written in SQL: `selectExpr('a + b AS total', '*')`. */
  selectExpr(...expressions: string[]): DataFrame {
    return this.#then(steps.selectExpr(expressions));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, const C extends ColumnLike>(
    name: Name,
    column: C & Checked<C, ColumnsOf<T>>,
  ): Dataset<WithColumn<ColumnsOf<T>, Name, Resolve<ValueOf<C>, ColumnsOf<T>>>> {
    return this.#then(steps.withColumn(name, column));
  }

  /** Renames a column. */
  withColumnRenamed<const From extends string, To extends string>(
    from: From & Checked<From, ColumnsOf<T>>,
    to: To,
  ): Dataset<Renamed<ColumnsOf<T>, From, To>> {
    return this.#then({
      kind: 'rename',
      from: steps.name(from, 'withColumnRenamed'),
      to: steps.name(to, 'withColumnRenamed'),
    });
  }

  /** Leaves out these columns. */
  drop<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<Dropped<ColumnsOf<T>, Cs>> {
    return this.#then({ kind: 'drop', columns: steps.columnsOf(columns, 'drop') });
  }

  /** Checks the rows against a schema, and gives them its columns and its type. */
  as<S extends Schema>(schema: S): Dataset<RowOf<S>> {
    return this.#then(steps.as(schema));
  }

  /** Names the dataset, so that `$(alias, name)` can tell its columns from another's in a join. */
  alias(name: string): Dataset<T> {
    return this.#then({ kind: 'alias', name: steps.name(name, 'alias') });
  }

  /** Lets this session's SQL name the dataset. Queries that were built before are not affected. */
  createOrReplaceTempView(name: string): void {
    register(this.engine, 'views', keyFor(name, 'createOrReplaceTempView'), this.query);
  }

  /** Gives the columns these names, and makes rows objects. It also names the fields of tuples. */
  toDF<const Names extends readonly string[]>(
    ...names: Names
  ): Dataset<string extends Names[number] ? Row : Named<T, Names>> {
    return this.#then(steps.toDF(names));
  }

  /** Keeps the rows for which the condition is true. Null is not true. A string is SQL. */
  filter<U extends T>(condition: (row: T) => row is U): Dataset<U>;
  filter(condition: (row: T) => unknown): Dataset<T>;
  filter(condition: string): Dataset<T>;
  filter<C extends AnyColumn>(condition: C & Checked<C, ColumnsOf<T>>): Dataset<T>;
  filter(condition: unknown): Dataset<T> {
    return this.#then(steps.filter(condition));
  }

  /** Groups by columns, for `agg`. */
  groupBy<const Cs extends Columns>(...keys: Of<T, Cs>): RelationalGroups<T, Cs> {
    return new RelationalGroups(this, steps.columnsOf(keys, 'groupBy'));
  }

  /** Aggregates all rows into one. */
  agg<const Cs extends readonly AnyColumn[]>(
    ...columns: Of<T, Cs>
  ): Dataset<Selected<Cs, ColumnsOf<T>>> {
    return this.#then({ kind: 'aggregate', keys: [], columns: steps.columnsOf(columns, 'agg', 1) });
  }

  /** Joins on columns that both sides have, which then appear once, or on any condition. */
  join<
    U,
    const Keys extends keyof ColumnsOf<T> & keyof ColumnsOf<U> & string,
    How extends JoinKind = 'inner',
  >(other: Dataset<U>, on: Keys | readonly Keys[], how?: How): Dataset<Joined<T, U, How, Keys>>;
  join<U, C extends AnyColumn, How extends JoinKind = 'inner'>(
    other: Dataset<U>,
    on: C & Checked<C, ColumnsOf<T> & Record<keyof ColumnsOf<U>, unknown>>,
    how?: How,
  ): Dataset<Joined<T, U, How>>;
  join<U, Names extends string | readonly string[], How extends JoinKind = 'inner'>(
    other: Dataset<U>,
    on: Names & (string extends (Names extends string ? Names : Names[number]) ? unknown : never),
    how?: How,
  ): Dataset<Joined<T, U, How>>;
  join(other: unknown, on: unknown, how?: unknown): unknown {
    return this.derive(combining.join(this, other, on, how));
  }

  /** Every pair of a row here and a row of `other`. */
  crossJoin<U>(other: Dataset<U>): Dataset<Joined<T, U, 'cross'>> {
    return this.derive(combining.join(this, other, [], 'cross'));
  }

  /** These rows, then those of `other`. Columns are matched by position, and duplicates stay. */
  union<U>(other: Dataset<U>): Dataset<United<T, U>> {
    return this.derive(combining.set('union', this, other));
  }

  /** As `union`, with columns matched by name. */
  unionByName<U>(
    other: Dataset<U>,
    options?: UnionOptions,
  ): Dataset<UnitedByName<ColumnsOf<T>, ColumnsOf<U>>> {
    return this.derive(combining.set('unionByName', this, other, options));
  }

  /** The distinct rows that `other` has too. */
  intersect<U>(other: Dataset<U>): Dataset<T> {
    return this.derive(combining.set('intersect', this, other));
  }

  /** Each row as many times as both datasets have it. */
  intersectAll<U>(other: Dataset<U>): Dataset<T> {
    return this.derive(combining.set('intersectAll', this, other));
  }

  /** The distinct rows that `other` lacks. */
  except<U>(other: Dataset<U>): Dataset<T> {
    return this.derive(combining.set('except', this, other));
  }

  /** Each row as many times as it is here, less the times that `other` has it. */
  exceptAll<U>(other: Dataset<U>): Dataset<T> {
    return this.derive(combining.set('exceptAll', this, other));
  }

  /** Each row once. */
  distinct(): Dataset<T> {
    return this.#then({ kind: 'distinct' });
  }

  /** Of the rows that agree on these columns, or on all if none is given, keeps the first. */
  dropDuplicates<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<T>;
  dropDuplicates<const Cs extends Columns>(columns: Of<T, Cs>): Dataset<T>;
  dropDuplicates(...args: unknown[]): Dataset<T> {
    const columns = steps.columnsOf(args.flat(), 'dropDuplicates');
    return this.#then({ kind: 'distinct', columns: columns.length > 0 ? columns : undefined });
  }

  /** Sorts all rows. Ties keep their order. */
  orderBy<const Cs extends Columns>(...order: Of<T, Cs>): Dataset<T> {
    return this.#then({ kind: 'orderBy', order: steps.columnsOf(order, 'orderBy', 1) });
  }

  /** The first `count` rows. */
  limit(count: number): Dataset<T> {
    return this.#then({
      kind: 'limit',
      count: checked(Count, count, 'count for limit'),
      offset: 0,
    });
  }

  /** All but the first `count` rows. */
  offset(count: number): Dataset<T> {
    return this.#then({
      kind: 'limit',
      count: Infinity,
      offset: checked(Count, count, 'count for offset'),
    });
  }

  /** Keeps each row with the chance `fraction`. Every action on the result sees the same rows. */
  sample(fraction: number, options?: SampleOptions): Dataset<T> {
    return this.#then(steps.sample(fraction, options));
  }

  /** One result for each row. The function may be async. */
  map<U extends Inferred>(
    fn: (row: T) => U,
    options?: SchemaOptions<undefined>,
  ): Dataset<Awaited<U>>;
  map<S extends Schema, const U extends Accepted<S>>(
    fn: (row: T) => U | Promise<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  map(fn: unknown, options?: unknown): unknown {
    return this.#then(steps.mapRows('map', fn, options));
  }

  /** Any number of results for each row. */
  flatMap<U extends Inferred>(
    fn: (row: T) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  flatMap<S extends Schema, const U extends Accepted<S>>(
    fn: (row: T) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  flatMap(fn: unknown, options?: unknown): unknown {
    return this.#then(steps.mapRows('flatMap', fn, options));
  }

  /** Calls the function once for each partition, empty ones too. */
  mapPartitions<U extends Inferred>(
    fn: (rows: Rows<T>) => Many<U>,
    options?: SchemaOptions<undefined>,
  ): Dataset<U>;
  mapPartitions<S extends Schema, const U extends Accepted<S>>(
    fn: (rows: Rows<T>) => Many<U>,
    options: SchemaOptions<S>,
  ): Dataset<RowOf<S>>;
  mapPartitions(fn: unknown, options?: unknown): unknown {
    return this.#then(steps.mapRows('mapPartitions', fn, options));
  }

  /** Groups by columns, then takes the columns that order each group: `groupBySorted(k)(t)`. */
  groupBySorted<const Cs extends Columns>(...keys: Of<T, Cs>): OrderBy<KeyOf<Cs, ColumnsOf<T>>, T>;
  groupBySorted<const Cs extends Columns>(
    ...keysThenOptions: [...Cs, GroupOptions] & [...AllChecked<Cs, ColumnsOf<T>>, unknown]
  ): OrderBy<KeyOf<Cs, ColumnsOf<T>>, T>;
  groupBySorted(...args: unknown[]): (...order: never) => SortedGroups<unknown, T> {
    const grouping = steps.groupingByColumns(args, 'groupBySorted');
    return (...order: unknown[]) => new SortedGroups(this, grouping(order));
  }

  /** As `groupBySorted`, with functions for the key and the order. An array is a tuple. */
  groupByKeySorted<K extends Inferred>(
    key: (row: T) => K,
    options?: GroupOptions,
  ): OrderByFunction<Stored<K>, T> {
    const grouping = steps.groupingByFunctions(key, options);
    return (order, orderOptions) => new SortedGroups(this, grouping(order, orderOptions));
  }

  /** Groups by a function's result, or by columns. */
  groupByKey<K extends Inferred>(
    key: (row: T) => K,
    options?: GroupOptions,
  ): KeyedGroups<Stored<K>, T>;
  groupByKey<const Cs extends Columns>(...keys: Of<T, Cs>): KeyedGroups<KeyOf<Cs, ColumnsOf<T>>, T>;
  groupByKey<const Cs extends Columns>(
    ...keysThenOptions: [...Cs, GroupOptions] & [...AllChecked<Cs, ColumnsOf<T>>, unknown]
  ): KeyedGroups<KeyOf<Cs, ColumnsOf<T>>, T>;
  groupByKey(...args: unknown[]): KeyedGroups<unknown, T> {
    const [first, options] = args;
    if (typeof first === 'function') {
      return new KeyedGroups(this, steps.groupingByKey(first, options, 'groupByKey'));
    }
    return new KeyedGroups(this, steps.groupingByColumns(args, 'groupByKey')([]));
  }

  /** Of a dataset of pairs: each key's values in order, by themselves unless told otherwise. */
  groupSort<K, V, By = V>(
    this: Actions<Pair<K, V>>,
    options?: GroupSortOptions<V, K, By>,
  ): GroupSorted<K, V>;
  groupSort(options?: unknown): unknown {
    return groupSorted(this.rdd, options, 'value');
  }

  /** Spreads rows over partitions by the hash of some columns, or evenly if there are none. */
  repartition<const Cs extends Columns>(partitions: number, ...columns: Of<T, Cs>): Dataset<T>;
  repartition<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<T>;
  repartition(...args: unknown[]): Dataset<T> {
    return this.#then(steps.repartition(args));
  }

  /** Spreads rows over partitions by ranges of some columns, and sorts them. */
  repartitionByRange<const Cs extends Columns>(partitions: number, ...order: Of<T, Cs>): Dataset<T>;
  repartitionByRange<const Cs extends Columns>(...order: Of<T, Cs>): Dataset<T>;
  repartitionByRange(...args: unknown[]): Dataset<T> {
    return this.#then(steps.repartitionByRange(args));
  }

  /** Joins neighbouring partitions until there are at most this many, with no shuffle. */
  coalesce(partitions: number): Dataset<T> {
    return this.#then({
      kind: 'coalesce',
      partitions: checked(Partitions, partitions, 'count for coalesce'),
    });
  }

  /** Sorts each partition. Ties keep their order. */
  sortWithinPartitions<const Cs extends Columns>(...order: Of<T, Cs>): Dataset<T> {
    const columns = steps.columnsOf(order, 'sortWithinPartitions', 1);
    return this.#then({ kind: 'sortWithinPartitions', order: columns });
  }

  /** A dataset whose first action stores the rows, in memory or on disk, for all later ones. */
  cache(): Dataset<T> {
    return this.query.kind === 'cache' ? this : this.#then({ kind: 'cache' });
  }

  /** Frees what `cache` stored, and returns the dataset that it was called on. */
  unpersist(): Dataset<T> {
    if (this.query.kind !== 'cache') return this;
    this.engine.unpersist(asParsed(this.query));
    return this.derive(this.query.input);
  }

  /** @internal */
  derive<U>(query: Query): Dataset<U> {
    return new Dataset(this.engine, withSurroundings(query, this.engine));
  }

  #then<U>(step: QueryStep): Dataset<U> {
    return this.derive({ ...step, input: this.query });
  }
}
