import { childFields, type DataType } from '../../planner/types/data-type.js';
import type { Allocator } from './allocator.js';
import { type Column, makeColumn, storageOf } from './column.js';

export function isNull({ validity }: Column, row: number): boolean {
  return validity !== null && validity[row] === 0;
}

/** Valid where both are. */
export function bothValid(
  a: Uint8Array | null,
  b: Uint8Array | null,
  allocator: Allocator,
): Uint8Array | null {
  if (a === null || b === null) return a ?? b;
  const both = allocator.array(Uint8Array, a.length);
  for (let i = 0; i < both.length; i++) both[i] = a[i] & b[i];
  return both;
}

/** The column, made null wherever `validity` is 0. */
export function masked(column: Column, validity: Uint8Array | null, allocator: Allocator): Column {
  if (validity === null) return column;
  return { ...column, validity: bothValid(column.validity, validity, allocator) };
}

export function nullColumn(type: DataType, length: number, allocator: Allocator): Column {
  const { kind, array, width } = storageOf(type);
  const childLength = kind === 'struct' ? length : 0;
  const hasOffsets = kind === 'bytes' || kind === 'list';
  return makeColumn(type, length, {
    validity: allocator.array(Uint8Array, length).fill(0),
    values: allocator.array(array, length * width),
    offsets: hasOffsets ? allocator.array(Int32Array, length + 1).fill(0) : undefined,
    children: childFields(type).map((child) => nullColumn(child.type, childLength, allocator)),
    objects: kind === 'objects' ? new Array<unknown>(length).fill(null) : undefined,
  });
}
