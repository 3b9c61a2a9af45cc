/**
 * Reads JSON. Opening cuts each file into parts and settles the types. Reading then scans a batch
 * of records onto a tape, and converts the wanted values a column at a time. No JS object is made.
 */
import type { JsonSpec } from '../../../planner/logical/query.js';
import { partsOfFiles, USUAL_COMPRESSION } from '../files/cut.js';
import type { FormatReader, Opened, OpenRequest } from '../format.js';
import { encodingGuess } from '../text/inspect.js';
import { hasLargeParts, sharedOf } from '../text/open.js';
import { type Check, type Shared, TextRows } from '../text/rows.js';
import { settleColumns } from './columns.js';
import { recordConverter } from './convert.js';
import { openFile } from './open-file.js';
import { type Part, readRuns, type Run } from './records.js';
import { type SurveyItem, surveyPart } from './survey.js';

const USUAL_MEMBER_BYTES = 20;

const textRows = new TextRows<Part, Run>({
  runs: readRuns,
  converter: ({ reading }, fields, spelling) => recordConverter(fields, spelling, reading!),
});

export const reader: FormatReader<JsonSpec, Shared, Part> = {
  open,
  survey: (item: SurveyItem | Check<Part>, context) =>
    'check' in item ? textRows.hasBadRow(item, context) : surveyPart(item, context),
  read: (shared, part, positions, context) => textRows.read(shared, part, positions, context),
  locate: (shared, part, row) => textRows.locate(shared, part, row),
  originOf: (_, { file, names }) => ({ path: file.path, names }),
};

async function open(request: OpenRequest<JsonSpec>): Promise<Opened<Shared, Part>> {
  const cut = await partsOfFiles(request, (file) => openFile(file, request));
  const { fields, parts, guesses } = await settleColumns(request, cut);
  const shared = sharedOf(request, fields);
  await textRows.report(request, shared, parts);
  const files = parts.filter(({ isFirst }) => isFirst).map(({ file }) => file);
  const bytes = files.reduce(
    (sum, file) => sum + file.bytes * (file.codec ? USUAL_COMPRESSION : 1),
    0,
  );
  return {
    fields,
    rows: Math.ceil(bytes / (Math.max(fields.length, 1) * USUAL_MEMBER_BYTES)),
    shared,
    parts,
    guesses: [...files.map(encodingGuess), ...guesses],
    hasLargeParts: hasLargeParts(parts, request.settings.chunkBytes),
  };
}
