/** The relational nodes of the resolved plan. */
import type { Attribute, Expression, SortKey } from '../expressions/expression.js';
import type { Frame } from '../expressions/syntax.js';
import type { Plan } from './plan.js';

/** The analyzer gives each call one output. A primitive, after lowering, may have several. */
export type AggregateCall = Readonly<{
  name: string;
  args: readonly Expression[];
  outputs: readonly Attribute[];
  distinct?: boolean;
}>;

/** One row for each key. With no keys there is one row, even for no input. */
export interface Aggregate<P> {
  readonly kind: 'aggregate';
  readonly input: P;
  readonly keys: readonly Attribute[];
  readonly calls: readonly AggregateCall[];
  /** The order in which a group's rows must reach the calls, if not the input's. */
  readonly order: readonly SortKey[];
  /** `partial` may emit a key more than once. `final` merges what it emitted. */
  readonly step: 'whole' | 'partial' | 'final';
}

export type WindowCall = AggregateCall &
  Readonly<{
    frame: Frame;
    /** For a range with offsets: a row's order value, then the first and last value of its frame. */
    edges: readonly Expression[];
  }>;

/** Appends the outputs of its calls to each row. */
export interface Window<P> {
  readonly kind: 'window';
  readonly input: P;
  readonly partitionBy: readonly Attribute[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** With no condition, every pair matches. `output` picks from the columns of both inputs. */
export type Join = Readonly<{
  kind: 'join';
  inputs: readonly Plan[];
  type: JoinType;
  condition?: Expression;
  output: readonly Attribute[];
}>;

/** Whether a join emits the rows of its left (0) or right (1) input that have no match. */
export function keepsUnmatched(type: JoinType, side: number): boolean {
  return type === 'full' || (side === 0 ? type === 'left' || type === 'anti' : type === 'right');
}

/** A stable sort of all rows. Partitions are ranges, and rows that tie share one. */
export type OrderBy = Readonly<{
  kind: 'orderBy';
  input: Plan;
  order: readonly SortKey[];
  /** Set when the user asked for the partitions, and not only for the order. */
  partitions?: number;
  /** Whether the default is as many partitions as the input has. */
  keepsCount?: boolean;
}>;

/** Skips `offset` rows and emits up to `count`, which may be infinite, as one partition. */
export interface Limit<P> {
  readonly kind: 'limit';
  readonly input: P;
  readonly count: number;
  readonly offset: number;
}

/** The partitions of one input after another. `columns` has each input's share of `output`. */
export interface Union<P> {
  readonly kind: 'union';
  readonly inputs: readonly P[];
  readonly columns: readonly (readonly Attribute[])[];
  readonly output: readonly Attribute[];
}

/** Joins neighbouring partitions, until there are no more than `partitions`. */
export interface Coalesce<P> {
  readonly kind: 'coalesce';
  readonly input: P;
  readonly partitions: number;
}

/** Keeps each row with the given chance, decided by the seed and the row's place. */
export interface Sample<P> {
  readonly kind: 'sample';
  readonly input: P;
  readonly fraction: number;
  readonly seed: number;
}

/** A row for each element of a list or map: the `kept` columns, then the `outputs`. */
export interface Explode<P> {
  readonly kind: 'explode';
  readonly input: P;
  readonly collection: Expression;
  readonly kept: readonly Attribute[];
  readonly outputs: readonly Attribute[];
  /** Whether the first output is the element's position. */
  readonly numbered: boolean;
  /** Whether a null or empty collection gives a row of nulls. */
  readonly outer: boolean;
}
