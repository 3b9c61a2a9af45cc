/** Steps that call a user's function on rows. */
import type { Plan, RowBinding } from '../logical/plan.js';
import type { DeclaredSchema, QueryOf } from '../logical/query.js';
import { LIVE } from '../types/data-type.js';
import { rowTypeOf } from '../types/row-type.js';
import { bindRow, type Resolved } from './context.js';
import { requireDistinctNames } from './expressions/names.js';

/** The binding through which a function, or the caller, sees the rows. */
export function visibleRow({ row }: Resolved): RowBinding {
  if (row.form === 'object') requireDistinctNames(row.fields);
  return row;
}

/** Plans a function whose results have the declared columns, or else stay JS values. */
export function withResults(
  schema: DeclaredSchema | undefined,
  node: (result: RowBinding) => Plan,
): Resolved {
  const row = bindRow(schema?.row ?? rowTypeOf(LIVE, true));
  return validated({ plan: node(row), row }, schema);
}

export function validated({ plan, row }: Resolved, schema: DeclaredSchema | undefined): Resolved {
  const check = schema?.check;
  return { plan: check ? { kind: 'validate', input: plan, row, check } : plan, row };
}

export function resolveMapRows(
  { method, fn, schema }: Omit<QueryOf<'mapRows'>, 'kind' | 'input'>,
  input: Resolved,
): Resolved {
  const row = visibleRow(input);
  return withResults(schema, (result) => ({
    kind: 'mapRows',
    input: input.plan,
    row,
    method,
    fn,
    result,
  }));
}
