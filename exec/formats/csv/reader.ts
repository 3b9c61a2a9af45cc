/**
 * Reads CSV. Opening finds each file's layout, cuts its rows into parts and settles the types.
 * Reading then takes two steps for each batch: find the bounds of all cells, and convert the
 * wanted ones a column at a time, so that each loop deals with one type.
 */
import type { CsvSpec } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import { nullColumn } from '../../columns/validity.js';
import { type CellConverter, FixedConverter } from '../cells/convert.js';
import type { Spelling } from '../cells/spelling.js';
import type { FormatReader, Opened, OpenRequest } from '../format.js';
import { hasLargeParts, sharedOf } from '../text/open.js';
import { type Check, type Shared, TextRows } from '../text/rows.js';
import { settleColumns } from './detect/columns.js';
import type { Layout, Part } from './layout.js';
import { type OpenFile, openFile } from './open-file.js';
import { readRuns, type Run } from './records.js';
import { requireFlatFields } from './schema.js';
import { StringConverter } from './strings.js';
import { type SurveyItem, surveyPart } from './detect/survey.js';

const textRows = new TextRows<Part, Run>({
  runs: readRuns,
  converter({ layout }, fields, spelling) {
    const cells = new Map(layout.names.map((name, cell) => [name, cell]));
    const converters = fields.map((field) =>
      converterFor(field, cells.get(field.name), layout, spelling),
    );
    return (run, allocator) => converters.map((converter) => converter.convert(run, allocator));
  },
});

export const reader: FormatReader<CsvSpec, Shared, Part> = {
  open,
  survey: (item: SurveyItem | Check<Part>, context) =>
    'check' in item ? textRows.hasBadRow(item, context) : surveyPart(item, context),
  read: (shared, part, positions, context) => textRows.read(shared, part, positions, context),
  locate: (shared, part, row) => textRows.locate(shared, part, row),
  originOf: (_, { file, layout }) => ({ path: file.path, names: layout.names }),
};

async function open(request: OpenRequest<CsvSpec>): Promise<Opened<Shared, Part>> {
  const declared = request.schema?.row.fields ?? request.spec.columnTypes ?? [];
  requireFlatFields(declared, 'Declare it as a string, and convert it afterwards.');

  const files: OpenFile[] = [];
  for (const file of request.files) {
    files.push(await openFile(file, request));
    await request.breathe();
  }
  const { fields, parts, guesses } = await settleColumns(request, files);
  const shared = sharedOf(request, fields);
  await textRows.report(request, shared, parts);
  const rows = files.reduce((sum, file) => sum + file.rows, 0);
  return {
    fields,
    rows,
    shared,
    parts,
    guesses,
    hasLargeParts: hasLargeParts(parts, request.settings.chunkBytes),
  };
}

/** There is no `cell` for a field that this file lacks. */
function converterFor(
  field: Field,
  cell: number | undefined,
  layout: Layout,
  spelling: Spelling,
): Pick<CellConverter, 'convert'> {
  if (cell === undefined)
    return { convert: ({ rows }, allocator) => nullColumn(field.type, rows, allocator) };
  const target = { field, cell, spelling, notation: layout.notations?.[cell] ?? {} };
  return field.type.kind === 'string'
    ? new StringConverter(target, layout.trims)
    : new FixedConverter(target, false);
}
