/** Resolves a query's names and types, and reports what is wrong with it. */
import { AnalysisError } from '../errors.js';
import { keep } from '../expressions/expression.js';
import { namesUsedBy } from '../logical/query-syntax.js';
import type { Query, SourceQuery } from '../logical/query.js';
import { resolveBlock } from './select/block.js';
import { resolveCollection } from './collections/resolve.js';
import { type Catalog, type Context, type Resolved, scanOf, withOuter } from './context.js';
import { resolveCondition } from './expressions/resolve.js';
import { resolveMapRows, validated, visibleRow } from './functions.js';
import { resolveGroups } from './groups.js';
import { resolveJoin } from './joins.js';
import { resolveCache, resolveRepartition, resolveSort } from './layout.js';
import {
  resolveAlias,
  resolveAs,
  resolveDrop,
  resolveRename,
  resolveSelect,
  resolveToDF,
  resolveWithColumn,
} from './projections.js';
import { resolveDistinct, resolveSet } from './sets.js';
import { materialize, resolveColumns, resolvePairs, spread, StoreFirst } from './stored.js';
import { Subqueries } from './subqueries/collector.js';
import { resolveValues } from './values.js';

/**
 * What an action takes from a query: nothing but a count, JS values, or typed columns. `pairs` is
 * JS values whose type shows whether they are all pairs, and whether those hold nulls.
 */
export type Demand = 'count' | 'values' | 'columns' | 'pairs';

export interface Analysis extends Resolved {
  /** The plan only stores some rows, without which the rest could not be analysed. */
  readonly isPartial?: boolean;
}

/** The plan emits exactly the fields of the row, in order. */
export function analyze(query: Query, demand: Demand, catalog: Catalog): Analysis {
  const context: Context = {
    catalog,
    pending: new Map(),
    repeats: 0,
    resolve: (node, mentioned) => resolve(node, mentioned, context),
  };
  try {
    return resolveRoot(query, demand, context);
  } catch (error) {
    const [first] = context.pending.values();
    if (error instanceof StoreFirst) return { ...first, isPartial: true };
    // The fault may lie in the guess. If it does not, the next analysis finds it again.
    if (!(error instanceof AnalysisError) || !context.unknown) throw error;
    return { ...context.unknown, isPartial: true };
  }
}

function resolveRoot(query: Query, demand: Demand, context: Context): Resolved {
  const resolver =
    demand === 'columns' ? resolveColumns : demand === 'pairs' ? resolvePairs : resolve;
  const result = resolver(query, [], context);
  const row = demand === 'count' ? { ...result.row, fields: [] } : visibleRow(result);
  return { plan: { kind: 'project', input: result.plan, columns: row.fields.map(keep) }, row };
}

function resolve(query: Query, mentioned: readonly string[], context: Context): Resolved {
  switch (query.kind) {
    case 'source':
      return resolveSource(query, mentioned, context);
    case 'select':
    case 'aggregate':
      return resolveSelect(query, mentioned, context);
    case 'block':
      return resolveBlock(query, mentioned, context);
    case 'values':
      return resolveValues(query, context);
    case 'view':
      return withOuter(context, undefined, () => resolveColumns(query.input, mentioned, context));
    case 'withColumn':
      return resolveWithColumn(query, mentioned, context);
    case 'toDF':
      return resolveToDF(query, mentioned, context);
    case 'filter': {
      const input = resolveColumns(query.input, [...namesUsedBy(query), ...mentioned], context);
      const subqueries = new Subqueries(context);
      const condition = resolveCondition(query.condition, subqueries.scopeOf(input));
      return { ...input, plan: subqueries.filter(input.plan, condition) };
    }
    case 'filterRows': {
      const input = resolve(query.input, mentioned, context);
      const row = visibleRow(input);
      return { ...input, plan: { kind: 'filterRows', input: input.plan, row, fn: query.fn } };
    }
    case 'mapRows':
      return resolveMapRows(query, resolve(query.input, [], context));
    case 'mapGroups':
      return resolveGroups(query, context);
    case 'repartition':
      return resolveRepartition(query, mentioned, context);
    case 'sortWithinPartitions':
    case 'orderBy':
      return resolveSort(query, mentioned, context);
    case 'cache':
      return resolveCache(query, mentioned, context);
    case 'limit':
    case 'coalesce':
    case 'sample': {
      const input = resolve(query.input, mentioned, context);
      return { ...input, plan: { ...query, input: input.plan } };
    }
    case 'alias':
      return resolveAlias(query, mentioned, context);
    case 'as':
      return resolveAs(query, context);
    case 'drop':
      return resolveDrop(query, mentioned, context);
    case 'rename':
      return resolveRename(query, mentioned, context);
    case 'distinct':
      return resolveDistinct(query, mentioned, context);
    case 'join':
      return resolveJoin(query, mentioned, context);
    case 'set':
      return resolveSet(query, mentioned, context);
    case 'sql':
      throw new RangeError('SQL must be parsed before it is analysed.');
    default:
      return resolveCollection(query, context);
  }
}

/** The user's own rows are loaded once, where all threads and later actions can read them. */
function resolveSource(
  query: SourceQuery,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const scan = (): Resolved => validated(scanOf(context.catalog.source(query)), query.schema);
  const { format } = query.spec;
  if (format !== 'rows' && format !== 'batches' && format !== 'items') return scan();
  const isRdd = format === 'items';
  return spread(
    materialize(
      query,
      isRdd ? 'cache' : 'ingest',
      () => (isRdd ? 'preserve' : 'infer'),
      scan,
      context,
    ),
    mentioned,
  );
}
