/** Steps that move or keep rows without changing them. */
import { columnNames } from '../expressions/syntax.js';
import type { QueryOf } from '../logical/query.js';
import { isLive } from './collections/elements.js';
import type { Context, Resolved } from './context.js';
import { resolveExpression, scopeOf } from './expressions/resolve.js';
import { resolveOrder, withKeyColumns } from './keys.js';
import { materialize, resolveColumns, spread } from './stored.js';

export function resolveRepartition(
  query: QueryOf<'repartition'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input =
    query.keys.length > 0
      ? resolveColumns(query.input, [...query.keys.flatMap(columnNames), ...mentioned], context)
      : resolveStorable(query, mentioned, context);
  const values = query.keys.map((key) => resolveExpression(key, scopeOf(input)));
  const { plan, keys } = withKeyColumns(input.plan, values, []);
  const { partitions } = query;
  return { ...input, plan: { kind: 'repartition', input: plan, keys, partitions } };
}

/** Live values cannot cross a shuffle until they have been stored. */
function resolveStorable(
  query: QueryOf<'repartition'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = context.catalog.stored(query) ? undefined : context.resolve(query.input, mentioned);
  if (input && !isLive(input.row)) return input;
  const stored = materialize(
    query,
    'spool',
    () => 'preserve',
    () => input as Resolved,
    context,
  );
  return spread(stored, mentioned);
}

export function resolveSort(
  query: QueryOf<'sortWithinPartitions' | 'orderBy'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const names = [...query.order.flatMap(columnNames), ...mentioned];
  const input = resolveColumns(query.input, names, context);
  const values = query.order.map((key) => resolveOrder(key, scopeOf(input)));
  const { plan, order } = withKeyColumns(input.plan, [], values);
  if (query.kind !== 'orderBy') return { ...input, plan: { kind: 'sort', input: plan, order } };
  return { ...input, plan: { kind: 'orderBy', input: plan, order, partitions: query.partitions } };
}

export function resolveCache(
  query: QueryOf<'cache'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = (): Resolved => context.resolve(query.input, mentioned);
  return spread(
    materialize(query, 'cache', () => 'preserve', input, context),
    mentioned,
  );
}
