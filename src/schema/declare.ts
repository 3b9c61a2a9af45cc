/** From a zod schema to what the planner takes: column types, and a check of the refinements. */
import { z } from 'zod';
import { describeValue } from '../../exec/values/describe.js';
import type { DeclaredSchema } from '../../planner/logical/query.js';
import type { RowCheck } from '../../planner/logical/user-function.js';
import { rowTypeOf } from '../../planner/types/row-type.js';
import { optionsOf } from '../arguments.js';
import { definitionOf, SchemaReader } from './columns.js';

/** A zod 4 schema. It gives the column types and the row type, and validates. */
export type Schema = z.core.$ZodType;

export const SchemaOption = z
  .custom<Schema>((value) => '_zod' in Object(value), 'Expected a zod 4 schema')
  .optional();
const OnlySchema = z.strictObject({ schema: SchemaOption });

export function declareSchema(schema: Schema | undefined): DeclaredSchema | undefined {
  if (schema === undefined) return undefined;
  const reader = new SchemaReader();
  const { type, nullable } = reader.field(schema, []);
  return {
    row: rowTypeOf(type, nullable),
    check: reader.hasRefinements ? checkOf(schema) : undefined,
  };
}

/** For methods whose only option is the schema. */
export function schemaIn(options: unknown, method: string): DeclaredSchema | undefined {
  return declareSchema(optionsOf(OnlySchema, options, method).schema);
}

function checkOf(schema: Schema): RowCheck {
  return (row) => {
    const result = z.safeParse(schema, asZodSeesIt(row, schema));
    if (result.success) return undefined;
    const [{ path, message }] = result.error.issues;
    const value = path.reduce((inner, step) => Object(inner)[step], row);
    const column = path.length > 0 ? path.map(String).join('.') : undefined;
    return { problem: `${message}. Got ${describeValue(value)}.`, column, value };
  };
}

/** A column has only null, so where the schema says `optional()` it must become `undefined`. */
function asZodSeesIt(value: unknown, schema: Schema): unknown {
  const definition = definitionOf(schema);
  if (value === null) {
    const isAbsent = schema._zod.optin === 'optional' && !z.safeParse(schema, null).success;
    return isAbsent ? undefined : null;
  }
  if ('innerType' in definition) return asZodSeesIt(value, definition.innerType);
  switch (definition.type) {
    case 'array':
      return (value as unknown[]).map((item) => asZodSeesIt(item, definition.element));
    case 'tuple':
      return (value as unknown[]).map((item, i) => asZodSeesIt(item, definition.items[i]));
    case 'map':
      return new Map(
        Array.from(value as Map<unknown, unknown>, ([key, item]) => [
          key,
          asZodSeesIt(item, definition.valueType),
        ]),
      );
    case 'object': {
      const entries = Object.entries(value as object).map(([name, item]) => [
        name,
        asZodSeesIt(item, definition.shape[name]),
      ]);
      return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
    }
    default:
      return value;
  }
}
