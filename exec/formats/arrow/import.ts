/** Arrow's arrays to columns, which share their buffers where the layouts agree. */
import {
  BINARY,
  childFields,
  type DataType,
  decimal,
  MAX_PRECISION,
  withChildFields,
} from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Buffers, type Column, makeColumn } from '../../columns/column.js';
import { nullColumn } from '../../columns/validity.js';
import { type ArrowArray, checkStretch, readBits, type Rows } from './array.js';
import { importBytes, offsetsOf } from './import-bytes.js';
import {
  importDates,
  importDecimals,
  importFloats,
  importIntegers,
  importTimestamps,
} from './import-fixed.js';
import { importIndices, importListViews, importRuns } from './import-indirect.js';
import { Id } from './type-ids.js';

/**
 * The array's type must not be foreign. Strings arrive as binary, and decimals with the most
 * digits, since Arrow checks neither: the result must go through `conform`.
 */
export function importArray(
  array: ArrowArray,
  start: number,
  length: number,
  allocator: Allocator,
): Column {
  checkStretch(start, start + length, array.length);
  const type = uncheckedType(array.field.type);
  // An array with no values need have no buffers, and no dictionary.
  if (length === 0 || type.kind === 'null') return nullColumn(type, length, allocator);
  const bits =
    array.validity && readBits(array.validity, array.firstBit + start, length, allocator);
  if (bits?.includes(1) === false) return nullColumn(type, length, allocator);
  const rows: Rows = { array, start, length, validity: bits?.includes(0) ? bits : null, allocator };
  if (array.dictionary) return importIndices(rows, array.dictionary());
  if (array.field.arrow.id === Id.runEndEncoded) return importRuns(rows, importArray);
  return makeColumn(type, length, { validity: rows.validity, ...buffersOf(rows) });
}

function uncheckedType(type: DataType): DataType {
  if (type.kind === 'string') return BINARY;
  if (type.kind === 'decimal') return decimal(MAX_PRECISION, type.scale);
  const children = childFields(type).map((child) => ({
    ...child,
    type: uncheckedType(child.type),
  }));
  return withChildFields(type, children);
}

function buffersOf(rows: Rows): Buffers {
  const { array, start, length, allocator } = rows;
  const { id } = array.field.arrow;
  switch (id) {
    case Id.bool:
      return { values: readBits(array.buffers[0], array.firstBit + start, length, allocator) };
    case Id.int:
      return { values: importIntegers(rows) };
    case Id.float:
      return { values: importFloats(rows) };
    case Id.decimal:
      return { values: importDecimals(rows) };
    case Id.date:
      return { values: importDates(rows) };
    case Id.timestamp:
      return { values: importTimestamps(rows) };
    case Id.struct:
      return { children: array.children.map((c) => importArray(c, start, length, allocator)) };
    case Id.list:
    case Id.largeList:
    case Id.fixedSizeList:
    case Id.map: {
      const { offsets, first } = offsetsOf(rows);
      const elements = importArray(array.children[0], first, offsets[length], allocator);
      return { offsets, children: id === Id.map ? elements.children : [elements] };
    }
    case Id.listView:
    case Id.largeListView:
      return importListViews(rows, importArray);
    default:
      return importBytes(rows);
  }
}
