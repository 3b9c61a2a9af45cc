import { AnalysisError } from '../errors.js';
import { conjunction } from '../expressions/conjuncts.js';
import {
  type Assignment,
  type Attribute,
  includesColumn,
  keep,
} from '../expressions/expression.js';
import type { Syntax } from '../expressions/syntax.js';
import { assign, joined } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { namesUsedBy } from '../logical/query-syntax.js';
import type { JoinQuery } from '../logical/query.js';
import { type Join, type JoinType, keepsUnmatched } from '../logical/relational.js';
import { outputOf } from '../physical/plan.js';
import { call } from '../signatures/registry.js';
import type { Context, Resolved } from './context.js';
import { resolveCondition } from './expressions/resolve.js';
import { findColumn, matching } from './expressions/names.js';
import { resolveColumns } from './stored.js';
import { Subqueries } from './subqueries/collector.js';

export function resolveJoin(
  query: JoinQuery,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { type, on } = query;
  const written = 'kind' in on ? namesUsedBy(query) : on;
  const given = query.inputs.map((input) =>
    resolveColumns(input, [...written, ...mentioned], context),
  );
  const names = sharedNames(query, given);
  const sides = withoutGuessedClashes(given, names);
  const find = (name: string, { row }: Resolved): Attribute =>
    findColumn((query.clause && matching(name, row.fields).at(0)?.name) ?? name, row.fields);

  const emitted = type === 'semi' || type === 'anti' ? [sides[0]] : sides;
  const [left, right] = emitted.map((side, i) =>
    keepsUnmatched(type, 1 - i) ? madeNullable(side) : side,
  );
  const both = right ? [left, right] : [left];
  const output = both.flatMap((side) => [...side.row.fields, ...hiddenOf(side)]);
  const equalities = names.map((name) =>
    call(
      '=',
      sides.map((side) => find(name, side)),
    ),
  );
  const plan: Plan =
    'kind' in on
      ? joinOn(on, { kind: 'join', type, output }, sides, context)
      : {
          kind: 'join',
          inputs: sides.map((side) => side.plan),
          type,
          condition: conjunction(equalities),
          output,
        };
  const guessed = emitted.some((side) => side.guessed);
  if (!right) return { ...left, plan };

  const pairs = names.map((name) => both.map((side) => find(name, side)));
  const keys = pairs.map((pair) => sharedKey(pair, type));
  const rest = both
    .flatMap(({ row }) => row.fields)
    .filter((column) => !includesColumn(pairs.flat(), column));
  const fields = [...keys.map(({ to }) => to), ...rest];
  const merged = keys.filter(({ to, value }) => to !== value);
  return {
    plan: { kind: 'project', input: plan, columns: [...output.map(keep), ...merged] },
    row: { form: 'object', fields },
    hidden: output.filter(
      (column) => column.qualifier !== undefined && !includesColumn(fields, column),
    ),
    guessed,
  };
}

function sharedNames({ on, clause }: JoinQuery, [left, right]: readonly Resolved[]): string[] {
  if ('kind' in on) return [];
  if (clause !== 'natural') return [...new Set(on)];
  const names = left.row.fields.map(({ name }) => name);
  return names.filter((name) => matching(name, right.row.fields).length > 0);
}

/** A subquery in the condition is computed on the side that it reads, or else after the join. */
function joinOn(
  on: Syntax,
  join: Pick<Join, 'kind' | 'type' | 'output'>,
  sides: readonly Resolved[],
  context: Context,
): Plan {
  const subqueries = new Subqueries(context);
  const columns = sides.flatMap(({ row }) => row.fields);
  const scope = subqueries.allowIn({ columns, hidden: sides.flatMap(hiddenOf) });
  const condition = resolveCondition(on, scope);
  const inputs = sides.map(({ plan }, side) => {
    const others = outputOf(sides[1 - side].plan);
    const isOwn = (result: Attribute): boolean =>
      !subqueries.reads(result).some((column) => includesColumn(others, column));
    return subqueries.attach(plan, subqueries.within(condition).filter(isOwn));
  });
  if (subqueries.within(condition).length === 0) return { ...join, inputs, condition };
  if (join.type === 'inner')
    return subqueries.filter(joined('inner', inputs[0], inputs[1], []), condition);
  const message = 'A subquery that reads both sides is supported only in the ON of an inner join.';
  throw new AnalysisError('UNSUPPORTED_SQL', message);
}

function hiddenOf({ hidden }: Resolved): readonly Attribute[] {
  return hidden ?? [];
}

function sharedKey([left, right]: readonly Attribute[], type: JoinType): Assignment {
  if (type === 'full') return assign(call('coalesce', [left, right]), left.name);
  return keep(type === 'right' ? right : left);
}

function madeNullable(side: Resolved): Resolved {
  const nullable = (column: Attribute): Attribute => ({ ...column, nullable: true });
  return {
    ...side,
    row: { ...side.row, fields: side.row.fields.map(nullable) },
    hidden: side.hidden?.map(nullable),
  };
}

/** A side whose columns are a guess claims every name that is used, so it yields to the other. */
function withoutGuessedClashes(sides: readonly Resolved[], shared: readonly string[]): Resolved[] {
  return sides.map((side, i) => {
    const other = sides[1 - i];
    if (!side.guessed || (other.guessed && i === 0)) return side;
    const clashes = ({ name, type }: Attribute): boolean =>
      type.kind === 'null' &&
      !shared.includes(name) &&
      other.row.fields.some((column) => column.name === name);
    const { fields } = side.row;
    const row = { ...side.row, fields: fields.filter((column) => !clashes(column)) };
    return { ...side, row, hidden: [...hiddenOf(side), ...fields.filter(clashes)] };
  });
}
