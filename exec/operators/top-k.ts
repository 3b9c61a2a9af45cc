/** Keeps the rows that may be among the first. Once it has enough, most are dropped on sight. */
import type { PhysicalOf } from '../../planner/physical/plan.js';
import { type Allocator, HEAP } from '../columns/allocator.js';
import { type Batch, type Range, whole } from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { sequence } from '../columns/indices.js';
import { pieces } from '../columns/slice.js';
import { takeRows } from '../columns/take.js';
import { copyKey } from '../keys/boundaries.js';
import { compareKeys, type Key } from '../keys/key.js';
import { keyOf } from '../keys/normalize.js';
import { sortedOrder } from '../sort/radix.js';
import { Pause, TICK } from '../stream.js';
import { orderIn } from './binding.js';
import type { Context, Operator } from './operator.js';

export function topK(
  node: PhysicalOf<'topK'>,
  input: Operator,
  { memory, settings }: Context,
): Operator {
  const order = orderIn(node.input, node.order);
  const { count } = node;

  return function* (partition) {
    const [held, work] = [memory.scratch(), memory.scratch()];
    let ranges: Range[] = [];
    let rows = 0;
    /** The key of the last row that is still in the running. Later rows that tie with it lose. */
    let cutoff: Key | undefined;
    const best = (): Batch => {
      const all = concatRows(ranges, work);
      const sorted = sortedOrder(keyOf(all, order, work), all.length, work);
      held.reset();
      return takeRows(all, sorted.subarray(0, count), held);
    };

    try {
      for (const item of count > 0 ? input(partition) : []) {
        yield item instanceof Pause ? item : TICK;
        if (item instanceof Pause) continue;
        work.reset();
        const entrants = cutoff
          ? rowsBefore(keyOf(item, order, work), item.length, cutoff, work)
          : sequence(item.length, work);
        if (entrants.length === 0) continue;
        ranges.push(whole(takeRows(item, entrants, held)));
        rows += entrants.length;
        if (rows < 2 * count && held.used < settings.chunkBytes) continue;

        const kept = best();
        if (kept.length === count) cutoff = copyKey(kept, count - 1, order, HEAP);
        [ranges, rows] = [[whole(kept)], kept.length];
        if (held.used < settings.chunkBytes / 2) continue;
        // Rows too large to hold go on to the sort that follows, which can spill.
        yield* pieces(kept, settings);
        [ranges, rows] = [[], 0];
        held.reset();
      }
      if (rows > 0) yield* pieces(best(), settings);
    } finally {
      held.release();
      work.release();
    }
  };
}

function rowsBefore(key: Key, length: number, cutoff: Key, allocator: Allocator): Int32Array {
  const rows = allocator.array(Int32Array, length);
  let count = 0;
  for (let row = 0; row < length; row++)
    if (compareKeys(key, row, cutoff, 0) < 0) rows[count++] = row;
  return rows.subarray(0, count);
}
