import { conjunction } from '../expressions/conjuncts.js';
import {
  type Assignment,
  type Attribute,
  includesColumn,
  keep,
} from '../expressions/expression.js';
import { columnNames } from '../expressions/syntax.js';
import { assign } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import type { JoinQuery } from '../logical/query.js';
import { type JoinType, keepsUnmatched } from '../logical/relational.js';
import { call } from '../signatures/registry.js';
import type { Context, Resolved } from './context.js';
import { resolveCondition } from './expressions.js';
import { findColumn } from './names.js';
import { resolveColumns } from './stored.js';

export function resolveJoin(
  query: JoinQuery,
  mentioned: readonly string[],
  context: Context,
): Resolved {
  const { type, on } = query;
  const names = 'kind' in on ? [] : [...new Set(on)];
  const used = [...('kind' in on ? columnNames(on) : names), ...mentioned];
  const given = query.inputs.map((input) => resolveColumns(input, used, context));
  const sides = withoutGuessedClashes(given, names);
  const condition =
    'kind' in on
      ? resolveCondition(on, {
          columns: sides.flatMap(({ row }) => row.fields),
          hidden: sides.flatMap(hiddenOf),
        })
      : conjunction(
          names.map((name) =>
            call(
              '=',
              sides.map(({ row }) => findColumn(name, row.fields)),
            ),
          ),
        );

  const emitted = type === 'semi' || type === 'anti' ? [sides[0]] : sides;
  const [left, right] = emitted.map((side, i) =>
    keepsUnmatched(type, 1 - i) ? madeNullable(side) : side,
  );
  const both = right ? [left, right] : [left];
  const output = both.flatMap((side) => [...side.row.fields, ...hiddenOf(side)]);
  const plan: Plan = {
    kind: 'join',
    inputs: sides.map((side) => side.plan),
    type,
    condition,
    output,
  };
  const guessed = emitted.some((side) => side.guessed);
  if (!right) return { ...left, plan };

  const pairs = names.map((name) => both.map(({ row }) => findColumn(name, row.fields)));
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
