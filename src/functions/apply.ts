import { Column, columnSyntax, operandSyntax } from '../column/column.js';
import type { NullIn, UsesOf, ValueOf } from '../column/typing.js';

/** A column of `Result` computed from the columns `C`, and null where one of them is. */
export type Strict<Result, C> = Column<NullIn<Result, ValueOf<C>>, string, UsesOf<C>>;
/** A column of `Value` computed from the columns `C`. */
export type From<Value, C> = Column<Value, string, UsesOf<C>>;

/** Calls the planner's function `name`. A string among `columns` is a name, and later a literal. */
export function apply(
  name: string,
  columns: readonly unknown[],
  ...operands: unknown[]
): Column<never, never, never> {
  const args = [...columns.map((c) => columnSyntax(c, name)), ...operands.map(operandSyntax)];
  return new Column({ kind: 'call', name, args });
}
