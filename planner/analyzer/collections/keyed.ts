/** Steps on pairs that keep each key where it is, or that bring equal keys together. */
import type { ByKeyQuery } from '../../logical/collection-query.js';
import type { GroupSide, RowBinding } from '../../logical/plan.js';
import type { QueryOf } from '../../logical/query.js';
import type { Context, Resolved } from '../context.js';
import { ANY_VALUE, asPairs, movablePairs, pairRow, rowOfColumn } from './elements.js';
import { comparesAsInJs, sharedField, withSharedKeyType } from './keys.js';

/** Keys stay in their column type if they can pass through JS unchanged. */
function pairsWithKeysOf({ plan, row }: Resolved): RowBinding {
  const [key] = row.fields;
  return pairRow(comparesAsInJs(key, plan) ? key : ANY_VALUE);
}

export function resolveMapValues(query: QueryOf<'mapValues'>, context: Context): Resolved {
  const { method, fn, seesKey } = query;
  const pairs = asPairs(context.resolve(query.input, []));
  const [key, value] = pairs.row.fields;
  const row: RowBinding = seesKey ? pairs.row : { form: 'scalar', fields: [value] };
  const result = pairsWithKeysOf(pairs);
  return {
    plan: { kind: 'mapRows', input: pairs.plan, row, method, fn, key, result },
    row: result,
  };
}

export function resolvePairSteps(query: QueryOf<'pairSteps'>, context: Context): Resolved {
  const pairs = asPairs(context.resolve(query.input, []));
  const { plan: input, row } = pairs;
  const result = pairsWithKeysOf(pairs);
  return {
    plan: { kind: 'steps', input, row, routine: query.routine, key: row.fields[0], result },
    row: result,
  };
}

export function resolveByKey(query: ByKeyQuery, context: Context): Resolved {
  const { placement, routine, isArranged } = query;
  const pairs = withSharedKeyType(
    query.inputs.map((input) =>
      isArranged ? context.resolve(input, []) : movablePairs(input, context),
    ),
  );
  const keys = pairs.map(({ row }) => row.fields[0]);
  const values = pairs.map(({ plan, row }) => rowOfColumn(plan, row.fields[1]));
  const sides = values.map(({ row }, i): GroupSide => ({
    key: { form: 'scalar', fields: [keys[i]] },
    order: [],
    row,
  }));
  const result = pairRow(sharedField(keys));
  return {
    plan: {
      kind: 'mapGroups',
      inputs: values.map(({ plan }) => plan),
      sides,
      placement,
      consumer: { kind: 'routine', method: routine.method, routine },
      result,
    },
    row: result,
  };
}
