/** Union, intersect, except and distinct. All treat nulls as equal. */
import { AnalysisError } from '../errors.js';
import { conjunction } from '../expressions/conjuncts.js';
import {
  type Attribute,
  castTo,
  type Expression,
  includesColumn,
  literal,
  newColumn,
} from '../expressions/expression.js';
import { columnNames } from '../expressions/syntax.js';
import { aggregated, assign, numbered, withColumnsFor } from '../logical/builders.js';
import type { Plan, RowBinding } from '../logical/plan.js';
import type { QueryOf, SetQuery } from '../logical/query.js';
import { call } from '../signatures/registry.js';
import { widerType } from '../types/coercion.js';
import { NULL } from '../types/data-type.js';
import type { Context, Resolved } from './context.js';
import { describeTyped, resolveExpression, scopeOf } from './expressions/resolve.js';
import { findColumn } from './expressions/names.js';
import { resolveColumns } from './stored.js';

const NOTHING = literal(null, NULL);

/** One output column, and what each side gives to it. */
type Pairing = Readonly<{ name: string; values: readonly Expression[] }>;

export function resolveSet(
  query: SetQuery,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { method } = query;
  const sides = query.inputs.map((input) => resolveColumns(input, mentioned, context));
  const pair = method === 'unionByName' ? pairByName : pairByPosition;
  const pairings = (sides.some(({ guessed }) => guessed) ? pairGuessed : pair)(sides, query);
  const fields = pairings.map(({ name, values }) => {
    const type = widerType(values[0].type, values[1].type);
    if (type) return { name, type, nullable: values.some(({ nullable }) => nullable) };
    throw new AnalysisError(
      'TYPE_MISMATCH',
      `${method} cannot combine ${values.map(describeTyped).join(' with ')}.`,
    );
  });
  const projections = sides.map(({ plan }, side) => ({
    kind: 'project' as const,
    input: plan,
    columns: pairings.map(({ name, values }, i) =>
      assign(castTo(values[side], fields[i].type), name),
    ),
  }));
  const columns = projections.map((projection) => projection.columns.map(({ to }) => to));
  const form = (sides.find(({ guessed }) => !guessed) ?? sides[0]).row.form;
  const guessed = sides.every((side) => side.guessed);
  const row = (output: readonly Attribute[]): RowBinding => ({
    form: output.length === 1 || form !== 'scalar' ? form : 'object',
    fields: output,
  });

  if (!method.startsWith('union'))
    return { plan: compare(projections, columns, method), row: row(columns[0]), guessed };
  const output = fields.map(newColumn);
  return {
    plan: { kind: 'union', inputs: projections, columns, output },
    row: row(output),
    guessed,
  };
}

function pairByPosition(sides: readonly Resolved[], { method, ignoresNames }: SetQuery): Pairing[] {
  const [left, right] = sides.map(({ row }) => row.fields.map(({ name }) => name));
  const both = `(${left.join(', ')}) and (${right.join(', ')})`;
  if (left.length !== right.length) {
    throw new AnalysisError(
      'COLUMN_MISMATCH',
      `${method} needs the same number of columns, but got ${both}.`,
    );
  }
  const isShuffled =
    left.every((name) => right.includes(name)) && left.some((name, i) => name !== right[i]);
  if (isShuffled && !ignoresNames) {
    const message = `${method} goes by position, but got the same columns in another order: ${both}. Use unionByName, or select them in one order.`;
    throw new AnalysisError('COLUMN_MISMATCH', message);
  }
  return left.map((name, i) => ({ name, values: sides.map(({ row }) => row.fields[i]) }));
}

/** A guessed side has no rows yet, or none at all, so it fits whatever the other has. */
function pairGuessed(sides: readonly Resolved[], { allowMissingColumns }: SetQuery): Pairing[] {
  const known = sides.filter(({ guessed }) => !guessed);
  const namesOf = ({ row }: Resolved): string[] => row.fields.map(({ name }) => name);
  // `value` is only what stands in for a row until some column of it is asked for.
  const guesses = sides.flatMap(namesOf).filter((name) => name !== 'value');
  const all = [
    ...known.flatMap(namesOf),
    ...(known.length === 0 || allowMissingColumns ? guesses : []),
  ];
  const names = all.length > 0 ? [...new Set(all)] : ['value'];
  return names.map((name) => ({
    name,
    values: sides.map(({ row }) => row.fields.find((column) => column.name === name) ?? NOTHING),
  }));
}

function pairByName(sides: readonly Resolved[], { allowMissingColumns }: SetQuery): Pairing[] {
  const names = new Set(sides.flatMap(({ row }) => row.fields.map(({ name }) => name)));
  return [...names].map((name) => ({
    name,
    values: sides.map(({ row: { fields } }) =>
      allowMissingColumns && !fields.some((column) => column.name === name)
        ? NOTHING
        : findColumn(name, fields),
    ),
  }));
}

/** To keep duplicates, the copies of a row are numbered, and each then needs a match of its own. */
function compare(plans: readonly Plan[], columns: readonly Attribute[][], method: string): Plan {
  const keepsDuplicates = method.endsWith('All');
  const sides = plans.map((plan, i): [Plan, Attribute[]] => {
    if (!keepsDuplicates) return [aggregated(plan, columns[i]), columns[i]];
    const [counted, number] = numbered(plan, columns[i]);
    return [counted, [...columns[i], number]];
  });
  const [[left, leftKeys], [right, rightKeys]] = sides;
  return {
    kind: 'join',
    inputs: [left, right],
    type: method.startsWith('intersect') ? 'semi' : 'anti',
    condition: conjunction(leftKeys.map((key, i) => call('<=>', [key, rightKeys[i]]))),
    output: columns[0],
  };
}

/** Of the rows that agree on the columns, the first is kept. */
export function resolveDistinct(
  query: QueryOf<'distinct'>,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const input = resolveColumns(
    query.input,
    [...(query.columns?.flatMap(columnNames) ?? []), ...mentioned],
    context,
  );
  const values = query.columns?.map((syntax) => resolveExpression(syntax, scopeOf(input)));
  const [plan, all] = withColumnsFor(input.plan, values ?? input.row.fields);
  const keys = all.filter((key, i) => !includesColumn(all.slice(0, i), key));
  const others = input.row.fields.filter((column) => !includesColumn(keys, column));
  const calls = others.map((column) => ({
    name: 'first',
    args: [column],
    outputs: [{ ...column, id: newColumn(column).id }],
  }));
  const fields = input.row.fields.map(
    (column) => calls[others.indexOf(column)]?.outputs[0] ?? column,
  );
  const unique: Plan =
    keys.length > 0
      ? aggregated(plan, keys, calls)
      : { kind: 'limit', input: plan, count: 1, offset: 0 };
  return { plan: unique, row: { ...input.row, fields }, guessed: input.guessed };
}
