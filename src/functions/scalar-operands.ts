/** Arguments that are either a column or a plain value. */
import { Column, operandSyntax } from '../column/column.js';
import type { AnyColumn, ColumnLike, ValueOfOperand } from '../column/typing.js';

/** A string here is a literal. */
export type TextOperand = AnyColumn | string;
export type BytesOperand = TextOperand | Uint8Array;
export type IntOperand = AnyColumn | number;
/** A string here is a column's name. */
export type ColumnOrNumber = ColumnLike | number | bigint;

/** The column that an operand stands for. */
export type Given<O> = O extends AnyColumn ? O : Column<ValueOfOperand<O>>;
/** As `Given`, where a string is a column's name. */
export type Named<A> = A extends string ? A : Given<A>;

export function given(operand: unknown): AnyColumn {
  return new Column(operandSyntax(operand));
}

export function named(argument: unknown): ColumnLike {
  return typeof argument === 'string' ? argument : given(argument);
}

/** An optional last operand, to be spread into a call. */
export function optional(operand: unknown): unknown[] {
  return operand === undefined ? [] : [operand];
}
