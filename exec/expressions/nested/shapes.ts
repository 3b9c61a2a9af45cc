/** Sorting, cutting and joining arrays. */
import { ASCENDING } from '../../../planner/expressions/syntax.js';
import { STRING } from '../../../planner/types/data-type.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import { type Column, makeColumn, storageOf } from '../../columns/column.js';
import { compact } from '../../columns/compact.js';
import { take } from '../../columns/take.js';
import { isNull } from '../../columns/validity.js';
import { readWide, type Wide } from '../../columns/wide.js';
import { wordPart } from '../../keys/key.js';
import { normalize } from '../../keys/normalize.js';
import { sortedOrder } from '../../sort/radix.js';
import { failure, type Kernel, type KernelFactory, validityOf } from '../kernel.js';
import { holdsNull, liveLists, Picker, retyped } from './parts.js';
import { fromOne } from './search.js';
import { pooled } from './sets.js';

/** Reads a column of integers of any width. */
export function integerReader({ type, values }: Column): (row: number) => Wide {
  if (storageOf(type).width === 1) return (row) => values[row];
  return (row) => readWide(values as Int32Array, row, 2);
}

/** One sort orders all the arrays of a batch, by row and then by value. */
const sortArray: Kernel = (args, length, allocator) => {
  const [list] = liveLists(args, 1, allocator);
  const { offsets } = list;
  const [elements] = list.children;
  const rows = allocator.array(Int32Array, elements.length);
  for (let row = 0; row < length; row++) rows.fill(row, offsets[row], offsets[row + 1]);
  const key = [wordPart('words', rows), ...normalize(elements, ASCENDING, allocator)];
  const order = sortedOrder(key, elements.length, allocator);
  const ascending = args.at(1)?.values;
  for (let row = 0; row < length; row++) {
    if (ascending?.[row] === 0) order.subarray(offsets[row], offsets[row + 1]).reverse();
  }
  return { ...list, children: [take(elements, order, allocator)] };
};

const sliceArray: KernelFactory = (call) => (args, _, allocator) => {
  const [list] = liveLists(args, 1, allocator);
  const [startAt, lengthAt] = args.slice(1).map(integerReader);
  const picker = new Picker(list.children[0], allocator);
  return picker.lists(call.type, list, (row) => {
    const [first, end] = [list.offsets[row], list.offsets[row + 1]];
    const start = first + fromOne(call, Number(startAt(row)), end - first);
    const count = Number(lengthAt(row));
    if (count < 0) {
      throw failure(call, 'INVALID_ARGUMENT', `A slice cannot have the length ${count}.`, count);
    }
    if (start >= first) picker.pickRange(start, Math.min(start + count, end));
  });
};

const arrayConcat: KernelFactory = (call) => (args, _, allocator) => {
  const lists = pooled(args, allocator);
  const picker = new Picker(lists[0].children[0], allocator);
  return picker.lists(call.type, lists[0], (row) => {
    for (const { offsets } of lists) picker.pickRange(offsets[row], offsets[row + 1]);
  });
};

/** The inner arrays of a row already lie end to end, so only the offsets change. */
const flatten: KernelFactory = (call) => (args, length, allocator) => {
  const validity = validityOf(args, length, true, allocator)!;
  for (let row = 0; row < length; row++) if (holdsNull(args[0], row)) validity[row] = 0;
  const outer = compact({ ...args[0], validity }, allocator);
  const [{ offsets: inner, children }] = outer.children;
  const offsets = allocator.array(Int32Array, length + 1);
  for (let row = 0; row <= length; row++) offsets[row] = inner[outer.offsets[row]];
  return retyped(makeColumn(call.type, length, { validity, offsets, children }), call.type);
};

function appendString(buffer: ByteBuffer, { values, offsets }: Column, row: number): void {
  buffer.append(values as Uint8Array, offsets[row], offsets[row + 1]);
}

function joinRow(buffer: ByteBuffer, args: readonly Column[], row: number): void {
  const [{ offsets, children }, delimiter] = args;
  const replacement = args.at(2);
  let isFirst = true;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) {
    const isAbsent = isNull(children[0], at);
    if (isAbsent && !replacement) continue;
    if (!isFirst) appendString(buffer, delimiter, row);
    if (isAbsent) appendString(buffer, replacement!, row);
    else appendString(buffer, children[0], at);
    isFirst = false;
  }
}

const arrayJoin: Kernel = (args, length, allocator) => {
  const validity = validityOf(args, length, false, allocator);
  const offsets = allocator.array(Int32Array, length + 1);
  const buffer = new ByteBuffer();
  offsets[0] = 0;
  for (let row = 0; row < length; row++) {
    if (validity?.[row] !== 0) joinRow(buffer, args, row);
    offsets[row + 1] = buffer.length;
  }
  return makeColumn(STRING, length, { validity, offsets, values: buffer.view() });
};

export const listShapeKernels: Record<string, KernelFactory> = {
  sort_array: () => sortArray,
  slice: sliceArray,
  array_concat: arrayConcat,
  flatten,
  array_join: () => arrayJoin,
};
