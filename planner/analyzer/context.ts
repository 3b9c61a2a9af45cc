import { type Attribute, newColumn } from '../expressions/expression.js';
import type { Plan, RowBinding } from '../logical/plan.js';
import type { Query, SourceQuery } from '../logical/query.js';
import type { Relation } from '../logical/relation.js';
import type { UserFunction } from '../logical/user-function.js';
import type { RowType } from '../types/row-type.js';
import type { Picks } from './lambdas.js';
import type { Scope } from './expressions/scope.js';

/** What the back end knows about the data and the functions that a query mentions. */
export interface Catalog {
  source(query: SourceQuery): Relation;
  /** The rows stored under the key of a `Materialize` node, once they have been. */
  stored(key: object): Relation | undefined;
  /** What a function returns, if all it does is pick parts of its argument. */
  picks(fn: UserFunction): Picks | undefined;
}

/** A plan, and the columns of it that the user can see. */
export interface Resolved {
  readonly plan: Plan;
  readonly row: RowBinding;
  /** Columns that only a qualified name reaches: each side's own key, after a join on names. */
  readonly hidden?: readonly Attribute[];
  /** The columns are a guess, because a function with no schema has yet to return anything. */
  readonly guessed?: boolean;
}

/** The state of one analysis. */
export interface Context {
  readonly catalog: Catalog;
  /** The first step whose columns had to be guessed, because it has yet to be stored. */
  unknown?: Resolved;
  /** The steps met so far that have yet to be stored, by their keys. None lies below the first. */
  readonly pending: Map<object, Resolved>;
  /** How often one of those has been met again. */
  repeats: number;
  /** What the subquery that is being resolved can see of the queries around it. */
  outer?: Scope;
  /** `mentioned` are the column names that later steps use. */
  resolve(query: Query, mentioned: readonly string[]): Resolved;
}

export function withOuter<T>(context: Context, outer: Scope | undefined, resolve: () => T): T {
  const before = context.outer;
  context.outer = outer;
  try {
    return resolve();
  } finally {
    context.outer = before;
  }
}

export function bindRow(row: RowType): RowBinding {
  const fields = row.fields.map((field) => ({ ...field, ...newColumn(field) }));
  return { ...row, fields };
}

export function scanOf(relation: Relation): Resolved {
  const row = bindRow(relation.row);
  const positions = row.fields.map((_, i) => i);
  return { plan: { kind: 'scan', relation, positions, output: row.fields }, row };
}
