import type { Attribute } from '../expressions/expression.js';
import type { Plan, RowBinding } from '../logical/plan.js';
import type { Query, SourceQuery } from '../logical/query.js';
import type { Relation } from '../logical/relation.js';
import type { Field } from '../types/data-type.js';
import type { RowType } from '../types/row-type.js';

/** What the back end knows about the data that a query mentions. */
export interface Catalog {
  source(query: SourceQuery): Relation;
  /** The rows stored under the key of a `Materialize` node, once they have been. */
  stored(key: object): Relation | undefined;
}

/** A plan, and the columns of it that the user can see. */
export interface Resolved {
  readonly plan: Plan;
  readonly row: RowBinding;
  /** The columns are a guess, because a function with no schema has yet to return anything. */
  readonly guessed?: boolean;
}

/** The state of one analysis. */
export interface Context {
  readonly catalog: Catalog;
  /** `mentioned` are the column names that later steps use. */
  resolve(query: Query, mentioned: readonly string[]): Resolved;
  newColumn(field: Field): Attribute;
}

export function bindRow(row: RowType, context: Context): RowBinding {
  return { ...row, fields: row.fields.map((field) => context.newColumn(field)) };
}

export function scanOf(relation: Relation, context: Context): Resolved {
  const row = bindRow(relation.row, context);
  const positions = row.fields.map((_, i) => i);
  return { plan: { kind: 'scan', relation, positions, output: row.fields }, row };
}
