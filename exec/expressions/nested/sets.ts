/** Arrays as sets. A result keeps the order of first appearance, and null counts as a value. */
import { BOOLEAN } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { stacked } from '../../columns/concat.js';
import { isNull } from '../../columns/validity.js';
import { type Kernel, type KernelFactory, validityOf } from '../kernel.js';
import { holdsNull, liveLists, Picker, ranksOf, RowSet } from './parts.js';

/** The arguments as lists over one column that has all their elements. */
export function pooled(args: readonly Column[], allocator: Allocator): Column[] {
  const lists = liveLists(args, args.length, allocator);
  const elements = lists.map(({ children }) => children[0]);
  const children = [stacked(elements, allocator)];
  let base = 0;
  return lists.map((list, i) => {
    // The offsets are those that `liveLists` has just made, so they can change in place.
    for (let row = 0; row <= list.length; row++) list.offsets[row] += base;
    base += elements[i].length;
    return { ...list, children };
  });
}

/** Of one array, this is its distinct elements. */
const union: KernelFactory = (call) => (args, _, allocator) => {
  const lists = pooled(args, allocator);
  const [elements] = lists[0].children;
  const seen = new RowSet(ranksOf(elements, allocator), allocator);
  const picker = new Picker(elements, allocator);
  return picker.lists(call.type, lists[0], (row) => {
    for (const { offsets } of lists) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        if (seen.add(row, at)) picker.pick(at);
    }
  });
};

function addRow(set: RowSet, { offsets }: Column, row: number): void {
  for (let at = offsets[row]; at < offsets[row + 1]; at++) set.add(row, at);
}

/** The distinct elements of the first array that are, or are not, in the second. */
function sifting(shared: boolean): KernelFactory {
  return (call) => (args, _, allocator) => {
    const [left, right] = pooled(args, allocator);
    const ranks = ranksOf(left.children[0], allocator);
    const [seen, others] = [new RowSet(ranks, allocator), new RowSet(ranks, allocator)];
    const picker = new Picker(left.children[0], allocator);
    return picker.lists(call.type, left, (row) => {
      addRow(others, right, row);
      for (let at = left.offsets[row]; at < left.offsets[row + 1]; at++) {
        if (others.has(row, at) === shared && seen.add(row, at)) picker.pick(at);
      }
    });
  };
}

function sharesValue({ offsets, children }: Column, row: number, others: RowSet): boolean {
  for (let at = offsets[row]; at < offsets[row + 1]; at++) {
    if (!isNull(children[0], at) && others.has(row, at)) return true;
  }
  return false;
}

/** Here a null is an unknown value, which might be in any array that is not empty. */
const overlap: Kernel = (args, length, allocator) => {
  const lists = pooled(args, allocator);
  const [left, right] = lists;
  const others = new RowSet(ranksOf(left.children[0], allocator), allocator);
  const values = allocator.array(Uint8Array, length);
  const validity = validityOf(args, length, true, allocator)!;
  for (let row = 0; row < length; row++) {
    addRow(others, right, row);
    values[row] = Number(sharesValue(left, row, others));
    if (values[row] === 1 || lists.some(({ offsets }) => offsets[row] === offsets[row + 1]))
      continue;
    if (holdsNull(left, row) || holdsNull(right, row)) validity[row] = 0;
  }
  return makeColumn(BOOLEAN, length, { validity, values });
};

export const listSetKernels: Record<string, KernelFactory> = {
  array_distinct: union,
  array_union: union,
  array_intersect: sifting(true),
  array_except: sifting(false),
  arrays_overlap: () => overlap,
};
