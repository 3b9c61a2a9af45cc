/** Steps for which the order of elements counts, across partitions too. */
import { newColumn } from '../../expressions/expression.js';
import type { ConcatQuery } from '../../logical/collection-query.js';
import type { Plan, RowBinding } from '../../logical/plan.js';
import type { Query, QueryOf } from '../../logical/query.js';
import { field, INT32, sameType } from '../../types/data-type.js';
import { elementOf } from '../../types/row-type.js';
import type { Context, Resolved } from '../context.js';
import { visibleRow, withResults } from '../functions.js';
import { asLive, pairRow, rowOfColumn, storedIf } from './elements.js';
import { sharedField } from './keys.js';

/** Whether a second reading runs no function, does no real work, and gives the same rows. */
function isRepeatable(plan: Plan): boolean {
  if (plan.kind === 'scan') return !plan.relation.costly && !plan.relation.local;
  const onlyPicks =
    plan.kind === 'project' &&
    plan.columns.every(({ value }) => value.kind !== 'call' || value.name === 'getField');
  return onlyPicks && isRepeatable(plan.input);
}

function repeatable(query: Query, context: Context): Resolved {
  const input = (): Resolved => context.resolve(query, []);
  return storedIf(({ plan }) => !isRepeatable(plan), [query, 'repeated'], input, context);
}

export function resolveTwoPass(query: QueryOf<'twoPass'>, context: Context): Resolved {
  const { routine, moveTo } = query;
  const input = repeatable(query.input, context);
  const row = visibleRow(input);
  const passes = (result: RowBinding): Plan => ({
    kind: 'twoPass',
    input: input.plan,
    row,
    routine,
    result,
  });
  if (!moveTo) return withResults(undefined, passes);

  const addressed = pairRow(field('partition', INT32, false), elementOf(row));
  const [key, element] = addressed.fields;
  return rowOfColumn(
    {
      kind: 'arrange',
      input: passes(addressed),
      key,
      placement: moveTo,
      keys: 'anywhere',
      order: [],
    },
    element,
  );
}

/** Inputs of one type stay columns. Any others meet as JS values. */
export function resolveConcat(query: ConcatQuery, context: Context): Resolved {
  const given = query.inputs.map((input) => context.resolve(input, []));
  const [first] = given.map(visibleRow);
  const isAlike = ({ row }: Resolved): boolean =>
    row.form === first.form && sameType(elementOf(row).type, elementOf(first).type);
  const sides = given.every(isAlike) ? given : given.map(asLive);
  const columns = sides.map(({ row }) => row.fields);
  const output = columns[0].map((_, i) => newColumn(sharedField(columns.map((side) => side[i]))));
  return {
    plan: { kind: 'union', inputs: sides.map(({ plan }) => plan), columns, output },
    row: { form: sides[0].row.form, fields: output },
  };
}
