/** Arguments that may be constants, in the places where `apply` takes columns. */
import { Column, operandSyntax } from '../column/column.js';
import type { AnyColumn, ColumnLike } from '../column/typing.js';

/** A column, its name, or a constant number. */
export type NumberLike = ColumnLike | number | bigint;
/** A constant string, or a column of strings. */
export type TextLike = AnyColumn | string;

/** The columns and names among arguments that are `NumberLike`. */
export type Named<N> = Extract<N, ColumnLike>;
/** The columns among operands, where a string is a constant. */
export type Given<O> = Extract<O, AnyColumn>;

export function asOperand(value: unknown): AnyColumn {
  return new Column(operandSyntax(value));
}

export function asNumber(value: unknown): unknown {
  return typeof value === 'string' ? value : asOperand(value);
}

/** An optional last operand, to spread. */
export function optional(value: unknown): unknown[] {
  return value === undefined ? [] : [value];
}
