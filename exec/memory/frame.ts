/**
 * A frame is a batch laid out in one stretch of bytes, the same in memory and on disk. It starts
 * with 32-bit words: a checksum that is set only on disk, the rows, then for each column, parents
 * first, its length, the positions of its validity, offsets and values (0 for none), and the length
 * of its values.
 */
import { crc32 } from 'node:zlib';
import { childFields, type DataType } from '../../planner/types/data-type.js';
import { aligned, Region } from '../columns/allocator.js';
import {
  type Batch,
  type Column,
  makeColumn,
  type Range,
  storageOf,
  type Values,
  type ValuesConstructor,
} from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { totalBytes } from '../columns/slice.js';

const WORDS_PER_COLUMN = 5;
/** A column's share of the header, its last offset, and the padding of its three buffers. */
const OVERHEAD_PER_COLUMN = WORDS_PER_COLUMN * 4 + 4 + 3 * 8;

function countColumns(columns: readonly Column[]): number {
  let count = columns.length;
  for (const { children } of columns) count += countColumns(children);
  return count;
}

/** No less than the size of the frame that holds these rows. */
export function frameBound(ranges: readonly Range[]): number {
  const overhead = 16 + countColumns(ranges[0].batch.columns) * OVERHEAD_PER_COLUMN;
  return aligned(overhead + totalBytes(ranges));
}

/** Writes the rows at the start of `target`, and returns the size of the frame. */
export function writeFrame(ranges: readonly Range[], target: Uint8Array): number {
  const region = new Region(target);
  const words = 2 + countColumns(ranges[0].batch.columns) * WORDS_PER_COLUMN;
  const header = region.array(Int32Array, words);
  const { length, columns } = concatRows(ranges, region);

  let at = 1;
  const positionOf = (buffer: Values | null): number =>
    buffer === null || buffer.length === 0 ? 0 : buffer.byteOffset - target.byteOffset;
  const describe = ({ length, validity, offsets, values, children }: Column): void => {
    header[at++] = length;
    header[at++] = positionOf(validity);
    header[at++] = positionOf(offsets);
    header[at++] = positionOf(values);
    header[at++] = values.length;
    children.forEach(describe);
  };
  header[at++] = length;
  columns.forEach(describe);
  return region.used;
}

/** The batch views the frame's bytes. */
export function readFrame(frame: Uint8Array, types: readonly DataType[]): Batch {
  const header = new Int32Array(frame.buffer, frame.byteOffset, frame.length / 4);
  let at = 2;
  const view = <V extends Values>(
    kind: ValuesConstructor<V>,
    position: number,
    length: number,
  ): V | undefined =>
    position === 0 ? undefined : new kind(frame.buffer, frame.byteOffset + position, length);
  const readColumn = (type: DataType): Column => {
    const length = header[at++];
    const { array } = storageOf(type);
    return makeColumn(type, length, {
      validity: view(Uint8Array, header[at++], length),
      offsets: view(Int32Array, header[at++], length + 1),
      values: view(array, header[at++], header[at++]) ?? new array(0),
      children: childFields(type).map((child) => readColumn(child.type)),
    });
  };
  return { length: header[1], columns: types.map(readColumn) };
}

/** `position` is the frame's in its block, so that another frame does not pass for it. */
function checksumOf(frame: Uint8Array, position: number): number {
  return crc32(frame.subarray(4), position >>> 0) | 0;
}

function checksumWord(frame: Uint8Array): Int32Array {
  return new Int32Array(frame.buffer, frame.byteOffset, 1);
}

export function seal(frame: Uint8Array, position: number): void {
  checksumWord(frame)[0] = checksumOf(frame, position);
}

export function isIntact(frame: Uint8Array, position: number): boolean {
  return checksumWord(frame)[0] === checksumOf(frame, position);
}
