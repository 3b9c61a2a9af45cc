/** Settles the fields of a set of files, whose columns are matched by name. */
import { suggest } from '../../../planner/analyzer/names.js';
import { AnalysisError, DataError } from '../../../planner/errors.js';
import type { CsvSpec } from '../../../planner/logical/query.js';
import { type Field, field, typeName } from '../../../planner/types/data-type.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { storageOf } from '../../columns/column.js';
import type { OpenRequest } from '../format.js';
import type { Layout } from './head.js';
import {
  type Evidence,
  hasDecimalComma,
  hasDecimalPoint,
  type SurveyItem,
  typeFor,
} from './infer.js';
import type { Part } from './records.js';
import { SEMICOLON } from './syntax.js';

/** Every column of any file, in the order in which they first appear. */
export async function inferFields(
  request: OpenRequest<CsvSpec>,
  layouts: readonly Layout[],
  parts: readonly Part[],
): Promise<Field[]> {
  const { inferTypes, nullValues, int64 } = request.spec;
  const seen = new Map<string, Evidence>();
  for (const { names } of layouts) for (const name of names) seen.set(name, 0);

  if (inferTypes !== false && parts.length > 0) {
    const items = parts.map((part): SurveyItem => ({ part, nullValues }));
    const surveys = await request.survey<Evidence[]>(items);
    for (const [i, { layout }] of parts.entries()) {
      layout.names.forEach((name, cell) => seen.set(name, seen.get(name)! | surveys[i][cell]));
    }
  }
  const withSemicolons = layouts.find(({ delimiter }) => delimiter === SEMICOLON);
  if (withSemicolons) requireOneDecimalMark(withSemicolons, seen);
  return Array.from(seen, ([name, evidence]) => field(name, typeFor(evidence, int64)));
}

/** Where 1,5 is a fraction, 12.000 is twelve thousand, and to read it as 12 would be wrong. */
function requireOneDecimalMark({ path, names }: Layout, seen: ReadonlyMap<string, Evidence>): void {
  const withComma = names.find((name) => hasDecimalComma(seen.get(name)!));
  const column = names.find((name) => hasDecimalPoint(seen.get(name)!));
  if (withComma === undefined || column === undefined) return;
  const problem =
    `Column ${JSON.stringify(withComma)} has decimal commas, so the points in this one may mark ` +
    'thousands. Declare a schema, or set the option inferTypes to false.';
  throw new DataError('AMBIGUOUS_FILE', problem, { file: path, column });
}

/** `advice` ends the message. */
export function requireFlatFields(fields: readonly Field[], advice: string): void {
  for (const { name, type } of fields) {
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
export function requireDeclaredColumns({ path, names }: Layout, { fields, closed }: RowType): void {
  const present = new Set(names);
  const absent = fields.filter(({ name }) => !present.has(name));
  // A file with none of the fields is the wrong file, or lacks its header.
  const missing = absent.find(({ nullable }) => !nullable || absent.length === fields.length);
  if (missing) {
    const message = `${path} has no column ${JSON.stringify(missing.name)}`;
    throw new AnalysisError('UNKNOWN_COLUMN', message + suggest(missing.name, names));
  }
  const declared = fields.map(({ name }) => name);
  const extra = closed ? names.find((name) => !declared.includes(name)) : undefined;
  if (extra !== undefined) {
    const message = `The strict schema lacks column ${JSON.stringify(extra)} of ${path}`;
    throw new AnalysisError('UNKNOWN_COLUMN', message + suggest(extra, declared));
  }
}
