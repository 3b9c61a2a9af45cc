/**
 * Reads CSV. Opening finds each file's layout, cuts its rows into parts and settles the types.
 * Reading then takes two steps for each batch: find the bounds of all cells, and convert the
 * wanted ones a column at a time, so that each loop deals with one type.
 */
import type { DataPlace } from '../../../planner/errors.js';
import type { CsvSpec } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import type { Batch } from '../../columns/column.js';
import { nullColumn } from '../../columns/validity.js';
import { TimeZone } from '../../values/time-zone.js';
import { FileSource } from '../file.js';
import type { FormatReader, InputFile, Opened, OpenRequest, ReadContext } from '../format.js';
import { type Converter, converterFor } from './convert.js';
import { type Layout, readHead } from './head.js';
import { type SurveyItem, surveyPart } from './infer.js';
import { NullMarkers } from './nulls.js';
import { type Part, readRuns, type RunLimits } from './records.js';
import {
  inferFields,
  namedByPosition,
  requireDeclaredColumns,
  requireFlatFields,
} from './schema.js';
import { splitBody } from './split.js';

export type Shared = Readonly<{ fields: readonly Field[]; nullValues?: readonly string[] }>;

type OpenFile = Readonly<{ layout: Layout; parts: readonly Part[]; rows: number }>;

const LOCATING: RunLimits = { batchRows: 4096, batchBytes: 1 << 16 };

export const reader: FormatReader<CsvSpec, Shared, Part> = {
  open,
  survey: (item, context) => surveyPart(item as SurveyItem, context),
  read,
  locate,
  originOf: (_, { layout }) => layout,
};

async function open(request: OpenRequest<CsvSpec>): Promise<Opened<Shared, Part>> {
  const declared = request.schema?.row.fields;
  if (declared) requireFlatFields(declared, 'Declare it as a string, and convert it afterwards.');

  const files: OpenFile[] = [];
  for (const file of request.files) {
    files.push(await openFile(file, request));
    await request.breathe();
  }
  const parts = files.flatMap((file) => file.parts);
  const layouts = files.map((file) => file.layout);
  const fields = declared ?? (await inferFields(request, layouts, parts));
  const rows = files.reduce((sum, file) => sum + file.rows, 0);
  return { fields, rows, shared: { fields, nullValues: request.spec.nullValues }, parts };
}

async function openFile(file: InputFile, request: OpenRequest<CsvSpec>): Promise<OpenFile> {
  const { spec, schema, settings } = request;
  const source = new FileSource(file.path);
  try {
    const head = readHead(source, file.bytes, spec);
    const byPosition = schema && spec.header === false && head.rows > 0;
    const layout = byPosition ? namedByPosition(head.layout, schema.row) : head.layout;
    if (layout.names.length === 0) return { layout, parts: [], rows: 0 };
    if (schema) requireDeclaredColumns(layout, schema.row);

    const breathe = (): Promise<void> => request.breathe();
    const spans = await splitBody(
      source,
      head.body,
      layout.delimiter,
      settings.chunkBytes,
      breathe,
    );
    return { layout, parts: spans.map((span) => ({ ...span, layout })), rows: head.rows };
  } finally {
    source.close();
  }
}

function* read(
  { fields, nullValues }: Shared,
  part: Part,
  positions: readonly number[],
  context: ReadContext,
): Generator<Batch> {
  const nulls = new NullMarkers(nullValues);
  const zone = TimeZone.named(context.settings.timeZone);
  const converters = positions.map((position) => {
    const field = fields[position];
    const cell = part.layout.names.indexOf(field.name);
    return cell < 0 ? absent(field) : converterFor(field, cell, nulls, zone);
  });

  const output = context.arena();
  for (const run of readRuns(part, context.settings, context.arena())) {
    output.reset();
    const columns = converters.map((converter) => converter.convert(run, output));
    yield { length: run.rows, columns };
  }
}

/** For a field that this file lacks. */
function absent({ type }: Field): Converter {
  return { convert: (run, allocator) => nullColumn(type, run.rows, allocator) };
}

function locate(_: Shared, part: Part, row: number): DataPlace {
  let passed = 0;
  for (const run of readRuns(part, LOCATING, HEAP)) {
    if (row < passed + run.rows) return run.placeOf(row - passed);
    passed += run.rows;
  }
  return { file: part.layout.path };
}
