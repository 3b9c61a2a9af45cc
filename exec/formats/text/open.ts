/** What opening CSV and opening JSON have in common. */
import { suggest } from '../../../planner/analyzer/expressions/names.js';
import { AnalysisError } from '../../../planner/errors.js';
import type { CsvSpec, JsonSpec, TextTableOptions } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import { spellingOf } from '../cells/spelling.js';
import type { OpenRequest } from '../format.js';
import type { Shared } from './rows.js';
import type { TextPart } from './run.js';

export function sharedOf(
  { spec, settings }: OpenRequest<TextTableOptions>,
  fields: readonly Field[],
): Shared {
  const skipsBadRows = (spec.onBadRow ?? 'error') !== 'error';
  return { fields, spelling: spellingOf(spec, settings.timeZone), skipsBadRows };
}

/** Even a small compressed file may hold a great deal. */
export function hasLargeParts(parts: readonly TextPart[], chunkBytes: number): boolean {
  return parts.some(
    ({ file, start, end }) =>
      file.codec !== undefined || Math.min(end, file.bytes) - start > 2 * chunkBytes,
  );
}

/** Puts the types that the option `columnTypes` gives in place of those inferred. */
export function withColumnTypes(
  fields: readonly Field[],
  { columnTypes = [], int64 }: CsvSpec | JsonSpec,
): Field[] {
  const names = fields.map(({ name }) => name);
  const unknown = columnTypes.find(({ name }) => !names.includes(name));
  if (unknown) {
    const message = `The option columnTypes names ${JSON.stringify(unknown.name)}, which no file has`;
    throw new AnalysisError('UNKNOWN_COLUMN', message + suggest(unknown.name, names));
  }
  return fields.map((field) => {
    const type = columnTypes.find(({ name }) => name === field.name)?.type;
    if (type === undefined) return field;
    return { ...field, type: type.kind === 'int64' && int64 ? { ...type, js: int64 } : type };
  });
}
