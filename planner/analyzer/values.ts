/** Rows that are written out in the query. They are one list, which is exploded. */
import { AnalysisError } from '../errors.js';
import { castTo, type Expression, literal, newColumn } from '../expressions/expression.js';
import { assign } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import type { QueryOf } from '../logical/query.js';
import { call } from '../signatures/registry.js';
import { widerType } from '../types/coercion.js';
import * as types from '../types/data-type.js';
import type { DataType, Field } from '../types/data-type.js';
import type { Context, Resolved } from './context.js';
import { describeTyped, resolveExpression } from './expressions/resolve.js';
import { fieldOf } from './stored.js';

export function resolveValues({ input, rows }: QueryOf<'values'>, context: Context): Resolved {
  const scope = { columns: [], outer: context.outer };
  const cells = rows.map((row) => row.map((cell) => resolveExpression(cell, scope)));
  const fields = cells[0].map((_, i) => commonField(`col${i + 1}`, cells, i));
  const struct = newColumn(types.field('row', types.structOf(fields), false));
  const exploded: Plan = {
    kind: 'explode',
    input: context.resolve(input, []).plan,
    collection: asLiteral(cells, fields) ?? asArray(cells, fields),
    kept: [],
    outputs: [struct],
    numbered: false,
    outer: false,
  };
  const columns = fields.map(({ name }) => assign(fieldOf(struct, name), name));
  return {
    plan: { kind: 'project', input: exploded, columns },
    row: { form: 'object', fields: columns.map(({ to }) => to) },
  };
}

function commonField(name: string, rows: readonly Expression[][], position: number): Field {
  let type = types.NULL;
  for (const [i, row] of rows.entries()) {
    const wider = widerType(type, row[position].type);
    if (wider === undefined) {
      const message = `Row ${i + 1} of VALUES has ${describeTyped(row[position])} where earlier rows have ${types.typeName(type)}.`;
      throw new AnalysisError('TYPE_MISMATCH', message);
    }
    type = wider;
  }
  const nullable = rows.some((row) => row[position].nullable);
  return types.field(name, type, nullable);
}

/** Constants that need no conversion make one literal, however many there are. */
function asLiteral(
  rows: readonly Expression[][],
  fields: readonly Field[],
): Expression | undefined {
  const objects: Record<string, unknown>[] = [];
  for (const row of rows) {
    const object: Record<string, unknown> = {};
    for (const [i, { name, type }] of fields.entries()) {
      const cell = row[i];
      if (cell.kind !== 'literal' || !looksAlikeInJs(cell.type, type)) return undefined;
      object[name] = cell.value;
    }
    objects.push(object);
  }
  return literal(objects, types.listOf(types.structOf(fields), false));
}

function looksAlikeInJs(from: DataType, to: DataType): boolean {
  const isNumber = (type: DataType): boolean =>
    [types.INT32, types.INT64, types.FLOAT64].some((number) => types.sameType(type, number));
  return from.kind === 'null' || types.sameType(from, to) || (isNumber(from) && isNumber(to));
}

function asArray(rows: readonly Expression[][], fields: readonly Field[]): Expression {
  const structs = rows.map((row) =>
    call(
      'named_struct',
      fields.flatMap(({ name, type }, i) => [literal(name, types.STRING), castTo(row[i], type)]),
    ),
  );
  return call('array', structs);
}
