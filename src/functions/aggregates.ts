/** For `agg`, `select` and `over`. They skip nulls, and all but the counts and lists are null for no rows. */
import { z } from 'zod';
import { optionsOf } from '../arguments.js';
import { Column, columnSyntax } from '../column/column.js';
import type { ColumnLike, ListOf, NotNull, Numeric, ValueOf } from '../column/typing.js';
import { apply, type From } from './apply.js';

/** What the functions that pick the first or last value take. */
export interface EdgeOptions {
  /** Skips rows where the column is null. False by default. */
  readonly ignoreNulls?: boolean;
}

type Statistic = <const C extends ColumnLike>(column: C) => From<number | null, C>;
type PairStatistic = <const X extends ColumnLike, const Y extends ColumnLike>(
  x: X,
  y: Y,
) => From<number | null, X | Y>;
type Choice = <const C extends ColumnLike>(column: C) => From<ValueOf<C> | null, C>;
type ChoiceBy = <const C extends ColumnLike, const By extends ColumnLike>(
  column: C,
  by: By,
) => From<ValueOf<C> | null, C | By>;
type Edge = <const C extends ColumnLike>(
  column: C,
  options?: EdgeOptions,
) => From<ValueOf<C> | null, C>;
type Sum = <const C extends ColumnLike>(column: C) => From<Numeric<ValueOf<C>> | null, C>;
type List = <const C extends ColumnLike>(column: C) => From<ListOf<NotNull<ValueOf<C>>>, C>;

function distinct(name: string, columns: readonly unknown[]): Column<never, never, never> {
  return new Column({
    kind: 'call',
    name,
    args: columns.map((c) => columnSyntax(c, name)),
    distinct: true,
  });
}

function edge(name: string, column: unknown, options: unknown): Column<never, never, never> {
  return optionsOf(EdgeSchema, options, name).ignoreNulls
    ? apply(name, [column], true)
    : apply(name, [column]);
}

const EdgeSchema = z.strictObject({ ignoreNulls: z.boolean().optional() });

/** The number of rows, or of those where the column is not null. */
export function count(column?: '*'): Column<number>;
export function count<const C extends ColumnLike>(column: C): From<number, C>;
export function count(column: ColumnLike = '*'): Column<number, string, string> {
  return apply('count', column === '*' ? [] : [column]);
}

/** The number of distinct values, or combinations, with no null in them. */
export function countDistinct<const Cs extends readonly [ColumnLike, ...ColumnLike[]]>(
  ...columns: Cs
): From<number, Cs[number]> {
  return distinct('count', columns);
}

/** The number of rows where the condition is true. */
export function countIf<const C extends ColumnLike>(condition: C): From<number, C> {
  return apply('count', [apply('when', [condition], true)]);
}

/** The sum. That of integers is exact, and an error past 64 bits. */
export const sum: Sum = (column) => apply('sum', [column]);
/** The sum of the distinct values. */
export const sumDistinct: Sum = (column) => distinct('sum', [column]);
/** The mean. */
export const avg: Statistic = (column) => apply('avg', [column]);
/** The least value. */
export const min: Choice = (column) => apply('min', [column]);
/** The greatest value. */
export const max: Choice = (column) => apply('max', [column]);
/** The column's value in the first row where `by` is least. */
export const minBy: ChoiceBy = (column, by) => apply('min_by', [column, by]);
/** The column's value in the first row where `by` is greatest. */
export const maxBy: ChoiceBy = (column, by) => apply('max_by', [column, by]);
/** The value in the first row, by input order or the window's. */
export const first: Edge = (column, options) => edge('first', column, options);
/** The value in the last row, by input order or the window's. */
export const last: Edge = (column, options) => edge('last', column, options);
/** The variance of a sample. */
export const variance: Statistic = (column) => apply('var_samp', [column]);
/** The variance of a whole population. */
export const varPop: Statistic = (column) => apply('var_pop', [column]);
/** The standard deviation of a sample. */
export const stddev: Statistic = (column) => apply('stddev_samp', [column]);
/** The standard deviation of a whole population. */
export const stddevPop: Statistic = (column) => apply('stddev_pop', [column]);
/** The covariance of a sample. */
export const covarSamp: PairStatistic = (x, y) => apply('covar_samp', [x, y]);
/** The covariance of a whole population. */
export const covarPop: PairStatistic = (x, y) => apply('covar_pop', [x, y]);
/** Pearson's correlation. Null if either column is constant. */
export const corr: PairStatistic = (x, y) => apply('corr', [x, y]);
/** The exact median, interpolated between the two middle values. */
export const median: Statistic = (column) => apply('median', [column]);
/** The values as an array, in input order or the window's. */
export const collectList: List = (column) => apply('collect_list', [column]);
/** The distinct values as an array, in no set order. */
export const collectSet: List = (column) => distinct('collect_list', [column]);

/** The exact, interpolated percentile for a fraction from 0 to 1, or an array for several. */
export function percentile<const C extends ColumnLike, P extends number | readonly number[]>(
  column: C,
  fraction: P,
): From<(P extends number ? number : number[]) | null, C> {
  return apply('percentile', [column], fraction);
}
