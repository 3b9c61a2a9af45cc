/** Steps that choose, add or rename columns. Their rows are always objects. */
import { AnalysisError } from '../errors.js';
import { type Assignment, keep, literal } from '../expressions/expression.js';
import { columnNames } from '../expressions/syntax.js';
import type { QueryOf } from '../logical/query.js';
import { NULL } from '../types/data-type.js';
import type { Context, Resolved } from './context.js';
import { assign, resolveExpression } from './expressions.js';
import { resolveColumns } from './stored.js';

function project(input: Resolved, columns: readonly Assignment[]): Resolved {
  return {
    plan: { kind: 'project', input: input.plan, columns },
    row: { form: 'object', fields: columns.map(({ to }) => to) },
  };
}

export function resolveSelect(query: QueryOf<'select'>, context: Context): Resolved {
  const input = resolveColumns(query.input, query.columns.flatMap(columnNames), context);
  const columns = query.columns.map((syntax) => {
    const value = resolveExpression(syntax, input.row.fields);
    return assign(value, context, syntax.kind === 'alias' ? syntax.name : undefined);
  });
  return project(input, columns);
}

export function resolveWithColumn(
  query: QueryOf<'withColumn'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = resolveColumns(query.input, [...columnNames(query.value), ...mentioned], context);
  const { fields } = input.row;
  const added = assign(resolveExpression(query.value, fields), context, query.name);
  const columns = fields.map((column) => (column.name === query.name ? added : keep(column)));
  if (!columns.includes(added)) columns.push(added);
  return { ...project(input, columns), guessed: input.guessed };
}

export function resolveToDF(
  { input: query, names }: QueryOf<'toDF'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = resolveColumns(query, names.length > 0 ? [] : mentioned, context);
  const { fields } = input.row;
  if (names.length === 0) return { ...project(input, fields.map(keep)), guessed: input.guessed };
  if (names.length !== fields.length && !input.guessed) {
    const columns = `${fields.length} columns (${fields.map(({ name }) => name).join(', ')})`;
    throw new AnalysisError('INVALID_ARGUMENT', `toDF got ${names.length} names for ${columns}.`);
  }
  const columns = names.map((name, i) =>
    assign(fields.at(i) ?? literal(null, NULL), context, name),
  );
  return project(input, columns);
}
