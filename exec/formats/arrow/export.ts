/** Batches to apache-arrow's record batches, in memory that the user owns. */
import * as arrow from 'apache-arrow';
import { type DataType, type Field, isNested } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { copyRows } from '../../columns/concat.js';
import { nullColumn } from '../../columns/validity.js';

export function batchExporter(fields: readonly Field[]): (batch: Batch) => arrow.RecordBatch {
  const schema = new arrow.Schema(fields.map((field) => exportField(field)));
  const type = new arrow.Struct(schema.fields);
  return (batch) => {
    const { length, columns } = copyRows(batch, HEAP);
    const children = columns.map((column, i) => exportColumn(column, schema.fields[i].type));
    return new arrow.RecordBatch(schema, arrow.makeData({ type, length, nullCount: 0, children }));
  };
}

export function tableOf(
  fields: readonly Field[],
  batches: readonly arrow.RecordBatch[],
): arrow.Table {
  if (batches.length > 0) return new arrow.Table(batches);
  const columns = fields.map(({ type }) => nullColumn(type, 0, HEAP));
  return new arrow.Table(batchExporter(fields)({ length: 0, columns }));
}

/** Gives the metadata for a field of some type, if it needs any. */
type Describe = (type: DataType) => Map<string, string> | undefined;

export function exportField({ name, type, nullable }: Field, describe?: Describe): arrow.Field {
  const isNullable = nullable || type.kind === 'null';
  return new arrow.Field(name, arrowType(type, describe), isNullable, describe?.(type));
}

function arrowType(type: DataType, describe?: Describe): arrow.DataType {
  const arrowField = (child: Field): arrow.Field => exportField(child, describe);
  switch (type.kind) {
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'timestamp':
      return type.unit === 'us'
        ? new arrow.TimestampMicrosecond('UTC')
        : new arrow.TimestampNanosecond('UTC');
    case 'list':
      return new arrow.List(arrowField(type.element));
    case 'map': {
      const entries = new arrow.Struct([type.key, type.value].map(arrowField));
      return new arrow.Map_(new arrow.Field('entries', entries, false));
    }
    case 'struct':
      return new arrow.Struct(type.fields.map(arrowField));
    default:
      return new PLAIN_TYPES[type.kind]();
  }
}

const PLAIN_TYPES: Record<string, new () => arrow.DataType> = {
  null: arrow.Null,
  boolean: arrow.Bool,
  int8: arrow.Int8,
  int16: arrow.Int16,
  int32: arrow.Int32,
  int64: arrow.Int64,
  float32: arrow.Float32,
  float64: arrow.Float64,
  string: arrow.Utf8,
  binary: arrow.Binary,
  date: arrow.DateDay,
};

/** The column's buffers become Arrow's. Each must be the whole of its memory. */
function exportColumn(column: Column, type: arrow.DataType): arrow.Data {
  const { length, validity, offsets } = column;
  const { kind } = column.type;
  if (kind === 'null') return arrow.makeData({ type: type as arrow.Null, length });
  const nullCount = countNulls(validity);
  const data = isNested(column.type) ? undefined : exportValues(column, type);
  const bitmap = validity && nullCount > 0 ? packBits(validity) : new Uint8Array(0);
  const buffers = [offsets.length > 0 ? offsets : undefined, data, bitmap];
  return new arrow.Data(type, 0, length, nullCount, buffers as never, exportChildren(column, type));
}

function exportValues({ type: own, values }: Column, type: arrow.DataType): unknown {
  return own.kind === 'boolean'
    ? packBits(values as Uint8Array)
    : new type.ArrayType(values.buffer);
}

function exportChildren({ type: own, children }: Column, type: arrow.DataType): arrow.Data[] {
  if (own.kind !== 'map')
    return children.map((child, i) => exportColumn(child, type.children[i].type));
  const entries = type.children[0].type as arrow.Struct;
  const pair = children.map((child, i) => exportColumn(child, entries.children[i].type));
  return [arrow.makeData({ type: entries, length: pair[0].length, nullCount: 0, children: pair })];
}

export function countNulls(validity: Uint8Array | null): number {
  if (validity === null) return 0;
  let count = validity.length;
  for (let row = 0; row < validity.length; row++) count -= validity[row];
  return count;
}

export function packBits(bytes: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 64) * 8);
  for (let i = 0; i < bytes.length; i++) bits[i >> 3] |= (bytes[i] & 1) << (i & 7);
  return bits;
}
