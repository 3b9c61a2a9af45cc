/** Finding an element of an array or a map: by position, by value or by order. */
import type { Call } from '../../../planner/expressions/expression.js';
import { ASCENDING } from '../../../planner/expressions/syntax.js';
import { BOOLEAN, INT32 } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { slice } from '../../columns/slice.js';
import { takeOrNull } from '../../columns/take-or-null.js';
import { isNull } from '../../columns/validity.js';
import type { Wide } from '../../columns/wide.js';
import { compareKeys } from '../../keys/key.js';
import { normalize } from '../../keys/normalize.js';
import { failure, type Kernel, type KernelFactory, lift, validityOf } from '../kernel.js';
import { holdsNull, liveLists, MISSING, Picker, sizesOf } from './parts.js';

type Matcher = (element: number, row: number) => boolean;

/** Whether an element of an array, or a key of a map, equals the value sought in a row. */
function matcher(
  { offsets, children, length }: Column,
  sought: Column,
  allocator: Allocator,
): Matcher {
  const base = offsets[0];
  const elements = normalize(slice(children[0], base, offsets[length]), ASCENDING, allocator);
  const values = normalize(sought, ASCENDING, allocator);
  return (element, row) => compareKeys(elements, element - base, values, row) === 0;
}

/** For each row, where the value first is in the collection, counted from 0, or `MISSING`. */
function search(args: readonly Column[], length: number, allocator: Allocator): Column {
  const [list, sought] = args;
  const { offsets } = list;
  const matches = matcher(list, sought, allocator);
  const values = allocator.array(Int32Array, length).fill(MISSING);
  const validity = validityOf(args, length, false, allocator);
  for (let row = 0; row < length; row++) {
    if (validity?.[row] === 0) continue;
    let at = offsets[row];
    while (at < offsets[row + 1] && !matches(at, row)) at++;
    if (at < offsets[row + 1]) values[row] = at - offsets[row];
  }
  return makeColumn(INT32, length, { validity, values });
}

/** The elements of arrays, or the values of maps, at positions counted from 0. */
function elementsAt(
  { offsets, children }: Column,
  positions: Column,
  allocator: Allocator,
): Column {
  const rows = allocator.array(Int32Array, positions.length);
  for (let row = 0; row < rows.length; row++) {
    const position = isNull(positions, row) ? MISSING : positions.values[row];
    rows[row] = position === MISSING ? MISSING : offsets[row] + position;
  }
  return takeOrNull(children.at(-1)!, rows, allocator);
}

/** Turns an index into a position from 0, which may lie outside the array. */
type Indexing = (call: Call, index: number, size: number) => number;

const fromZero: Indexing = (_, index) => index;

export const fromOne: Indexing = (call, index, size) => {
  if (index !== 0) return index > 0 ? index - 1 : size + index;
  const problem = 'Positions count from 1, or from -1 at the end, so 0 is not one.';
  throw failure(call, 'INVALID_INDEX', problem, index);
};

function byIndex(call: Call, indexing: Indexing, orNull: boolean): Kernel {
  const locate = lift(call.name, INT32, (size: number, index: Wide) => {
    const position = indexing(call, Number(index), size);
    if (position >= 0 && position < size) return position;
    if (orNull) return MISSING;
    const problem =
      `The index ${index} is outside an array of size ${size}. ` +
      'Use tryElementAt to get null instead.';
    throw failure(call, 'INVALID_INDEX', problem, index);
  });
  return ([list, index], length, allocator) =>
    elementsAt(list, locate([sizesOf(list, allocator), index], length, allocator), allocator);
}

const byKey: Kernel = (args, length, allocator) =>
  elementsAt(args[0], search(args, length, allocator), allocator);

function lookUp(indexing: Indexing, orNull: boolean): KernelFactory {
  return (call) => (call.args[0].type.kind === 'map' ? byKey : byIndex(call, indexing, orNull));
}

/** A value that is not found might be what a null element stands for, so that gives null. */
const contains: Kernel = (args, length, allocator) => {
  const positions = search(args, length, allocator).values;
  const values = allocator.array(Uint8Array, length);
  const validity = validityOf(args, length, true, allocator)!;
  for (let row = 0; row < length; row++) {
    values[row] = Number(positions[row] !== MISSING);
    if (values[row] === 0 && holdsNull(args[0], row)) validity[row] = 0;
  }
  return makeColumn(BOOLEAN, length, { validity, values });
};

const arrayPosition: KernelFactory = ({ name, type }) => {
  const countFromOne = lift(name, type, (position: number) => position + 1);
  return (args, length, allocator) =>
    countFromOne([search(args, length, allocator)], length, allocator);
};

const arrayRemove: KernelFactory = (call) => (args, _, allocator) => {
  const [list] = liveLists(args, 1, allocator);
  const matches = matcher(list, args[1], allocator);
  const picker = new Picker(list.children[0], allocator);
  return picker.lists(call.type, list, (row) => {
    for (let at = list.offsets[row]; at < list.offsets[row + 1]; at++) {
      if (!matches(at, row)) picker.pick(at);
    }
  });
};

/** `sign` is 1 for the greatest element, and -1 for the least. */
function extreme(sign: number): KernelFactory {
  return () => (args, length, allocator) => {
    const [{ offsets, children }] = liveLists(args, 1, allocator);
    const [elements] = children;
    const key = normalize(elements, ASCENDING, allocator);
    const best = allocator.array(Int32Array, length).fill(MISSING);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        if (isNull(elements, at)) continue;
        if (best[row] === MISSING || sign * compareKeys(key, at, key, best[row]) > 0)
          best[row] = at;
      }
    }
    return takeOrNull(elements, best, allocator);
  };
}

export const listSearchKernels: Record<string, KernelFactory> = {
  getItem: lookUp(fromZero, false),
  element_at: lookUp(fromOne, false),
  try_element_at: lookUp(fromOne, true),
  array_contains: () => contains,
  map_contains_key: () => contains,
  array_position: arrayPosition,
  array_remove: arrayRemove,
  array_min: extreme(-1),
  array_max: extreme(1),
};
