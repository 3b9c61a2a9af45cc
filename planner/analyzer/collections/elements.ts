/** Rows seen as whole JS values, and as pairs. */
import { type Attribute, type Expression } from '../../expressions/expression.js';
import { assign, projected } from '../../logical/builders.js';
import type { Plan, RowBinding } from '../../logical/plan.js';
import type { Query } from '../../logical/query.js';
import { routine, type Routine } from '../../logical/routine.js';
import { type Field, field, LIVE, tupleOf } from '../../types/data-type.js';
import { rowTypeOf } from '../../types/row-type.js';
import { bindRow, type Context, type Resolved } from '../context.js';
import { visibleRow, withResults } from '../functions.js';
import { fieldOf, materialize, spread } from '../stored.js';

const IDENTITY = routine('identity', 'elements');
export const ANY_VALUE: Field = field('value', LIVE);

export function stepped(input: Resolved, routine: Routine, isFirstPass?: boolean): Resolved {
  const row = visibleRow(input);
  const pass = isFirstPass ? ({ kind: 'first' } as const) : undefined;
  return withResults(undefined, (result) => ({
    kind: 'steps',
    input: input.plan,
    row,
    routine,
    pass,
    result,
  }));
}

export function isLive({ fields }: RowBinding): boolean {
  return fields.some(({ type }) => type.kind === 'live');
}

/** The elements as one column of live values, which is what any function returns. */
export function asLive(input: Resolved): Resolved {
  return input.row.form === 'scalar' && isLive(input.row) ? input : stepped(input, IDENTITY);
}

export function pairRow(key: Field, value: Field = ANY_VALUE): RowBinding {
  return bindRow(rowTypeOf(tupleOf([key, value]), false));
}

/** The elements as two columns. If their type does not show that they are pairs, each is checked. */
export function asPairs(given: Resolved): Resolved {
  const input = spread({ ...given, unseen: false }, []);
  if (input.row.form === 'tuple' && input.row.fields.length === 2) return input;
  const { plan } = asLive(given);
  const result = pairRow(ANY_VALUE);
  // A function's results can be taken apart as they come.
  const isSplittable = plan.kind === 'steps' || plan.kind === 'mapRows';
  const source = isSplittable ? plan : stepped(given, IDENTITY).plan;
  return { plan: { ...source, result } as Plan, row: result };
}

/** A column's values as rows: a struct's fields are read faster one by one. */
export function rowOfColumn(input: Plan, column: Attribute): Resolved {
  const { form, fields } = rowTypeOf(column.type, column.nullable);
  const values: Expression[] =
    form === 'scalar' ? [column] : fields.map(({ name }) => fieldOf(column, name));
  const parts = values.map((value, i) => assign(value, fields[i].name));
  return {
    plan: projected(input, parts),
    row: { form, fields: parts.map(({ to }) => to) },
  };
}

const spoolKeys = new WeakMap<Query, Map<string, object>>();

/** Rows that several steps need in the same form are stored once. */
function spoolKey(query: Query, purpose: string): object {
  const keys = spoolKeys.get(query) ?? new Map<string, object>();
  spoolKeys.set(query, keys.set(purpose, keys.get(purpose) ?? {}));
  return keys.get(purpose)!;
}

/** Stores what `input` gives, if `isNeeded`. Every value comes back as it went in. */
export function storedIf(
  isNeeded: (input: Resolved) => boolean,
  [query, purpose]: readonly [Query, string],
  input: () => Resolved,
  context: Context,
): Resolved {
  const key = spoolKey(query, purpose);
  const given = context.catalog.stored(key) ? undefined : input();
  if (given && !isNeeded(given)) return given;
  const visible = (): Resolved => ({ plan: given!.plan, row: visibleRow(given!) });
  return materialize(key, 'spool', () => 'preserve', visible, context);
}

/** Live values cannot be shuffled or sorted until they have been stored. */
export function movable(
  owner: readonly [Query, string],
  input: () => Resolved,
  context: Context,
): Resolved {
  return storedIf(({ row }) => isLive(row), owner, input, context);
}

export function movablePairs(query: Query, context: Context): Resolved {
  return movable([query, 'pairs'], () => asPairs(context.resolve(query, [])), context);
}
