/** The expressions within one node of a query, for passes that treat them all alike. */
import { columnNames, operandsOfSyntax, type Syntax } from '../expressions/syntax.js';
import { inputsOf, mapChanged, withChanges } from '../tree.js';
import type { Query } from './query.js';
import type { UserFunction } from './user-function.js';

/** Returns the same node when no expression changes, since nodes are the keys of stored rows. */
export function mapSyntax(query: Query, rewrite: (syntax: Syntax) => Syntax): Query {
  const all = (list: readonly Syntax[]): readonly Syntax[] => mapChanged(list, rewrite);
  switch (query.kind) {
    case 'select':
    case 'drop':
    case 'distinct':
      return withChanges(query, { columns: query.columns && all(query.columns) });
    case 'withColumn':
      return withChanges(query, { value: rewrite(query.value) });
    case 'filter':
      return withChanges(query, { condition: rewrite(query.condition) });
    case 'repartition':
      return withChanges(query, { keys: all(query.keys) });
    case 'sortWithinPartitions':
    case 'orderBy':
      return withChanges(query, { order: all(query.order) });
    case 'aggregate':
      return withChanges(query, { keys: all(query.keys), columns: all(query.columns) });
    case 'join':
      return 'kind' in query.on ? withChanges(query, { on: rewrite(query.on) }) : query;
    case 'mapGroups': {
      const groupings = mapChanged(query.groupings, (grouping) =>
        grouping.by === 'columns'
          ? withChanges(grouping, { keys: all(grouping.keys), order: all(grouping.order) })
          : grouping,
      );
      return withChanges(query, { groupings });
    }
    case 'values':
      return withChanges(query, { rows: mapChanged(query.rows, all) });
    case 'block':
      return withChanges(query, {
        columns: all(query.columns),
        keys: typeof query.keys === 'object' ? all(query.keys) : query.keys,
        having: query.having && rewrite(query.having),
        qualify: query.qualify && rewrite(query.qualify),
        distributeBy: query.distributeBy && all(query.distributeBy),
        order: query.order && all(query.order),
      });
    default:
      return query;
  }
}

export function syntaxOf(query: Query): Syntax[] {
  const found: Syntax[] = [];
  mapSyntax(query, (syntax) => found[found.push(syntax) - 1]);
  return found;
}

/** The queries that a node reads: its inputs, and the subqueries in its expressions. */
export function queriesUnder(query: Query): Query[] {
  return [...inputsOf(query), ...subqueriesOf(query)];
}

function subqueriesOf(query: Query): Query[] {
  const within = (syntax: Syntax): Query[] => {
    const inner = operandsOfSyntax(syntax).flatMap(within);
    return syntax.kind === 'subquery' ? [...inner, syntax.query] : inner;
  };
  return syntaxOf(query).flatMap(within);
}

/** The names that a node may take from its input, counting those that its subqueries use. */
export function namesUsedBy(query: Query): string[] {
  const nested = new Set(subqueriesOf(query));
  for (const each of nested) {
    if (each.kind !== 'view') for (const next of queriesUnder(each)) nested.add(next);
  }
  return [...new Set([query, ...nested].flatMap(syntaxOf).flatMap(columnNames))];
}

/** The functions that a node groups or sorts by, which may turn out only to pick columns. */
export function keyFunctionsOf(query: Query): UserFunction[] {
  switch (query.kind) {
    case 'mapGroups':
      return query.groupings
        .flatMap((grouping) => (grouping.by === 'functions' ? [grouping.key, grouping.order] : []))
        .filter((fn) => fn !== undefined);
    case 'sortElements':
      return query.by.fn ? [query.by.fn] : [];
    case 'arrange':
      return query.values?.fn ? [query.values.fn] : [];
    default:
      return [];
  }
}
