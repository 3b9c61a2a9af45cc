import { type DataType, type Field, sameType } from '../types/data-type.js';
import type { Direction } from './syntax.js';

/** A column of a plan. The id is its identity: names may repeat, and positions move. */
export type Attribute = Field & Readonly<{ kind: 'attribute'; id: number }>;

type Typed = Readonly<{ type: DataType; nullable: boolean }>;

/** `value` is in the form that it would have in a JS row. */
export type Literal = Typed & Readonly<{ kind: 'literal'; value: unknown }>;
/** Arguments already have the types that the function takes. */
export type Call = Typed & Readonly<{ kind: 'call'; name: string; args: readonly Expression[] }>;
/** A value that does not convert is an error, or null with `orNull`. */
export type Cast = Typed & Readonly<{ kind: 'cast'; operand: Expression; orNull: boolean }>;

export type Expression = Attribute | Literal | Call | Cast;

/** An expression, and the column that holds its result. */
export type Assignment = Readonly<{ to: Attribute; value: Expression }>;

export type SortKey = Direction & Readonly<{ column: Attribute }>;

export function literal(value: unknown, type: DataType): Literal {
  return { kind: 'literal', value, type, nullable: value === null };
}

export function castTo(operand: Expression, type: DataType): Expression {
  if (sameType(operand.type, type)) return operand;
  return { kind: 'cast', operand, type, orNull: false, nullable: operand.nullable };
}

/** Passes a column through a projection unchanged. */
export function keep(column: Attribute): Assignment {
  return { to: column, value: column };
}

export function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'call') return expression.args;
  return expression.kind === 'cast' ? [expression.operand] : [];
}

/** The columns that an expression reads, once for each mention. */
export function referencesOf(expression: Expression): Attribute[] {
  if (expression.kind === 'attribute') return [expression];
  return operandsOf(expression).flatMap(referencesOf);
}

/** Rewrites an expression over a projection's output as one over its input. */
export function inline(expression: Expression, assignments: readonly Assignment[]): Expression {
  switch (expression.kind) {
    case 'attribute':
      return assignments.find(({ to }) => to.id === expression.id)?.value ?? expression;
    case 'literal':
      return expression;
    case 'call':
      return { ...expression, args: expression.args.map((arg) => inline(arg, assignments)) };
    case 'cast':
      return { ...expression, operand: inline(expression.operand, assignments) };
  }
}

export function includesColumn(columns: readonly Attribute[], column: Attribute): boolean {
  return columns.some(({ id }) => id === column.id);
}

export function sameColumns(a: readonly Attribute[], b: readonly Attribute[]): boolean {
  return a.length === b.length && a.every((column, i) => column.id === b[i].id);
}
