/** The fields of a scan of files that carry their own: a declared row, or one that fits them all. */
import { suggest } from '../../planner/analyzer/expressions/names.js';
import { AnalysisError, DataError } from '../../planner/errors.js';
import { asDecimal, widerType } from '../../planner/types/coercion.js';
import { canConform } from '../../planner/types/conformance.js';
import {
  childFields,
  type DataType,
  type Field,
  field,
  foreignIn,
  isFloat,
  isInteger,
  isNested,
  isNumeric,
  typeName,
  withChildFields,
} from '../../planner/types/data-type.js';
import type { RowType } from '../../planner/types/row-type.js';

/** A schema, and the first file that has it. */
export interface Layout<Column extends Field = Field> {
  readonly path: string;
  readonly columns: readonly Column[];
}

/** Each distinct schema once, as thousands of files usually have just one. */
export class Layouts<Column extends Field> {
  readonly all: Layout<Column>[] = [];
  private readonly indices: Map<string, number> = new Map();

  /** Returns its index. The columns are plain data. */
  add(path: string, columns: readonly Column[]): number {
    const key = JSON.stringify(columns);
    const index = this.indices.get(key) ?? this.all.push({ path, columns }) - 1;
    this.indices.set(key, index);
    return index;
  }

  fields(declared: RowType | undefined): readonly Field[] {
    if (declared === undefined) return commonFields(this.all);
    for (const layout of this.all) checkDeclared(layout, declared);
    return declared.fields;
  }
}

export function fieldOf({ name, type, nullable }: Field): Field {
  return field(name, type, nullable);
}

/** A name that comes again gets a suffix, as in `a_1`. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const suffixes = new Map<string, number>();
  return names.map((given) => {
    let name = given;
    let suffix = suffixes.get(given);
    while (suffix !== undefined && taken.has(name)) name = `${given}_${++suffix}`;
    suffixes.set(given, suffix ?? 0);
    taken.add(name);
    return name;
  });
}

/** For a column that a query uses. */
export function refuseForeign({ name: column, type }: Field, file?: string): void {
  const name = foreignIn(type);
  if (name === undefined) return;
  const problem = `The type ${name} is not supported. Leave the column out.`;
  throw new DataError(
    'UNSUPPORTED_TYPE',
    problem,
    file === undefined ? { column } : { file, column },
  );
}

function checkDeclared({ path: file, columns }: Layout, row: RowType): void {
  const unclaimed = new Map(columns.map((column) => [column.name, column]));
  for (const { name, type, nullable } of row.fields) {
    const found = unclaimed.get(name);
    unclaimed.delete(name);
    if (found === undefined && !nullable) {
      const known = columns.map((column) => column.name);
      const message = `${file} has no column ${JSON.stringify(name)}${suggest(name, known)}`;
      throw new AnalysisError('UNKNOWN_COLUMN', message);
    }
    if (found !== undefined && !foreignIn(found.type) && !canConform(found.type, type)) {
      const problem = `The schema says ${typeName(type)}, but the file has ${typeName(found.type)}.`;
      throw new DataError('SCHEMA_MISMATCH', problem, { file, column: name });
    }
  }
  if (row.closed && unclaimed.size > 0) {
    const [column] = unclaimed.keys();
    throw new DataError('SCHEMA_MISMATCH', 'The strict schema lacks a column.', { file, column });
  }
}

/** Every column of any file, in the order of first appearance. */
function commonFields([first, ...others]: readonly Layout[]): Field[] {
  let fields = first.columns.map(fieldOf);
  for (const { path: file, columns } of others) {
    fields = mergeByName(fields, columns.map(fieldOf), (known, found) => {
      const problem =
        `The file has ${typeName(found.type)} where earlier files have ${typeName(known.type)}. ` +
        'Declare a schema that fits both, or read them apart.';
      throw new DataError('SCHEMA_MISMATCH', problem, { file, column: found.name });
    });
  }
  return fields;
}

type Clash = (known: Field, found: Field) => never;

function mergeByName(known: readonly Field[], found: readonly Field[], clash: Clash): Field[] {
  const unmatched = new Map(found.map((child) => [child.name, child]));
  const merged = known.map((child) => {
    const other = unmatched.get(child.name);
    unmatched.delete(child.name);
    return other ? mergeField(child, other, () => clash(child, other)) : optional(child);
  });
  return [...merged, ...Array.from(unmatched.values(), optional)];
}

function optional({ name, type }: Field): Field {
  return field(name, type, true);
}

function mergeField(a: Field, b: Field, clash: () => never): Field {
  return field(a.name, mergeType(a.type, b.type, clash), a.nullable || b.nullable);
}

function mergeType(a: DataType, b: DataType, clash: () => never): DataType {
  if (a.kind === 'struct' && b.kind === 'struct') {
    const fields = mergeByName(a.fields, b.fields, clash);
    return a.tuple && b.tuple ? { ...a, fields } : { kind: 'struct', fields };
  }
  if (isNested(a) && a.kind === b.kind) {
    const others = childFields(b);
    const children = childFields(a).map((child, i) => mergeField(child, others[i], clash));
    return withChildFields(a, children);
  }
  const wider = widerType(a, b);
  return wider !== undefined && holdsAll(wider, a) && holdsAll(wider, b) ? wider : clash();
}

/** Widening for arithmetic may round, which reading must not. */
function holdsAll(wider: DataType, type: DataType): boolean {
  if (!isNumeric(type) || isInteger(wider)) return true;
  if (isFloat(wider)) return type.kind !== 'int64' && type.kind !== 'decimal';
  return asDecimal(wider).scale >= asDecimal(type).scale;
}
