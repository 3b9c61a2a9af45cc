/** Reads a zod schema's definition to find its column types. */
import type { z } from 'zod';
import { AnalysisError } from '../../planner/errors.js';
import * as types from '../../planner/types/data-type.js';
import { type DataType, type Field, field } from '../../planner/types/data-type.js';
import { declaredType } from './types.js';

type Definition = z.core.$ZodTypes['_zod']['def'];
type DefinitionOf<K extends Definition['type']> = Extract<Definition, { type: K }>;

export function definitionOf(schema: z.core.$ZodType): Definition {
  return (schema as z.core.$ZodTypes)._zod.def;
}

const MAX_DEPTH = 32;
const TRANSFORMS = new Set(['pipe', 'transform', 'default', 'prefault', 'catch']);
/** Formats that a column type enforces by itself. */
const FORMATS: Record<string, DataType> = {
  safeint: types.INT64,
  int32: types.INT32,
  int64: types.BIGINT,
  float32: { kind: 'float32', finite: true },
  float64: { kind: 'float64', finite: true },
};
const LEAVES: Partial<Record<Definition['type'], DataType>> = {
  boolean: types.BOOLEAN,
  number: FORMATS.float64,
  bigint: types.BIGINT,
  string: types.STRING,
  template_literal: types.STRING,
  date: types.TIMESTAMP,
};
const RESTRICTED = new Set(['enum', 'literal', 'union', 'template_literal']);

export class SchemaReader {
  /** Whether the schema refuses some values that its column types would take. */
  hasRefinements: boolean = false;

  field(schema: z.core.$ZodType, path: readonly string[]): Field {
    if (path.length > MAX_DEPTH) throw refuse(path.slice(0, 1), 'refers to itself');
    const definition = definitionOf(schema);
    const format = this.readChecks(definition, path);
    const named = (type: DataType, nullable: boolean = false): Field =>
      field(path.at(-1) ?? '', type, nullable);
    const inner = (child: z.core.$ZodType, name: string): Field =>
      this.field(child, [...path, name]);

    switch (definition.type) {
      case 'nullable':
      case 'optional':
        return { ...this.field(definition.innerType, path), nullable: true };
      case 'nonoptional':
        this.hasRefinements = true;
        return this.field(definition.innerType, path);
      case 'readonly':
        return this.field(definition.innerType, path);
      case 'null':
      case 'undefined':
        return named(types.NULL, true);
      case 'enum':
        return common(
          literalsOf(schema._zod.values!).map((type) => named(type)),
          path,
        );
      case 'literal':
        return common(
          literalsOf(definition.values).map((type) => named(type)),
          path,
        );
      case 'union':
        return common(
          definition.options.map((option) => this.field(option, path)),
          path,
        );
      case 'array':
        return named({ kind: 'list', element: inner(definition.element, 'element') });
      case 'map': {
        const value = inner(definition.valueType, 'value');
        return named(
          types.mapOf(inner(definition.keyType, 'key').type, value.type, value.nullable),
        );
      }
      case 'tuple':
        if (definition.rest) throw refuse(path, 'is a tuple with a rest');
        return named(types.tupleOf(definition.items.map((item, i) => inner(item, `_${i + 1}`))));
      case 'object': {
        const fields = Object.entries(definition.shape).map(([name, child]) => inner(child, name));
        return named({ kind: 'struct', fields, closed: isClosed(definition, path) });
      }
      case 'custom':
        return named(customType(definition, path));
      default: {
        const type = format ?? LEAVES[definition.type];
        if (type) return named(type);
        const hint = definition.type === 'record' ? '. Use z.map() or z.object()' : '';
        throw refuse(path, `is z.${definition.type}(), which has no column type${hint}`);
      }
    }
  }

  /** Returns the column type that a check such as `int()` chooses. */
  private readChecks(definition: Definition, path: readonly string[]): DataType | undefined {
    const own = 'format' in definition ? [definition] : [];
    const checks = [...own, ...(definition.checks ?? []).map((check) => check._zod.def)];
    const overwrites = checks.some((check) => 'check' in check && check.check === 'overwrite');
    if (
      TRANSFORMS.has(definition.type) ||
      overwrites ||
      ('coerce' in definition && definition.coerce)
    ) {
      throw refuse(path, 'changes values. Transforms, defaults and coercions belong in map()');
    }
    const formats = checks.map((check) => ('format' in check ? String(check.format) : ''));
    const isPlain = formats.length <= 1 && formats.every((format) => format in FORMATS);
    if (!isPlain || RESTRICTED.has(definition.type)) this.hasRefinements = true;
    if (formats.includes('uint32')) return types.INT64;
    return FORMATS[formats.find((format) => format in FORMATS) ?? ''];
  }
}

function refuse(path: readonly string[], problem: string): AnalysisError {
  const subject =
    path.length > 0 ? `The schema of ${JSON.stringify(path.join('.'))}` : 'The schema';
  return new AnalysisError('UNSUPPORTED_SCHEMA', `${subject} ${problem}.`);
}

function literalsOf(values: Iterable<unknown>): DataType[] {
  return Array.from(values, (value) => LEAVES[typeof value as 'string'] ?? types.NULL);
}

function common(options: readonly Field[], path: readonly string[]): Field {
  const present = options.filter(({ type }) => type.kind !== 'null');
  if (!present.every(({ type }) => types.sameType(type, present[0].type))) {
    throw refuse(path, 'allows values of different types, and a column has one');
  }
  const nullable = present.length < options.length || present.some((option) => option.nullable);
  return field(path.at(-1) ?? '', present.at(0)?.type ?? types.NULL, nullable);
}

function isClosed({ catchall }: DefinitionOf<'object'>, path: readonly string[]): boolean {
  if (catchall === undefined) return false;
  if (definitionOf(catchall).type === 'never') return true;
  throw refuse(path, 'keeps unknown properties, which have no column. Use z.object()');
}

function customType({ fn }: DefinitionOf<'custom'>, path: readonly string[]): DataType {
  const declared = declaredType(fn);
  if (declared) return declared;
  throw refuse(path, 'is a custom schema, which has no column type. For bytes use types.binary()');
}
