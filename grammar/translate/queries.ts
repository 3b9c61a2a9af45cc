/** A query of SQL, as the one that a dataset's methods would have built. */
import { quote } from '../../planner/analyzer/expressions/names.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import type { Query, QueryOf, SetMethod } from '../../planner/logical/query.js';
import { balanced } from '../../planner/tree.js';
import type * as ast from '../ast.js';
import * as T from '../tokens.js';
import { K } from '../tokens.js';
import { type Context, keyOf, nameOf } from './context.js';
import { expressionOf, itemOf } from './expressions.js';
import { checkedKey, keysIn } from './keys.js';
import { ALL_COLUMNS, valueOf } from './syntax.js';
import { ONE_ROW, relationOf, renamed, tableOf } from './tables.js';
import { ordered, withWindows } from './windows.js';

type Block = QueryOf<'block'>;

export function queryOf(node: ast.Query, around: Context): Query {
  const { first, rest, arrangement, windows = [] } = node;
  const outer = withCommonTables(node.ctes, around);
  const isOneSelect = first.kind === 'select' && rest.length === 0;
  const context = withWindows(outer, isOneSelect ? [...first.windows, ...windows] : windows);
  const block = isOneSelect ? blockOf(first, context) : selectAll(setsOf(node, context));
  return limited(
    simplified({ ...block, ...arrangementOf(arrangement, context) }),
    arrangement,
    context,
  );
}

export function definitionOf({ query, columns }: ast.Definition, context: Context): Query {
  return renamed(queryOf(query, context), columns);
}

function withCommonTables(definitions: readonly ast.Definition[], around: Context): Context {
  if (definitions.length === 0) return around;
  const own = new Map<string, Query>();
  const context = { ...around, tables: { own, outer: around.tables } };
  for (const definition of definitions) {
    const { name } = definition;
    if (own.has(keyOf(name))) {
      const problem = `This WITH defines ${quote(nameOf(name))} twice.`;
      throw context.source.invalid('DUPLICATE_NAME', name.startOffset, problem);
    }
    own.set(keyOf(name), definitionOf(definition, context));
  }
  return context;
}

function selectAll(input: Query): Block {
  return { kind: 'block', input, columns: [ALL_COLUMNS], distinct: false };
}

/** All that a group function with no schema returns can stream as it is, with no need of columns. */
function simplified(block: Block): Query {
  const { input, columns, distinct, keys, having, qualify, distributeBy, order } = block;
  const [first] = columns;
  const takesAll =
    columns.length === 1 && first.kind === 'star' && first.path.length + first.except.length === 0;
  const hasClauses = distinct || keys || having || qualify || distributeBy || order;
  return takesAll && !hasClauses && input.kind === 'mapGroups' && !input.schema ? input : block;
}

function blockOf(select: ast.Select, context: Context): Block {
  const { from, where, groupBy, having, qualify, items, distinct } = select;
  const rows = from ? relationOf(from, context) : ONE_ROW;
  const star = items.find(({ value }) => value.kind === 'star')?.value;
  if (!from && star?.kind === 'star')
    throw context.source.malformed(star.token.startOffset, '* needs a FROM.');
  return {
    kind: 'block',
    input: where ? { kind: 'filter', input: rows, condition: expressionOf(where, context) } : rows,
    columns: items.map((item) => itemOf(item, context)),
    distinct,
    keys:
      groupBy &&
      (isAll(groupBy) ? 'all' : groupBy.flatMap(keysIn).map((key) => keyOrPosition(key, context))),
    having: having && expressionOf(having, context),
    qualify: qualify && expressionOf(qualify, context),
  };
}

function isAll([first, ...rest]: readonly ast.Expression[]): boolean {
  return (
    rest.length === 0 &&
    first.kind === 'name' &&
    first.parts.length === 1 &&
    first.parts[0].tokenType === K.ALL
  );
}

