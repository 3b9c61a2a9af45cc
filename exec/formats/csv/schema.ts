/** Checks a declared schema against what CSV can hold, and against a file's columns. */
import { suggest } from '../../../planner/analyzer/expressions/names.js';
import { AnalysisError } from '../../../planner/errors.js';
import { type Field, typeName } from '../../../planner/types/data-type.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { storageOf } from '../../columns/column.js';
import { refuseForeign } from '../fields.js';
import type { Layout } from './layout.js';

/** `advice` ends the message. */
export function requireFlatFields(fields: readonly Field[], advice: string): void {
  for (const field of fields) {
    refuseForeign(field);
    const { name, type } = field;
    if (type.kind === 'string' || storageOf(type).kind === 'fixed') continue;
    const message = `CSV cannot hold column ${JSON.stringify(name)}, of type ${typeName(type)}.`;
    throw new AnalysisError('UNSUPPORTED_TYPE', `${message} ${advice}`);
  }
}

/** A file with no header takes the schema's names, by position. */
export function namedByPosition(layout: Layout, { fields }: RowType): Layout {
  // Blank lines alone are the rows of one null column.
  if (layout.names.length === 0 && fields.length === 1) {
    return { ...layout, names: [fields[0].name] };
  }
  return { ...layout, names: layout.names.map((name, cell) => fields[cell]?.name ?? name) };
}

/** A nullable field may be absent, and a column that the schema does not name is passed over. */
export function requireDeclaredColumns(
  path: string,
  { names, named }: Layout,
  { fields, closed }: RowType,
): void {
  const present = new Set(names);
  const absent = fields.filter(({ name }) => !present.has(name));
  // A file with none of the fields is the wrong file, or lacks its header.
  const missing = absent.find(({ nullable }) => !nullable || absent.length === fields.length);
  if (missing) {
    const message = `${path} has no column ${JSON.stringify(missing.name)}`;
    throw new AnalysisError('UNKNOWN_COLUMN', message + suggest(missing.name, names));
  }
  const declared = fields.map(({ name }) => name);
  const extra = closed ? names.slice(0, named).find((name) => !declared.includes(name)) : undefined;
  if (extra !== undefined) {
    const message = `The strict schema lacks column ${JSON.stringify(extra)} of ${path}`;
    throw new AnalysisError('UNKNOWN_COLUMN', message + suggest(extra, declared));
  }
}
