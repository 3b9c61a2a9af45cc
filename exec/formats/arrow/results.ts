/** Arrow tables and record batches from the user, as batches of a dataset. */
import type { RecordBatch } from 'apache-arrow';
import { requireDistinctNames, suggest } from '../../../planner/analyzer/expressions/names.js';
import { AnalysisError } from '../../../planner/errors.js';
import { canConform } from '../../../planner/types/conformance.js';
import * as types from '../../../planner/types/data-type.js';
import { type Field, field, foreignIn, typeName } from '../../../planner/types/data-type.js';
import type { RowType } from '../../../planner/types/row-type.js';
import { type Allocator, type Arena, HEAP } from '../../columns/allocator.js';
import { type Batch, type Column, makeColumn } from '../../columns/column.js';
import { pieces } from '../../columns/slice.js';
import { nullColumn } from '../../columns/validity.js';
import { readWide } from '../../columns/wide.js';
import type { BatchImporter } from '../../functions/results.js';
import type { Settings } from '../../settings.js';
import { Misfit } from '../../values/builder.js';
import { describeValue } from '../../values/describe.js';
import { conform } from '../conform.js';
import { Fault, located } from '../fault.js';
import { fieldOf, refuseForeign } from '../fields.js';
import type { ArrowArray } from './array.js';
import { batchesIn } from './detect.js';
import { importArray } from './import.js';
import { libraryArray, libraryField } from './library.js';
import { Slicer } from './slices.js';

const HEAP_ARENA: Arena = { ...HEAP, reset: () => undefined };

/** For a function that may yield rows or batches. */
export const arrowResults: BatchImporter = (value, row, settings) => {
  const batches = batchesIn(value);
  return batches && importBatches(batches, row, settings, false);
};

/** For a source, which must give batches. It is stored, and a foreign column refused if scanned. */
export const requireArrow: BatchImporter = (value, row, settings) => {
  const batches = batchesIn(value);
  if (batches) return importBatches(batches, row, settings, true);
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
  const fields = batches[0].schema.fields.map(({ name, type }) => {
    const empty = nullColumn(libraryField(name, type).type, 0, HEAP);
    return field(name, withJsTypes(empty).type);
  });
  return { batches, rows, emptyRow: { form: 'object', fields } };
}

function* importBatches(
  batches: readonly RecordBatch[],
  row: RowType,
  settings: Settings,
  keepsForeign: boolean,
): Iterable<Batch> {
  const isDeclared = row.fields.at(0)?.type.kind !== 'live';
  for (const { schema, data, numRows } of batches) {
    if (numRows === 0) continue;
    const given = schema.fields.map(({ name, type }, i) =>
      libraryArray(libraryField(name, type), data.children[i]),
    );
    const fields = isDeclared ? row.fields : given.map((array) => fieldOf(array.field));
    const arrays = isDeclared ? declaredArrays(given, row) : given;
    if (!isDeclared) requireDistinctNames(fields);
    if (!keepsForeign) for (const each of fields) refuseForeign(each);

    const slicer = new Slicer(fields, settings, HEAP_ARENA);
    const slices = slicer.slices(0, numRows, (start, length, allocator) =>
      fields.map((each, i) => importField(arrays[i], each, start, length, allocator)),
    );
    for (const { length, columns } of slices) {
      const fitted = columns.map((column, i) => conform(column, fields[i], HEAP));
      const batch = { length, columns: isDeclared ? fitted : [asStruct(fitted, fields, length)] };
      yield* pieces(batch, settings);
    }
  }
}

function importField(
  array: ArrowArray | undefined,
  { name, type }: Field,
  start: number,
  length: number,
  allocator: Allocator,
): Column {
  if (array === undefined || foreignIn(type)) return nullColumn(type, length, allocator);
  try {
    return importArray(array, start, length, allocator);
  } catch (error) {
    const isDamage = error instanceof Fault && error.code === 'MALFORMED_FILE';
    throw located(isDamage ? new Fault('MALFORMED_DATA', error.message) : error, { column: name });
  }
}

/** Without a schema, the rows stand as one struct where live values would be. */
function asStruct(columns: readonly Column[], fields: readonly Field[], length: number): Column {
  return withJsTypes(makeColumn(types.structOf(fields), length, { children: columns }));
}

/** An int64 becomes a number in JS, unless one of its values needs a bigint. */
function withJsTypes(column: Column): Column {
  const { type, length, validity, values } = column;
  if (types.isNested(type)) {
    const children = column.children.map(withJsTypes);
    const fields = types
      .childFields(type)
      .map((child, i) => ({ ...child, type: children[i].type }));
    return { ...column, type: types.withChildFields(type, fields), children };
  }
  if (type.kind !== 'int64') return column;
  for (let row = 0; row < length; row++) {
    const isUnsafe = typeof readWide(values as Int32Array, row, 2) === 'bigint';
    if (isUnsafe && validity?.[row] !== 0) return column;
  }
  return { ...column, type: types.INT64 };
}

/** The array for each field of the row, if there is one. */
function declaredArrays(given: readonly ArrowArray[], row: RowType): (ArrowArray | undefined)[] {
  const names = given.map((array) => array.field.name);
  const unknown = names.find((name) => !row.fields.some((declared) => declared.name === name));
  if (row.closed && unknown !== undefined) {
    throw new Misfit(`The schema has no property ${JSON.stringify(unknown)}.`, unknown, undefined);
  }
  return row.fields.map(({ name, type, nullable }) => {
    const array = given.find((candidate) => candidate.field.name === name);
    if (array === undefined && nullable) return undefined;
    if (array === undefined) {
      const problem = `The batch has no column ${JSON.stringify(name)}${suggest(name, names)}`;
      throw new Misfit(problem, name, undefined);
    }
    refuseForeign(array.field);
    if (canConform(array.field.type, type)) return array;
    const problem = `Expected ${typeName(type)}, but got ${typeName(array.field.type)}.`;
    throw new Misfit(problem, name, undefined);
  });
}
