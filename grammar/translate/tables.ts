/** What follows FROM: views, files, VALUES, table functions and joins. */
import type { IToken } from 'chevrotain';
import { isGenerator } from '../../planner/analyzer/expressions/resolve.js';
import { quote, suggest } from '../../planner/analyzer/expressions/names.js';
import type { Syntax } from '../../planner/expressions/syntax.js';
import type { JoinQuery, Query } from '../../planner/logical/query.js';
import type { JoinType } from '../../planner/logical/relational.js';
import type * as ast from '../ast.js';
import * as T from '../tokens.js';
import { type Context, FILE_FORMATS, keyOf, nameOf } from './context.js';
import { expressionOf } from './expressions.js';
import { checkedKey, keysIn } from './keys.js';
import { textOf } from './literals.js';
import { call, constant, valueOf } from './syntax.js';
import { ordered } from './windows.js';

/** What a SELECT with no FROM reads. */
export const ONE_ROW: Query = {
  kind: 'select',
  input: { kind: 'source', spec: { format: 'range', count: 1 } },
  columns: [],
};

const FILE_ENDING = /^(csv|tsv|txt|parquet|pq|json|jsonl|ndjson|arrow|feather|gz)$/;

const JOIN_TYPES: ReadonlyMap<string, JoinType> = new Map([
  ...['', 'inner', 'cross'].map((words) => [words, 'inner'] as const),
  ...(['left', 'right', 'full'] as const).flatMap((type) => [
    [type, type] as const,
    [`${type} outer`, type] as const,
  ]),
  ...(['semi', 'anti'] as const).flatMap((type) => [
    [type, type] as const,
    [`left ${type}`, type] as const,
  ]),
]);

export function relationOf({ first, joins }: ast.Relation, context: Context): Query {
  return joins.reduce((left, join): Query => joinOf(left, join, context), tableOf(first, context));
}

function joinOf(left: Query, { words, table, on, using }: ast.Join, context: Context): JoinQuery {
  const refuse = (problem: string): never => {
    throw context.source.malformed(words[0].startOffset, problem);
  };
  const isNatural = keyOf(words[0]) === 'natural';
  const kind = words.slice(Number(isNatural), -1).map(keyOf).join(' ');
  const type =
    JOIN_TYPES.get(kind) ?? refuse('Expected INNER, CROSS, LEFT, RIGHT, FULL, SEMI or ANTI JOIN.');
  if ([isNatural, on, using].filter(Boolean).length > 1)
    refuse('A join takes only one of NATURAL, ON and USING.');
  const join = { kind: 'join', inputs: [left, tableOf(table, context)], type } as const;
  if (on) return { ...join, on: expressionOf(on, context) };
  return { ...join, on: using?.map(nameOf) ?? [], clause: isNatural ? 'natural' : 'using' };
}

export function tableOf({ source, alias }: ast.Table, context: Context): Query {
  const input = renamed(sourceOf(source, context), alias?.columns);
  const name = alias?.name ?? (source.kind === 'named' ? source.parts.at(-1) : undefined);
  return name && name.tokenType !== T.Text ? { kind: 'alias', input, name: nameOf(name) } : input;
}

export function renamed(input: Query, columns: readonly IToken[] | undefined): Query {
  return columns ? { kind: 'toDF', input, names: columns.map(nameOf) } : input;
}

function sourceOf(source: ast.TableSource, context: Context): Query {
  switch (source.kind) {
    case 'named':
      return { kind: 'view', input: namedTable(source.parts, context) };
    case 'parameter':
      return { kind: 'view', input: givenTable(source, context) };
    case 'query':
      return context.query(source.query, context);
    case 'relation':
      return relationOf(source.relation, context);
    case 'values':
      return valuesOf(source.rows, source.token, context);
    case 'function':
      return generatedTable(source.name, source.args, context);
    case 'groups':
      return groupsOf(source, context);
  }
}

function namedTable(parts: readonly IToken[], context: Context): Query {
  const { source, environment } = context;
  const [first, second] = parts;
  if (first.tokenType === T.Text) return viewOrFile(textOf(first, source), context);
  if (second) {
    const format = FILE_FORMATS.find((each) => each === keyOf(first));
    if (format && parts.length === 2) return environment.file(nameOf(second), format);
    if (FILE_ENDING.test(keyOf(parts.at(-1)!))) {
      const problem = `A path goes in quotes: '${parts.map(nameOf).join('.')}'.`;
      throw source.malformed(first.startOffset, problem);
    }
    const advice = `Name a view, or a file as 'path'. The formats are ${FILE_FORMATS.join(', ')}.`;
    throw source.unsupported(
      first.startOffset,
      `The database or format ${quote(nameOf(first))}`,
      advice,
    );
  }
  for (let at = context.tables; at; at = at.outer) {
    const found = at.own.get(keyOf(first));
    if (found) return found;
  }
  const view = environment.registry.views.get(keyOf(first));
  if (view) return environment.parsed(view);
  const all = [...(context.tables?.own.keys() ?? []), ...environment.registry.views.keys()];
  const problem = `Unknown table ${quote(nameOf(first))}${suggest(nameOf(first), all, 'views')}`;
  const advice = all.length === 0 ? " A file's path goes in quotes." : '';
  throw source.invalid('UNKNOWN_TABLE', first.startOffset, problem + advice);
}

