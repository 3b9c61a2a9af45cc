import { z } from 'zod';
import { AnalysisError } from '../../planner/errors.js';
import type { DataType } from '../../planner/types/data-type.js';
import { parseType } from '../../planner/types/parse-type.js';
import { elementOf } from '../../planner/types/row-type.js';
import { optionsOf } from '../arguments.js';
import { Column, columnSyntax } from '../column/column.js';
import type { ColumnLike, Stored, ValueOfType } from '../column/typing.js';
import { userFunction } from '../portable.js';
import { declareSchema, type Schema, SchemaOption } from '../schema/declare.js';
import type { From } from './apply.js';

export interface UdfOptions<Returns extends string | Schema> {
  /** One of Spark's type names, such as `'int'`, or a zod schema with no refinements. */
  readonly returns: Returns;
}

type Returned<R> = (R extends Schema ? Stored<z.output<R>> : ValueOfType<R & string>) | null;

const Options = z.strictObject({ returns: z.union([z.string(), SchemaOption.unwrap()]) });

/** Makes a column function from a JS one, which may be portable. It is called for nulls too. */
export function udf<Args extends unknown[], const R extends string | Schema>(
  fn: (...args: Args) => Returned<R> | undefined,
  options: UdfOptions<R>,
): <const Cs extends { [I in keyof Args]: ColumnLike }>(
  ...columns: Cs
) => From<Returned<R>, Cs[number]> {
  const [user, type] = [
    userFunction(fn, 'udf'),
    typeOf(optionsOf(Options, options, 'udf').returns),
  ];
  return (...columns) =>
    new Column({
      kind: 'udf',
      fn: user,
      type,
      args: columns.map((c) => columnSyntax(c, user.name)),
    });
}

function typeOf(returns: string | Schema): DataType {
  if (typeof returns === 'string') return parseType(returns);
  const { row, check } = declareSchema(returns)!;
  if (!check) return elementOf(row).type;
  throw new AnalysisError(
    'UNSUPPORTED_SCHEMA',
    "A udf's type cannot have refinements. Check them with as(schema).",
  );
}
