import type { Query, QueryStep } from '../../planner/logical/query.js';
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
import type { Schema } from '../schema/declare.js';
import { Actions } from './actions.js';
import { KeyedGroups, type Rows, SortedGroups } from './groups.js';
import type { Accepted, Many, ResultOf, SchemaOptions } from './results.js';
import * as steps from './steps.js';
import type { GroupOptions } from './steps.js';

/** A dataset whose row type is not known at compile time. */
export type DataFrame = Dataset<Row>;

type Columns = readonly ColumnLike[];
/** Columns whose names are checked against the rows of `T`. */
type Of<T, Cs extends Columns> = Cs & AllChecked<Cs, ColumnsOf<T>>;

/** The second half of `groupBySorted`, which takes the order columns. */
export type OrderBy<K, T> = <const Cs extends Columns>(...order: Of<T, Cs>) => SortedGroups<K, T>;
/** The second half of `groupByKeySorted`. An array from the function is a tuple. */
export type OrderByFunction<K, T> = (
  order: (row: T) => unknown,
  options?: Readonly<{ reverse?: boolean }>,
) => SortedGroups<K, T>;

type Renamed<T, Names extends readonly string[]> = Names extends readonly []
  ? ColumnsOf<T>
  : {
      [I in keyof Names & `${number}` as Names[I] & string]: T extends readonly unknown[]
        ? T[I extends keyof T ? I : number]
        : ColumnsOf<T>[keyof ColumnsOf<T>];
    };

/** Rows of type `T`. It is immutable and lazy: nothing runs until an action asks for rows. */
export class Dataset<T> extends Actions<T> {
  /** Keeps these columns, in this order. */
  select<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<Selected<Cs, ColumnsOf<T>>> {
    return this.#then({ kind: 'select', columns: steps.columnsOf(columns, 'select') });
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<Name extends string, const C extends ColumnLike>(
    name: Name,
    column: C & Checked<C, ColumnsOf<T>>,
  ): Dataset<WithColumn<ColumnsOf<T>, Name, Resolve<ValueOf<C>, ColumnsOf<T>>>> {
    return this.#then(steps.withColumn(name, column));
  }

  /** Gives the columns these names, and makes rows objects. It also names the fields of tuples. */
  toDF<const Names extends readonly string[]>(
    ...names: Names
  ): Dataset<string extends Names[number] ? Row : Renamed<T, Names>> {
    return this.#then(steps.toDF(names));
  }

  /** Keeps the rows for which the condition is true. Null is not true. */
  filter<U extends T>(condition: (row: T) => row is U): Dataset<U>;
  filter(condition: (row: T) => unknown): Dataset<T>;
  filter<C extends AnyColumn>(condition: C & Checked<C, ColumnsOf<T>>): Dataset<T>;
  filter(condition: unknown): Dataset<T> {
    return this.#then(steps.filter(condition));
  }

  /** One result for each row. The function may be async. */
  map<S extends Schema | undefined = undefined, U extends Accepted<S> = Accepted<S>>(
    fn: (row: T) => U | Promise<U>,
    options?: SchemaOptions<S>,
  ): Dataset<ResultOf<S, U>> {
    return this.#then(steps.mapRows('map', fn, options));
  }

  /** Any number of results for each row. */
  flatMap<S extends Schema | undefined = undefined, U extends Accepted<S> = Accepted<S>>(
    fn: (row: T) => Many<U>,
    options?: SchemaOptions<S>,
  ): Dataset<ResultOf<S, U>> {
    return this.#then(steps.mapRows('flatMap', fn, options));
  }

  /** Calls the function once for each partition, empty ones too. */
  mapPartitions<S extends Schema | undefined = undefined, U extends Accepted<S> = Accepted<S>>(
    fn: (rows: Rows<T>) => Many<U>,
    options?: SchemaOptions<S>,
  ): Dataset<ResultOf<S, U>> {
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
  groupByKeySorted<K>(key: (row: T) => K, options?: GroupOptions): OrderByFunction<Stored<K>, T> {
    const grouping = steps.groupingByFunctions(key, options);
    return (order, orderOptions) => new SortedGroups(this, grouping(order, orderOptions));
  }

  /** Groups by a function's result, or by columns. */
  groupByKey<K>(key: (row: T) => K, options?: GroupOptions): KeyedGroups<Stored<K>, T>;
  groupByKey<const Cs extends Columns>(...keys: Of<T, Cs>): KeyedGroups<KeyOf<Cs, ColumnsOf<T>>, T>;
  groupByKey(...args: unknown[]): KeyedGroups<unknown, T> {
    const [first, options] = args;
    if (typeof first === 'function') {
      return new KeyedGroups(this, steps.groupingByKey(first, options, 'groupByKey'));
    }
    return new KeyedGroups(this, steps.groupingByColumns(args, 'groupByKey')([]));
  }

  /** Spreads rows over partitions by the hash of some columns, or evenly if there are none. */
  repartition<const Cs extends Columns>(partitions: number, ...columns: Of<T, Cs>): Dataset<T>;
  repartition<const Cs extends Columns>(...columns: Of<T, Cs>): Dataset<T>;
  repartition(...args: unknown[]): Dataset<T> {
    return this.#then(steps.repartition(args));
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
    this.engine.unpersist(this.query);
    return this.derive(this.query.input);
  }

  /** @internal */
  derive<U>(query: Query): Dataset<U> {
    return new Dataset(this.engine, query);
  }

  #then<U>(step: QueryStep): Dataset<U> {
    return this.derive({ ...step, input: this.query });
  }
}