function viewOrFile(name: string, { environment }: Context): Query {
  const view = environment.registry.views.get(name.toLowerCase());
  return view ? environment.parsed(view) : environment.file(name);
}

function givenTable(node: ast.Parameter, context: Context): Query {
  const argument = context.bindings.get(node);
  if ('table' in argument) return context.environment.parsed(argument.table);
  const name = valueOf(argument.value);
  if (typeof name === 'string') return viewOrFile(name, context);
  const problem = "After FROM, a parameter must be a dataset, a view's name or a path.";
  throw context.source.invalid('INVALID_PARAMETER', node.mark.startOffset, problem);
}

function valuesOf(given: readonly ast.Expression[], token: IToken, context: Context): Query {
  const rows = given.map((row) =>
    (row.kind === 'row' ? row.items : [{ value: row }]).map(({ value }) =>
      expressionOf(value, context),
    ),
  );
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd < 0) return { kind: 'values', input: ONE_ROW, rows };
  const problem = `Row ${odd + 1} of VALUES has ${rows[odd].length} values, but the first has ${rows[0].length}.`;
  throw context.source.invalid('COLUMN_MISMATCH', token.startOffset, problem);
}

function generatedTable(name: IToken, given: readonly ast.Item[], context: Context): Query {
  const { source, environment } = context;
  if (isGenerator(keyOf(name))) {
    const columns = [expressionOf({ kind: 'call', name, args: [...given] }, context)];
    return { kind: 'select', input: ONE_ROW, columns };
  }
  if (keyOf(name) === 'range') {
    const range = rangeOf(given.map(({ value }) => expressionOf(value, context)));
    if (range) return range;
    const problem =
      'range takes constant whole numbers: an end, or a start, an end and a step other than 0.';
    throw source.invalid('INVALID_ARGUMENT', name.startOffset, problem);
  }
  if (!environment.registry.groupFunctions.has(keyOf(name))) throw unknownFunction(name, context);
  throw source.malformed(name.startOffset, 'Expected TABLE(...) PARTITION BY ... as the argument.');
}

function rangeOf(args: readonly Syntax[]): Query | undefined {
  const numbers = args.map(valueOf);
  if (args.length < 1 || args.length > 3 || !numbers.every(Number.isSafeInteger)) return undefined;
  const [start, end, step = 1] = (args.length === 1 ? [0, ...numbers] : numbers) as number[];
  const count = Math.max(0, Math.ceil((end - start) / step));
  if (step === 0 || !Number.isSafeInteger(count)) return undefined;
  const input: Query = { kind: 'source', spec: { format: 'range', count } };
  if (start === 0 && step === 1) return input;
  const value = call(
    '+',
    call('*', { kind: 'column', name: 'id' }, constant(step)),
    constant(start),
  );
  return { kind: 'withColumn', input, name: 'id', value };
}

function groupsOf(
  { name, input, partitionBy, order = [] }: ast.GroupCall,
  context: Context,
): Query {
  const found = context.environment.registry.groupFunctions.get(keyOf(name));
  if (!found) throw unknownFunction(name, context);
  if (!partitionBy)
    throw context.source.malformed(name.startOffset, 'A group function needs PARTITION BY.');
  const keys = partitionBy.flatMap(keysIn);
  const items = order.flatMap((item) => keysIn(item.value).map((value) => ({ ...item, value })));
  for (const { value } of items) {
    // Spark would take it for the function's next argument, and other dialects for a position.
    if (value.kind !== 'constant') continue;
    const feature = "A constant in a group function's ORDER BY";
    throw context.source.unsupported(value.tokens[0].startOffset, feature, 'Name a column.');
  }
  const grouping = {
    by: 'columns',
    keys: keys.map((key) => expressionOf(checkedKey(key, context), context)),
    order: items.map((item) => ordered(expressionOf(item.value, context), item)),
  } as const;
  return {
    kind: 'mapGroups',
    inputs: [{ kind: 'view', input: tableOf(input, context) }],
    groupings: [grouping],
    consumer: { kind: 'rows', method: 'flatMapSortedGroups', fn: found.fn },
    schema: found.schema,
  };
}

function unknownFunction(token: IToken, { source, environment }: Context): Error {
  const known = [...environment.registry.groupFunctions.keys(), 'range', 'explode', 'posexplode'];
  const name = nameOf(token);
  const problem = `Unknown table function ${quote(name)}${suggest(name, known, 'table functions')}`;
  return source.invalid('UNKNOWN_FUNCTION', token.startOffset, problem);
}
