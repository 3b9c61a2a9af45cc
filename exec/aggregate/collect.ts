import { INT32, type ListType } from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn, type Range, whole } from '../columns/column.js';
import { concatRows, copyRows } from '../columns/concat.js';
import { orderByBin, rowsWhere } from '../columns/indices.js';
import { slice } from '../columns/slice.js';
import { take, takeRows } from '../columns/take.js';
import { nullColumn } from '../columns/validity.js';
import type { Accumulator } from './accumulator.js';

/** Lists each group's values in order, without nulls. They are kept as they come, and sorted once. */
export class Collect implements Accumulator {
  /** Batches of two columns: a group's id, and a value. */
  private readonly kept: Range[] = [];

  constructor(
    private readonly type: ListType,
    private readonly allocator: Allocator,
  ) {}

  resize(): void {
    // Nothing is kept for a group until it has a value.
  }

  update(ids: Int32Array, [values]: readonly Column[], work: Allocator): void {
    const batch = {
      length: ids.length,
      columns: [makeColumn(INT32, ids.length, { values: ids }), values],
    };
    const present = values.validity && rowsWhere(values.validity, 1, work);
    this.kept.push(
      whole(present ? takeRows(batch, present, this.allocator) : copyRows(batch, this.allocator)),
    );
  }

  merge(ids: Int32Array, [{ offsets, children }]: readonly Column[], work: Allocator): void {
    const [start, end] = [offsets[0], offsets[ids.length]];
    const elementIds = work.array(Int32Array, end - start);
    for (let row = 0; row < ids.length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) elementIds[at - start] = ids[row];
    }
    this.update(elementIds, [slice(children[0], start, end)], work);
  }

  finish(groups: number): Column[] {
    const { type, kept, allocator } = this;
    const offsets = allocator.array(Int32Array, groups + 1).fill(0);
    let elements = nullColumn(type.element.type, 0, allocator);
    if (kept.length > 0) {
      const [ids, values] = concatRows(kept, allocator).columns;
      elements = take(
        values,
        orderByBin(
          ids.values as Int32Array,
          offsets.subarray(1),
          allocator.array(Int32Array, ids.length),
        ),
        allocator,
      );
    }
    return [makeColumn(type, groups, { offsets, children: [elements] })];
  }
}
