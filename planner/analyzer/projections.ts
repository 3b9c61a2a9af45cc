/** Steps that choose, add or rename columns. Their rows are objects, unless they say otherwise. */
import { AnalysisError } from '../errors.js';
import {
  type Assignment,
  type Expression,
  includesColumn,
  keep,
  literal,
  referencesOf,
} from '../expressions/expression.js';
import { columnNames } from '../expressions/syntax.js';
import { assign } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { namesUsedBy } from '../logical/query-syntax.js';
import type { RowBinding } from '../logical/plan.js';
import type { QueryOf } from '../logical/query.js';
import { outputOf } from '../physical/plan.js';
import { canConform } from '../types/conformance.js';
import { NULL, typeName } from '../types/data-type.js';
import { bindRow, type Context, type Resolved } from './context.js';
import { describeTyped, misplaced, resolveExpression, scopeOf } from './expressions/resolve.js';
import { resolveMapRows, validated } from './functions.js';
import { findColumn } from './expressions/names.js';
import { Selection } from './select/select.js';
import { holdsValues, resolveColumns } from './stored.js';

export function project(input: Plan, columns: readonly Assignment[]): Resolved {
  return {
    plan: { kind: 'project', input, columns },
    row: { form: 'object', fields: columns.map(({ to }) => to) },
  };
}

export function resolveSelect(
  query: QueryOf<'select' | 'aggregate'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const given = query.kind === 'aggregate' ? query.keys : undefined;
  const hasStar = query.columns.some(({ kind }) => kind === 'star');
  const names = [...namesUsedBy(query), ...(hasStar ? mentioned : [])];
  const input = resolveColumns(query.input, names, context);
  const selection = new Selection(input, given ?? [], context);
  const keys = given && selection.items.map(({ value }) => value);
  selection.add(query.columns);
  const { plan, outputs } = selection.plan({ keys });
  return { ...project(plan, outputs), guessed: hasStar && input.guessed };
}

export function resolveWithColumn(
  query: QueryOf<'withColumn'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { name, value } = query;
  const input = resolveColumns(query.input, [...namesUsedBy(query), ...mentioned], context);
  const { fields } = input.row;
  const selection = new Selection(input, [{ kind: 'alias', operand: value, name }], context);
  const { plan, outputs } = selection.plan();
  if (!fields.every((column) => includesColumn(outputOf(plan), column))) {
    throw misplaced('withColumn cannot aggregate rows. Use agg, or give the aggregate a window.');
  }
  const columns = fields.map((column) =>
    column.name === name ? assign(outputs[0].value, name) : keep(column),
  );
  if (!fields.some((column) => column.name === name)) columns.push(outputs[0]);
  const { hidden = [], guessed } = input;
  const { row } = project(plan, columns);
  return {
    plan: { kind: 'project', input: plan, columns: [...columns, ...hidden.map(keep)] },
    row,
    hidden,
    guessed,
  };
}

export function resolveDrop(
  query: QueryOf<'drop'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = resolveColumns(
    query.input,
    [...query.columns.flatMap(columnNames), ...mentioned],
    context,
  );
  const { fields } = input.row;
  const dropped = query.columns.flatMap((syntax) => {
    if (syntax.kind !== 'column')
      throw new AnalysisError('INVALID_ARGUMENT', 'drop takes columns, not expressions.');
    const namesakes = fields.filter(({ name }) => name === syntax.name);
    if (syntax.qualifier === undefined && namesakes.length > 0) return namesakes;
    return referencesOf(resolveExpression(syntax, scopeOf(input)));
  });
  const kept = fields.filter((column) => !includesColumn(dropped, column));
  return { ...project(input.plan, kept.map(keep)), guessed: input.guessed };
}

export function resolveRename(
  query: QueryOf<'rename'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { from, to } = query;
  const input = resolveColumns(
    query.input,
    [from, ...mentioned.filter((name) => name !== to)],
    context,
  );
  const renamed = findColumn(from, input.row.fields);
  const columns = input.row.fields.map((column) =>
    column === renamed ? assign(column, to) : keep(column),
  );
  return { ...project(input.plan, columns), guessed: input.guessed };
}

export function resolveAlias(
  query: QueryOf<'alias'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { plan, row, guessed } = resolveColumns(query.input, mentioned, context);
  const fields = row.fields.map((column, place) => ({ ...column, qualifier: query.name, place }));
  return { plan, row: { ...row, fields }, guessed };
}

export function resolveToDF(
  { input: query, names }: QueryOf<'toDF'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = resolveColumns(query, names.length > 0 ? [] : mentioned, context);
  const { fields } = input.row;
  if (names.length === 0)
    return { ...project(input.plan, fields.map(keep)), guessed: input.guessed };
  if (names.length !== fields.length && !input.guessed) {
    const columns = `${fields.length} columns (${fields.map(({ name }) => name).join(', ')})`;
    throw new AnalysisError('INVALID_ARGUMENT', `Got ${names.length} names for ${columns}.`);
  }
  return project(
    input.plan,
    names.map((name, i) => assign(fields.at(i) ?? literal(null, NULL), name)),
  );
}

const IDENTITY = { kind: 'source', name: 'as', source: '(row) => row', args: [] } as const;

/** Objects are matched by name, and tuples and scalars by position. */
export function resolveAs(query: QueryOf<'as'>, context: Context): Resolved {
  const { schema } = query;
  const input = context.resolve(
    query.input,
    schema.row.fields.map(({ name }) => name),
  );
  if (holdsValues(input.row.fields.at(0)?.type.kind)) {
    return resolveMapRows({ method: 'map', fn: IDENTITY, schema }, input);
  }
  const row = bindRow(schema.row);
  const columns = conformed(input, row);
  return validated({ plan: { kind: 'project', input: input.plan, columns }, row }, schema);
}

/** Each field of a declared row, from the input's column for it. */
export function conformed(
  { row: { fields }, guessed }: Omit<Resolved, 'plan'>,
  row: RowBinding,
): Assignment[] {
  const byName = row.form === 'object';
  const mustMatch = !guessed && (!byName || row.closed);
  if (mustMatch && fields.length > row.fields.length) {
    const message = `The schema has no place for all of ${fields.map(({ name }) => name).join(', ')}.`;
    throw new AnalysisError('SCHEMA_MISMATCH', message);
  }
  return row.fields.map((to, i): Assignment => {
    const found = byName ? fields.some(({ name }) => name === to.name) : i < fields.length;
    let source: Expression = literal(null, NULL);
    if (found || !(to.nullable || guessed))
      source = byName || !found ? findColumn(to.name, fields) : fields[i];
    if (!canConform(source.type, to.type)) {
      const message = `The schema makes ${describeTyped(source)} a ${typeName(to.type)}. Cast it first.`;
      throw new AnalysisError('SCHEMA_MISMATCH', message);
    }
    return {
      to,
      value: {
        kind: 'call',
        name: 'conform',
        args: [source],
        type: to.type,
        nullable: to.nullable,
      },
    };
  });
}
