/** Checks a user's scalar function and its type, for `udf` and `registerFunction`. */
import { z } from 'zod';
import { AnalysisError } from '../../planner/errors.js';
import type { ScalarFunction } from '../../planner/logical/sql.js';
import type { DataType } from '../../planner/types/data-type.js';
import { parseType } from '../../planner/types/parse-type.js';
import { elementOf } from '../../planner/types/row-type.js';
import { optionsOf } from '../arguments.js';
import { userFunction } from '../portable.js';
import { declareSchema, type Schema, SchemaOption } from '../schema/declare.js';

const Options = z.strictObject({ returns: z.union([z.string(), SchemaOption.unwrap()]) });

export function scalarFunction(fn: unknown, options: unknown, method: string): ScalarFunction {
  return {
    fn: userFunction(fn, method),
    type: typeOf(optionsOf(Options, options, method).returns),
  };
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
