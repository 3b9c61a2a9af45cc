import type { UserFunction } from '../logical/user-function.js';
import { type DataType, type Field, sameType } from '../types/data-type.js';
import type { Direction } from './syntax.js';

/** A column of a plan. The id is its identity: names may repeat, and positions move. */
export type Attribute = Field &
  Readonly<{
    kind: 'attribute';
    id: number;
    /** The alias of the dataset that it came from. */
    qualifier?: string;
    /** Its position among that dataset's columns. */
    place?: number;
  }>;

type Typed = Readonly<{ type: DataType; nullable: boolean }>;

/** `value` is in the form that it would have in a JS row. */
export type Literal = Typed & Readonly<{ kind: 'literal'; value: unknown }>;
/** Arguments already have the types that the function takes. A call of `udf` has a `fn`. */
export type Call = Typed &
  Readonly<{ kind: 'call'; name: string; args: readonly Expression[]; fn?: UserFunction }>;
/** A value that does not convert is an error, or null with `orNull`. */
export type Cast = Typed & Readonly<{ kind: 'cast'; operand: Expression; orNull: boolean }>;

export type Expression = Attribute | Literal | Call | Cast;

/** An expression, and the column that holds its result. */
export type Assignment = Readonly<{ to: Attribute; value: Expression }>;

export type SortKey = Direction & Readonly<{ column: Attribute }>;

let lastId = 0;

export function newColumn({ name, type, nullable }: Field): Attribute {
  return { kind: 'attribute', id: ++lastId, name, type, nullable };
}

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

/** Returns the same expression when no operand changes. */
export function mapOperands(
  expression: Expression,
  rewrite: (operand: Expression) => Expression,
): Expression {
  const before = operandsOf(expression);
  const after = before.map((operand) => rewrite(operand));
  if (after.every((operand, i) => operand === before[i])) return expression;
  return expression.kind === 'cast'
    ? { ...expression, operand: after[0] }
    : { ...(expression as Call), args: after };
}

/** Rewrites an expression over a projection's output as one over its input. */
export function inline(expression: Expression, assignments: readonly Assignment[]): Expression {
  if (expression.kind !== 'attribute')
    return mapOperands(expression, (e) => inline(e, assignments));
  return assignments.find(({ to }) => to.id === expression.id)?.value ?? expression;
}

export function usesOnly(expression: Expression, columns: readonly Attribute[]): boolean {
  return referencesOf(expression).every((column) => includesColumn(columns, column));
}

export function udfsOf(expression: Expression): UserFunction[] {
  const inner = operandsOf(expression).flatMap(udfsOf);
  return expression.kind === 'call' && expression.fn ? [...inner, expression.fn] : inner;
}

/** Whether two expressions are written alike. */
export function sameExpression(a: Expression, b: Expression): boolean {
  if (a.kind === 'attribute' || b.kind === 'attribute')
    return 'id' in a && 'id' in b && a.id === b.id;
  if (!sameType(a.type, b.type)) return false;
  if (a.kind === 'literal') return b.kind === 'literal' && sameValue(a.value, b.value);
  const sameStep =
    a.kind === 'cast'
      ? b.kind === 'cast' && a.orNull === b.orNull
      : b.kind === 'call' && a.name === b.name && a.fn === b.fn;
  return sameStep && sameExpressions(operandsOf(a), operandsOf(b));
}

function sameValue(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  const [left, right] = [a, b].map((value) =>
    value instanceof Map ? [...value] : Object.values(value),
  );
  return left.length === right.length && left.every((item, i) => sameValue(item, right[i]));
}

export function sameExpressions(a: readonly Expression[], b: readonly Expression[]): boolean {
  return a.length === b.length && a.every((expression, i) => sameExpression(expression, b[i]));
}

export function includesColumn(columns: readonly Attribute[], column: Attribute): boolean {
  return columns.some(({ id }) => id === column.id);
}

export function sameColumns(a: readonly Attribute[], b: readonly Attribute[]): boolean {
  return a.length === b.length && a.every((column, i) => column.id === b[i].id);
}
