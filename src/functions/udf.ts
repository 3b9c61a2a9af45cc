import type { z } from 'zod';
import { Column, columnSyntax } from '../column/column.js';
import type { ColumnLike, Stored, ValueOfType } from '../column/typing.js';
import type { Schema } from '../schema/declare.js';
import type { From } from './apply.js';
import { scalarFunction } from './scalar-function.js';

/** What `udf` and `registerFunction` take. */
export interface UdfOptions<Returns extends string | Schema> {
  /** One of Spark's type names, such as `'int'`, or a zod schema with no refinements. */
  readonly returns: Returns;
}

type Returned<R> = (R extends Schema ? Stored<z.output<R>> : ValueOfType<R & string>) | null;

/** Makes a column function from a JS one, which may be portable. It is called for nulls too. */
export function udf<Args extends unknown[], const R extends string | Schema>(
  fn: (...args: Args) => Returned<R> | undefined,
  options: UdfOptions<R>,
): <const Cs extends { [I in keyof Args]: ColumnLike }>(
  ...columns: Cs
) => From<Returned<R>, Cs[number]> {
  const { fn: user, type } = scalarFunction(fn, options, 'udf');
  return (...columns) =>
    new Column({
      kind: 'udf',
      fn: user,
      type,
      args: columns.map((c) => columnSyntax(c, user.name)),
    });
}
