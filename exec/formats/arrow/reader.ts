/** Arrow IPC as a source, in its file form and its stream form. */
import { DataError, type DataPlace } from '../../../planner/errors.js';
import type { ArrowSpec } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { pieces } from '../../columns/slice.js';
import { nullColumn } from '../../columns/validity.js';
import { conform, RowMisfit } from '../conform.js';
import { sizeUp } from '../files/cut.js';
import { located, within } from '../fault.js';
import { type Layout, Layouts, refuseForeign } from '../fields.js';
import { FileSource } from '../files/file.js';
import type { FormatReader, InputFile, Opened, OpenRequest, ReadContext } from '../format.js';
import type { ArrowArray } from './array.js';
import type { ArrowField } from './field.js';
import { importArray } from './import.js';
import { batchOf } from './ipc/batch.js';
import { Dictionaries, type Loaded } from './ipc/dictionaries.js';
import { requireMessage } from './ipc/messages.js';
import { type Span, type Survey, surveyFile } from './ipc/survey.js';
import { Slicer } from './slices.js';

type OpenFile = InputFile &
  Pick<Survey, 'isStream' | 'dictionaries'> &
  Readonly<{ layout: number }>;

interface Shared {
  readonly fields: readonly Field[];
  readonly isDeclared: boolean;
  readonly layouts: readonly Layout<ArrowField>[];
  readonly files: readonly OpenFile[];
}

type Part = Readonly<Span & { file: number }>;

/** A thread's next part is likely to need the dictionaries of its last. */
const lastLoaded = new WeakMap<Shared, WeakRef<Loaded>>();

export const reader: FormatReader<ArrowSpec, Shared, Part> = {
  open,
  read,
  locate,
  originOf: ({ layouts, files }, { file }) => ({
    path: files[file].path,
    names: layouts[files[file].layout].columns.map(({ name }) => name),
  }),
};

async function open(request: OpenRequest<ArrowSpec>): Promise<Opened<Shared, Part>> {
  const { spec, schema, settings } = request;
  // As bigints, values are checked against a declared z.int() like any other narrowing.
  const int64 = schema ? 'bigint' : spec.int64;
  const layouts = new Layouts<ArrowField>();
  const files: OpenFile[] = [];
  const parts: Part[] = [];
  for (const { path, bytes } of request.files) {
    await request.breathe();
    const source = new FileSource(path);
    try {
      const { columns, spans, ...rest } = await surveyFile({ source, bytes }, int64, request);
      const file = files.push({ path, bytes, layout: layouts.add(path, columns), ...rest }) - 1;
      for (const span of spans) parts.push({ ...span, file });
    } catch (error) {
      throw located(error, { file: path });
    } finally {
      source.close();
    }
  }

  const fields = layouts.fields(schema?.row);
  const sizes = parts.map(({ bytes }) => bytes);
  return {
    fields,
    rows: parts.reduce((sum, { rows }) => sum + rows, 0),
    parts,
    hasLargeParts: sizeUp(sizes, settings).hasLargeParts,
    shared: { fields, isDeclared: schema !== undefined, layouts: layouts.all, files },
  };
}

function* read(
  shared: Shared,
  part: Part,
  positions: readonly number[],
  context: ReadContext,
): Generator<Batch> {
  const { path } = shared.files[part.file];
  const source = new FileSource(path);
  try {
    yield* readPart(shared, part, positions, source, context);
  } catch (error) {
    throw located(error, { file: path });
  } finally {
    source.close();
  }
}

function* readPart(
  shared: Shared,
  part: Part,
  positions: readonly number[],
  source: FileSource,
  context: ReadContext,
): Generator<Batch> {
  const { path, bytes, layout, isStream, dictionaries: versions } = shared.files[part.file];
  const { columns: stored } = shared.layouts[layout];
  const wanted = positions.map((position) => shared.fields[position]);
  const indices = new Map(stored.map(({ name }, index) => [name, index]));
  const found = wanted.map(({ name }) => indices.get(name) ?? -1);
  for (const index of found) if (index >= 0) refuseForeign(stored[index], path);

  const loaded: Loaded = lastLoaded.get(shared)?.deref() ?? new Map();
  lastLoaded.set(shared, new WeakRef(loaded));
  const dictionaries = new Dictionaries({ source, bytes }, versions, isStream, loaded);
  const arena = context.arena();
  const slicer = new Slicer(wanted, context.settings, arena);
  let done = 0;
  for (const position of part.batches) {
    const message = requireMessage({ source, bytes }, position);
    const batch = batchOf(message, stored, source, (field) =>
      dictionaries.entries(field, position),
    );
    const first = done === 0 ? part.skipped : 0;
    const end = Math.min(batch.length, first + part.rows - done);
    const slices = slicer.slices(first, end, (start, length, allocator) =>
      wanted.map((field, i) =>
        within({ file: path, column: field.name }, () =>
          importOrNull(batch.arrays[found[i]], field, start, length, allocator),
        ),
      ),
    );
    for (const { length, columns } of slices) {
      const place = (row: number): DataPlace => locate(shared, part, done + row);
      const fitted = columns.map((column, i) => fit(column, wanted[i], arena, shared, place));
      yield* pieces({ length, columns: fitted }, context.settings);
      done += length;
    }
  }
}

function importOrNull(
  array: ArrowArray | undefined,
  { type }: Field,
  start: number,
  length: number,
  allocator: Allocator,
): Column {
  return array ? importArray(array, start, length, allocator) : nullColumn(type, length, allocator);
}

function fit(
  column: Column,
  field: Field,
  allocator: Allocator,
  { isDeclared }: Shared,
  placeOf: (row: number) => DataPlace,
): Column {
  try {
    return conform(column, field, allocator);
  } catch (error) {
    if (!(error instanceof RowMisfit)) throw error;
    const place = { ...placeOf(error.row), column: error.column, value: error.value };
    throw new DataError(isDeclared ? 'SCHEMA_MISMATCH' : 'MALFORMED_FILE', error.message, place);
  }
}

function locate({ files }: Shared, part: Part, row: number): DataPlace {
  return { file: files[part.file].path, row: part.firstRow + row + 1 };
}