/** Only digits as they stand are a position. A parameter is always a value. */
function keyOrPosition(node: ast.Expression, context: Context): Syntax {
  const token = node.kind === 'constant' ? node.tokens[0] : undefined;
  if (token?.tokenType === T.Numeral && /^\d+$/.test(token.image)) {
    return { kind: 'position', position: Number(token.image) };
  }
  if (node.kind === 'star')
    throw context.source.malformed(node.token.startOffset, 'Expected columns, or ALL.');
  return expressionOf(checkedKey(node, context), context);
}

function arrangementOf(given: ast.Arrangement, context: Context): Partial<Block> {
  const { orderBy, clusterBy, distributeBy, sortBy, token } = given;
  if ([orderBy, clusterBy, distributeBy ?? sortBy].filter(Boolean).length > 1) {
    const problem = 'A query takes ORDER BY, or CLUSTER BY, or DISTRIBUTE BY and SORT BY.';
    throw context.source.malformed(token.startOffset, problem);
  }
  const items = orderBy ?? sortBy ?? clusterBy?.map((value): ast.SortItem => ({ value }));
  const order = items?.map((item) =>
    ordered(
      isAll(items.map(({ value }) => value).slice(0, 2))
        ? ALL_COLUMNS
        : keyOrPosition(item.value, context),
      item,
    ),
  );
  const spread = (clusterBy ?? distributeBy)?.map((key) =>
    ordered(keyOrPosition(key, context), {}),
  );
  return { order, sortsAll: orderBy !== undefined, distributeBy: spread };
}

function limited(input: Query, { limit, offset, token }: ast.Arrangement, context: Context): Query {
  const countOf = (node: ast.Expression, clause: string): number => {
    const value = valueOf(expressionOf(node, context));
    if ((typeof value === 'bigint' || Number.isInteger(value)) && Number(value) >= 0) {
      return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
    }
    const problem = `${clause} takes a constant whole number that is not negative.`;
    throw context.source.invalid('INVALID_ARGUMENT', token.startOffset, problem);
  };
  const count = limit && !isAll([limit]) ? countOf(limit, 'LIMIT') : Infinity;
  if (count === Infinity && !offset) return input;
  return { kind: 'limit', input, count, offset: offset ? countOf(offset, 'OFFSET') : 0 };
}

/** INTERSECT binds more tightly than UNION and EXCEPT. */
function setsOf({ first, rest }: ast.Query, context: Context): Query {
  const terms = [{ operator: K.UNION, all: true, query: bodyOf(first, context) }];
  for (const { operator, all, body } of rest) {
    const [last, query] = [terms.at(-1)!, bodyOf(body, context)];
    if (operator.tokenType !== K.INTERSECT)
      terms.push({ operator: operator.tokenType, all, query });
    else last.query = set(all ? 'intersectAll' : 'intersect', last.query, query);
  }

  // A run of unions is one shallow tree, and duplicates go once, after the last that drops them.
  let [run, distinctUpTo] = [[] as Query[], 0];
  const united = (): Query => {
    const all = (queries: readonly Query[]): Query =>
      balanced(queries, (a, b) => set('union', a, b));
    if (distinctUpTo === 0) return all(run);
    return all([
      { kind: 'distinct', input: all(run.slice(0, distinctUpTo)) },
      ...run.slice(distinctUpTo),
    ]);
  };
  for (const { operator, all, query } of terms) {
    if (operator !== K.UNION)
      [run, distinctUpTo] = [[set(all ? 'exceptAll' : 'except', united(), query)], 0];
    else if (run.push(query) && !all) distinctUpTo = run.length;
  }
  return united();
}

function set(method: SetMethod, left: Query, right: Query): Query {
  return { kind: 'set', method, inputs: [left, right], ignoresNames: true };
}

function bodyOf(body: ast.Body, context: Context): Query {
  if (body.kind === 'table') return tableOf(body.table, context);
  return blockOf(body, withWindows(context, body.windows));
}
