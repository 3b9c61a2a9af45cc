/** What the kernels of arrays and maps share. They move elements by index, never as JS values. */
import { ASCENDING } from '../../../planner/expressions/syntax.js';
import { childFields, type DataType, INT32 } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn } from '../../columns/column.js';
import { compact } from '../../columns/compact.js';
import { take } from '../../columns/take.js';
import { isNull } from '../../columns/validity.js';
import { compareKeys } from '../../keys/key.js';
import { normalize } from '../../keys/normalize.js';
import { sortedOrder } from '../../sort/radix.js';
import { validityOf } from '../kernel.js';

/** The index of an element that is not there. */
export const MISSING = -1;

/**
 * The first `count` arguments, with offsets from 0, and null and empty wherever any argument is
 * null. A loop over their elements therefore meets nothing arbitrary.
 */
export function liveLists(args: readonly Column[], count: number, allocator: Allocator): Column[] {
  const validity = validityOf(args, args[0].length, false, allocator);
  return args.slice(0, count).map((list) => compact({ ...list, validity }, allocator));
}

/** Arguments may differ from the result in what they allow to be null, at any depth. */
export function retyped(column: Column, type: DataType): Column {
  const children = childFields(type).map((child, i) => retyped(column.children[i], child.type));
  return { ...column, type, children };
}

export function sizesOf({ offsets, length, validity }: Column, allocator: Allocator): Column {
  const values = allocator.array(Int32Array, length);
  for (let row = 0; row < length; row++) values[row] = offsets[row + 1] - offsets[row];
  return makeColumn(INT32, length, { validity, values });
}

/** Numbers the values from 0 in their order. Equal values, and all nulls, share a rank. */
export function ranksOf(column: Column, allocator: Allocator): Int32Array {
  const key = normalize(column, ASCENDING, allocator);
  const order = sortedOrder(key, column.length, allocator);
  const ranks = allocator.array(Int32Array, column.length);
  for (let i = 0, rank = 0; i < column.length; i++) {
    if (i > 0 && compareKeys(key, order[i - 1], key, order[i]) !== 0) rank++;
    ranks[order[i]] = rank;
  }
  return ranks;
}

/** A set of elements by value, for one row at a time. Moving to another row empties it. */
export class RowSet {
  /** For each rank, the last row that added it. */
  private readonly rows: Int32Array;

  constructor(
    private readonly ranks: Int32Array,
    allocator: Allocator,
  ) {
    this.rows = allocator.array(Int32Array, ranks.length).fill(MISSING);
  }

  has(row: number, element: number): boolean {
    return this.rows[this.ranks[element]] === row;
  }

  /** Returns whether the value is new. */
  add(row: number, element: number): boolean {
    const isNew = !this.has(row, element);
    this.rows[this.ranks[element]] = row;
    return isNew;
  }
}

export function holdsNull({ offsets, children: [elements] }: Column, row: number): boolean {
  if (elements.validity === null) return false;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) if (isNull(elements, at)) return true;
  return false;
}

/** Builds lists from elements of `source`, each of which is picked at most once. */
export class Picker {
  private readonly picks: Int32Array;
  private count: number = 0;

  constructor(
    private readonly source: Column,
    private readonly allocator: Allocator,
  ) {
    this.picks = allocator.array(Int32Array, source.length);
  }

  pick(element: number): void {
    this.picks[this.count++] = element;
  }

  pickRange(start: number, end: number): void {
    for (let element = start; element < end; element++) this.pick(element);
  }

  /** `fill` picks the elements of one row. It is called where `shape` is not null. */
  lists(type: DataType, shape: Column, fill: (row: number) => void): Column {
    const { length, validity } = shape;
    const offsets = this.allocator.array(Int32Array, length + 1);
    offsets[0] = 0;
    for (let row = 0; row < length; row++) {
      if (!isNull(shape, row)) fill(row);
      offsets[row + 1] = this.count;
    }
    const elements = take(this.source, this.picks.subarray(0, this.count), this.allocator);
    return retyped(makeColumn(type, length, { validity, offsets, children: [elements] }), type);
  }
}
