/**
 * The data of apache-arrow as arrays. It goes by type ids and never by class, so it takes data
 * from any copy of the library, and does not load ours.
 */
import type { Data, DataType as LibraryType } from 'apache-arrow';
import type { Column } from '../../columns/column.js';
import { type ArrowArray, bytesInMemory } from './array.js';
import { importDictionary } from './dictionary.js';
import { type ArrowField, arrowField, type ArrowType } from './field.js';
import { Id } from './type-ids.js';

type Parameters = Omit<ArrowType, 'id'> & Readonly<{ byteWidth?: number; listSize?: number }>;
type DictionaryType = Readonly<{ id: number; indices: LibraryType; dictionary: LibraryType }>;

/** Stands for any typed array. */
type Elements = Int32Array;

/** Each batch names its own dictionary, which a stream may replace at any point. */
const dictionaries = new WeakMap<object, Column>();

/** All is nullable, as the library does not hold values to their fields. Any int64 is a bigint. */
export function libraryField(name: string, type: LibraryType): ArrowField {
  if ((type.typeId as number) === Id.dictionary) {
    const { id, indices, dictionary } = type as unknown as DictionaryType;
    return { ...libraryField(name, dictionary), dictionary: { id, index: typeOf(indices) } };
  }
  const children = (type.children ?? []).map((child) => libraryField(child.name, child.type));
  return arrowField({ name, nullable: true, arrow: typeOf(type), children }, { bigint: true });
}

function typeOf(type: LibraryType): ArrowType {
  const { bitWidth, isSigned, precision, scale, unit, byteWidth, listSize } = type as Parameters;
  const size = byteWidth ?? listSize;
  return { id: type.typeId, bitWidth, isSigned, precision, scale, unit, size };
}

/** A slice of the library's has moved all its buffers to its first row, except the bitmaps. */
export function libraryArray(field: ArrowField, data: Data): ArrowArray {
  const { length, valueOffsets, values, variadicBuffers = [], dictionary } = data;
  const [first, ...others] = [valueOffsets, values ?? new Uint8Array(0), ...variadicBuffers].filter(
    (buffer) => buffer !== undefined,
  );
  return {
    field,
    length,
    validity: data.nullCount > 0 && data.nullBitmap ? bytesInMemory(data.nullBitmap) : undefined,
    firstBit: data.offset,
    buffers: [data.nullCount > 0 ? padded(first, data) : first, ...others].map(bytesInMemory),
    children: data.children.map((child, i) => libraryArray(field.children[i], child)),
    dictionary: field.dictionary && (() => entriesOf(field, dictionary!)),
  };
}

/** The library lengthens a short column by adding nulls to its bitmap, and nothing to its values. */
function padded(buffer: Elements, { type, length, stride, valueOffsets }: Data): Elements {
  const needed = valueOffsets ? length + 1 : length * stride;
  // A builder leaves zeros after its last offset.
  const isShort = valueOffsets ? !buffer[length] : buffer.length < needed;
  if (!isShort || (type.typeId as number) === Id.bool) return buffer;
  const longer = new (buffer.constructor as new (length: number) => Elements)(needed);
  longer.set(buffer.subarray(0, needed));
  if (valueOffsets) for (let row = 1; row < needed; row++) longer[row] ||= longer[row - 1];
  return longer;
}

function entriesOf(field: ArrowField, vector: NonNullable<Data['dictionary']>): Column {
  const chunksOf = (plain: ArrowField): ArrowArray[] =>
    vector.data.map((chunk) => libraryArray(plain, chunk));
  const entries = dictionaries.get(vector) ?? importDictionary(field, chunksOf);
  dictionaries.set(vector, entries);
  return entries;
}
