/** Batches as Arrow IPC streams, in the types that Spark has. Both ends of every pipe use this. */
import { RecordBatchReader, RecordBatchStreamWriter, type RecordBatch } from 'apache-arrow';
import * as types from '../../planner/types/data-type.js';
import type { DataType, Field } from '../../planner/types/data-type.js';
import { HEAP } from '../columns/allocator.js';
import type { Batch, Column } from '../columns/column.js';
import { nullColumn } from '../columns/validity.js';
import { batchExporter } from '../formats/arrow/export.js';
import { importArray } from '../formats/arrow/import.js';
import { libraryArray, libraryField } from '../formats/arrow/library.js';
import { fieldOf } from '../formats/fields.js';
import { buildColumn } from '../values/builder.js';
import { valuesOf } from '../values/reader.js';

export function isJsValue({ kind }: DataType): boolean {
  return kind === 'live' || kind === 'serialized' || kind === 'canonical';
}

/** Spark holds JS values as serialized bytes, and nanoseconds as a count. All may be null. */
export function wireType(type: DataType): DataType {
  if (isJsValue(type)) return types.BINARY;
  if (type.kind === 'timestamp' && type.unit === 'ns') return types.BIGINT;
  const children = types.childFields(type).map((child, i) => {
    const isKey = type.kind === 'map' && i === 0;
    return types.field(child.name, wireType(child.type), !isKey);
  });
  return types.withChildFields(type, children);
}

/** With no batch, the stream has only the schema and no rows. */
export function batchEncoder(fields: readonly Field[]): (batch?: Batch) => Uint8Array {
  const wire = fields.map(({ name, type }) => types.field(name, wireType(type)));
  const exportBatch = batchExporter(wire);
  const empty = { length: 0, columns: wire.map(({ type }) => nullColumn(type, 0, HEAP)) };
  return ({ length, columns } = empty) => {
    const stored = columns.map((column, i) => storable(column, fields[i]));
    const batch = exportBatch({ length, columns: stored });
    return RecordBatchStreamWriter.writeAll([batch]).toUint8Array(true);
  };
}

/** A live column may carry any type, and Spark needs one for all its batches. */
export function storable(column: Column, { name, type }: Field): Column {
  if (type.kind !== 'live' || column.type.kind === 'serialized') return column;
  return buildColumn(types.field(name, types.SERIALIZED), valuesOf(column, name));
}

export function fieldsIn(bytes: Uint8Array): Field[] {
  const { schema } = recordBatchesIn(bytes)[0];
  return schema.fields.map(({ name, type }) => fieldOf(libraryField(name, type)));
}

function recordBatchesIn(bytes: Uint8Array): RecordBatch[] {
  return RecordBatchReader.from(bytes).readAll();
}

/** Takes the first columns, one for each field. They view the bytes, and none is empty. */
export function decodeBatches(bytes: Uint8Array, fields: readonly Field[]): Batch[] {
  const batches = recordBatchesIn(bytes).filter(({ numRows }) => numRows > 0);
  return batches.map(({ numRows, schema, data }) => ({
    length: numRows,
    columns: fields.map(({ name, type }, i) => {
      const given = libraryField(name, schema.fields[i].type);
      if (!fits(given.type, wireType(type)))
        throw new RangeError(
          `Spark gave ${types.typeName(given.type)} for ${types.typeName(type)}.`,
        );
      return retyped(importArray(libraryArray(given, data.children[i]), 0, numRows, HEAP), type);
    }),
  }));
}

function fits(given: DataType, expected: DataType): boolean {
  if (given.kind === 'null') return true;
  if (!types.isNested(expected)) return types.typeName(given) === types.typeName(expected);
  const children = types.childFields(given);
  return (
    given.kind === expected.kind &&
    types.childFields(expected).every(({ type }, i) => fits(children[i].type, type))
  );
}

/** Arrow's types say less than ours: nothing of tuples, for one, or of an integer's form in JS. */
function retyped(column: Column, type: DataType): Column {
  if (column.type.kind === 'null') return nullColumn(type, column.length, HEAP);
  const fields = types.childFields(type);
  const children = column.children.map((child, i) => retyped(child, fields[i].type));
  return { ...column, type: type.kind === 'live' ? types.SERIALIZED : type, children };
}
