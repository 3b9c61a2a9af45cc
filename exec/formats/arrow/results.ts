/** Arrow tables and record batches from the user, as batches of a dataset. */
import type { RecordBatch } from 'apache-arrow';
import { requireDistinctNames, suggest } from '../../../planner/analyzer/names.js';
import { AnalysisError } from '../../../planner/errors.js';
import { canConform } from '../../../planner/types/conformance.js';
import { type Field, field, NULL, structOf, typeName } from '../../../planner/types/data-type.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { HEAP } from '../../columns/allocator.js';
import { type Batch, type Column, makeColumn } from '../../columns/column.js';
import { pieces } from '../../columns/slice.js';
import { nullColumn } from '../../columns/validity.js';
import type { BatchImporter } from '../../functions/results.js';
import type { Settings } from '../../settings.js';
import { Misfit } from '../../values/builder.js';
import { describeValue } from '../../values/describe.js';
import { conform } from '../conform.js';
import { batchesIn } from './detect.js';
import { importColumn } from './import.js';

/** For a function that may yield rows or batches. */
export const arrowResults: BatchImporter = (value, row, settings) => {
  const batches = batchesIn(value);
  return batches && importBatches(batches, row, settings);
};

/** For a source, which must give batches. */
export const requireArrow: BatchImporter = (value, row, settings) => {
  const imported = arrowResults(value, row, settings);
  if (imported) return imported;
  const message = `fromArrow takes a Table or record batches, but got ${describeValue(value)}.`;
  throw new AnalysisError('INVALID_ARGUMENT', message);
};

function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  return Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value);
}

export interface ArrowItems {
  readonly batches: Iterable<unknown> | AsyncIterable<unknown>;
  readonly rows?: number;
  /** The columns, when there is no row to infer them from. */
  readonly emptyRow?: RowType;
}

export function arrowItems(data: unknown): ArrowItems {
  const tables = Array.isArray(data) ? data : [data];
  if (!tables.every(batchesIn)) return { batches: isIterable(data) ? data : tables };
  const batches = tables.flatMap((table) => batchesIn(table)!);
  const rows = batches.reduce((sum, { numRows }) => sum + numRows, 0);
  if (rows > 0 || batches.length === 0) return { batches, rows };
  const { schema, data: struct } = batches[0];
  const fields = schema.fields.map(({ name }, i) =>
    field(name, importColumn(struct.children[i], name).type),
  );
  return { batches, rows, emptyRow: { form: 'object', fields } };
}

function* importBatches(
  batches: readonly RecordBatch[],
  row: RowType,
  settings: Settings,
): Iterable<Batch> {
  const { batchRows } = settings;
  for (const source of batches) {
    for (let start = 0; start < source.numRows; start += batchRows) {
      const batch = importRows(source, start, Math.min(batchRows, source.numRows - start), row);
      yield* pieces(batch, settings);
    }
  }
}

/** Without a schema, the rows stand as one struct where live values would be. */
function importRows(
  { schema, data }: RecordBatch,
  start: number,
  length: number,
  row: RowType,
): Batch {
  const names = schema.fields.map(({ name }) => name);
  const columnAt = (i: number): Column =>
    importColumn(data.children[i].slice(start, length), names[i]);
  if (row.fields.at(0)?.type.kind !== 'live') {
    const unknown = names.find((name) => !row.fields.some((declared) => declared.name === name));
    if (row.closed && unknown !== undefined) {
      throw new Misfit(
        `The schema has no property ${JSON.stringify(unknown)}.`,
        unknown,
        undefined,
      );
    }
    return {
      length,
      columns: row.fields.map((declared) => fit(declared, names, columnAt, length)),
    };
  }
  const children = names.map((_, i) => columnAt(i));
  const fields = children.map(({ type }, i) => field(names[i], type));
  requireDistinctNames(fields);
  return { length, columns: [makeColumn(structOf(fields), length, { children })] };
}

function fit(
  declared: Field,
  names: string[],
  columnAt: (i: number) => Column,
  length: number,
): Column {
  const { name, type, nullable } = declared;
  const position = names.indexOf(name);
  if (position < 0 && !nullable) {
    throw new Misfit(
      `The batch has no column ${JSON.stringify(name)}${suggest(name, names)}`,
      name,
      undefined,
    );
  }
  const column = position < 0 ? nullColumn(NULL, length, HEAP) : columnAt(position);
  if (canConform(column.type, type)) return conform(column, declared, HEAP);
  throw new Misfit(
    `Expected ${typeName(type)}, but got ${typeName(column.type)}.`,
    name,
    undefined,
  );
}
