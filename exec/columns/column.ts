/** The executor's data: Arrow's buffers, without Arrow's accessors. */
import type { DataType } from '../../planner/types/data-type.js';

export type Values = Int8Array | Uint8Array | Int16Array | Int32Array | Float32Array | Float64Array;

export interface ValuesConstructor<V extends Values = Values> {
  new (length: number): V;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): V;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Every column has this one shape, so that kernels stay monomorphic. It departs from Arrow only
 * in giving validity and booleans a byte for each row, which makes slicing and gathering plain.
 */
export interface Column {
  readonly type: DataType;
  readonly length: number;
  /** 0 marks a null, and whatever lies under a null is arbitrary. Absent when there is none. */
  readonly validity: Uint8Array | null;
  /** Fixed-width values, or the bytes of strings. Wide integers are little-endian 32-bit words. */
  readonly values: Values;
  /** Where each row starts in `values` or `children`, and where the last ends. Need not begin at 0. */
  readonly offsets: Int32Array;
  /** A struct's fields, a list's elements, or a map's keys and values. */
  readonly children: readonly Column[];
  /** The JS values of a `live` column. */
  readonly objects: readonly unknown[];
}

/** A batch from a stream is borrowed: its memory may be reused once the next one is pulled. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

/** The rows of a batch from `start` up to, but not including, `end`. */
export interface Range {
  readonly batch: Batch;
  readonly start: number;
  readonly end: number;
}

export type Buffers = Partial<Omit<Column, 'type' | 'length'>>;

const NO_VALUES = new Uint8Array(0);
const NO_OFFSETS = new Int32Array(0);
const NONE: readonly never[] = [];

export function makeColumn(type: DataType, length: number, buffers: Buffers): Column {
  return {
    type,
    length,
    validity: buffers.validity ?? null,
    values: buffers.values ?? NO_VALUES,
    offsets: buffers.offsets ?? NO_OFFSETS,
    children: buffers.children ?? NONE,
    objects: buffers.objects ?? NONE,
  };
}

export function whole(batch: Batch): Range {
  return { batch, start: 0, end: batch.length };
}

export function typesOf(batch: Batch): DataType[] {
  return batch.columns.map(({ type }) => type);
}

/** Which buffers a type uses. A `fixed` value takes `width` elements of `array`. */
export interface Storage {
  readonly kind: 'fixed' | 'bytes' | 'list' | 'struct' | 'objects';
  readonly array: ValuesConstructor;
  readonly width: number;
}

function fixed(array: ValuesConstructor, width: number = 1): Storage {
  return { kind: 'fixed', array, width };
}

function variable(kind: Storage['kind']): Storage {
  return { kind, array: Uint8Array, width: 0 };
}

const STORAGE: Record<DataType['kind'], Storage> = {
  null: fixed(Uint8Array),
  boolean: fixed(Uint8Array),
  int8: fixed(Int8Array),
  int16: fixed(Int16Array),
  int32: fixed(Int32Array),
  date: fixed(Int32Array),
  int64: fixed(Int32Array, 2),
  timestamp: fixed(Int32Array, 2),
  decimal: fixed(Int32Array, 4),
  float32: fixed(Float32Array),
  float64: fixed(Float64Array),
  string: variable('bytes'),
  binary: variable('bytes'),
  serialized: variable('bytes'),
  canonical: variable('bytes'),
  list: variable('list'),
  map: variable('list'),
  struct: variable('struct'),
  live: variable('objects'),
};

export function storageOf(type: DataType): Storage {
  return STORAGE[type.kind];
}
