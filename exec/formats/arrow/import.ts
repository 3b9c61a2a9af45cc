/**
 * Arrow data to columns, sharing its buffers where the layouts agree. It goes by type ids and never
 * by class, so it takes data from any copy of apache-arrow, and does not load ours.
 */
import type { Data, DataType as ArrowType } from 'apache-arrow';
import { DataError } from '../../../planner/errors.js';
import * as types from '../../../planner/types/data-type.js';
import { field } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import { type Buffers, type Column, makeColumn } from '../../columns/column.js';
import { stacked } from '../../columns/concat.js';
import { take } from '../../columns/take.js';
import { masked, nullColumn } from '../../columns/validity.js';
import { conform } from '../conform.js';
import { importBytes, offsetsOf } from './import-bytes.js';
import {
  importDate,
  importDecimal,
  importFloat,
  importInteger,
  importTimestamp,
} from './import-fixed.js';
import { Id } from './type-ids.js';

const dictionaries = new WeakMap<object, Column>();

/** `name` is for errors. */
export function importColumn(data: Data, name: string): Column {
  const { length } = data;
  const validity = data.nullCount > 0 ? unpackBits(data.nullBitmap, data.offset, length) : null;
  const column = (type: types.DataType, buffers: Buffers): Column =>
    makeColumn(type, length, { validity, ...buffers });
  const fixed = (imported: ReturnType<typeof importInteger>): Column =>
    imported ? column(imported.type, imported) : refuse(data.type, name);

  switch (data.typeId as number) {
    case Id.null:
      return nullColumn(types.NULL, length, HEAP);
    case Id.bool:
      return column(types.BOOLEAN, { values: unpackBits(data.values, data.offset, length) });
    case Id.int:
      return fixed(importInteger(data, validity));
    case Id.float:
      return fixed(importFloat(data));
    case Id.decimal:
      return fixed(importDecimal(data));
    case Id.date:
      return fixed(importDate(data));
    case Id.timestamp:
      return fixed(importTimestamp(data, validity, name));
    case Id.binary:
    case Id.largeBinary:
    case Id.binaryView:
    case Id.fixedSizeBinary:
      return column(types.BINARY, importBytes(data, validity));
    case Id.utf8:
    case Id.largeUtf8:
    case Id.utf8View:
      // Arrow does not check that its strings are UTF-8, and all our kernels rely on it.
      return conform(
        column(types.BINARY, importBytes(data, validity)),
        field(name, types.STRING),
        HEAP,
      );
    case Id.list:
    case Id.largeList:
    case Id.fixedSizeList:
    case Id.map:
      return masked(importList(data, name), validity, HEAP);
    case Id.struct: {
      const names = (data.type as ArrowType).children.map((child) => child.name);
      const children = data.children.map((child, i) =>
        importColumn(child.slice(0, length), names[i]),
      );
      const fields = children.map(({ type }, i) => field(names[i], type));
      return column(types.structOf(fields), { children });
    }
    case Id.dictionary:
      return importDictionary(data, validity, name);
    default:
      return refuse(data.type, name);
  }
}

function refuse(type: ArrowType, column: string): never {
  throw new DataError('UNSUPPORTED_TYPE', `The Arrow type ${type} is not supported.`, { column });
}

function unpackBits(bits: Uint8Array, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = (bits[(offset + i) >> 3] >> ((offset + i) & 7)) & 1;
  return bytes;
}

function importList(data: Data, name: string): Column {
  const { length } = data;
  const { offsets, start } = offsetsOf(data);
  const elements = importColumn(data.children[0].slice(start, offsets[length]), name);
  if (data.typeId !== Id.map) {
    return makeColumn(types.listOf(elements.type), length, { offsets, children: [elements] });
  }
  const { children } = elements;
  return makeColumn(types.mapOf(children[0].type, children[1].type), length, { offsets, children });
}

/** Each batch names its own dictionary, which a stream may replace at any point. */
function importDictionary(data: Data, validity: Uint8Array | null, name: string): Column {
  const vector = data.dictionary!;
  const entries = dictionaries.get(vector) ?? importChunks(vector.data, name);
  dictionaries.set(vector, entries);
  if (entries.length === 0) return nullColumn(entries.type, data.length, HEAP);
  const indices = Int32Array.from({ length: data.length }, (_, row) => {
    const index = validity?.[row] === 0 ? 0 : Number(data.values[row]);
    if (index >= 0 && index < entries.length) return index;
    const problem = `The index ${index} is outside its dictionary of ${entries.length} values.`;
    throw new DataError('MALFORMED_DATA', problem, { column: name });
  });
  return masked(take(entries, indices, HEAP), validity, HEAP);
}

function importChunks(chunks: readonly Data[], name: string): Column {
  if (chunks.length === 0) return nullColumn(types.NULL, 0, HEAP);
  const columns = chunks.map((chunk) => importColumn(chunk, name));
  const widest = columns.find(({ type }) => types.sameType(type, types.BIGINT));
  const joined = stacked(columns, HEAP);
  return widest ? { ...joined, type: types.BIGINT } : joined;
}
