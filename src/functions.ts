/** `sortframe/functions`: what builds a column, besides the methods of `Column`. */
import { Column, operandSyntax, sqlSyntax } from './column/column.js';
import type { Scalar, ValueOfOperand } from './column/typing.js';

export * from './functions/collections.js';
export * from './functions/time.js';
export * from './functions/math.js';
export * from './functions/regexp.js';
export * from './functions/strings.js';

/** A constant. A whole number is an int, and any other a double. */
export function lit<V extends Scalar | readonly Scalar[]>(value: V): Column<ValueOfOperand<V>> {
  return new Column(operandSyntax(value));
}

/** A column written in SQL. It may end in an alias or, as an order column, in ASC or DESC. */
export function expr<V = unknown>(text: string): Column<V> {
  return new Column(sqlSyntax(text, 'expr'));
}

export * from './functions/aggregates.js';
export * from './functions/conditional.js';
export * from './functions/generators.js';
export * from './functions/udf.js';
export * from './functions/windows.js';
