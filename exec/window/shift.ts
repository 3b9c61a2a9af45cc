import type { Literal } from '../../planner/expressions/expression.js';
import type { WindowCall } from '../../planner/logical/relational.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, type Range, whole } from '../columns/column.js';
import { concatRows } from '../columns/concat.js';
import { slice } from '../columns/slice.js';
import { masked, nullColumn } from '../columns/validity.js';
import type { WindowFunction } from './function.js';
import { Mark, type Positions } from './positions.js';
import { type Tape, TapeReader } from './tape.js';

/** `lag` and `lead`: the column moved by some rows, and null where that crosses a group's border. */
export function shiftFunction(
  call: WindowCall,
  position: number,
  page: Positions,
  tape: Tape,
): WindowFunction {
  const distance = ((call.args[1] as Literal).value as number) * (call.name === 'lag' ? -1 : 1);
  const [{ type }] = call.outputs;
  const reader = new TapeReader(tape);

  /** Rows outside the partition are null. Each page is copied before the reader leaves it. */
  const copyRange = (start: number, end: number, allocator: Allocator): Column => {
    const ranges: Range[] = [];
    for (let row = start; row < end; row += ranges[ranges.length - 1].end) {
      if (row >= 0 && reader.seek(row)) {
        const batch = { length: reader.batch.length, columns: [reader.batch.columns[position]] };
        const range = {
          batch,
          start: row - reader.first,
          end: Math.min(end, reader.end) - reader.first,
        };
        ranges.push(whole(concatRows([range], allocator)));
      } else {
        const length = (row < 0 ? Math.min(end, 0) : end) - row;
        ranges.push(whole({ length, columns: [nullColumn(type, length, allocator)] }));
      }
    }
    return (ranges.length === 1 ? ranges[0].batch : concatRows(ranges, allocator)).columns[0];
  };

  return () => {
    const { first, end, scratch } = page;
    const borders = distance < 0 ? page.starts(Mark.group) : page.ends(Mark.group);
    const inGroup = scratch.array(Uint8Array, end - first);
    for (let i = 0; i < inGroup.length; i++)
      inGroup[i] = Number(first + i + distance < borders[i] !== distance < 0);
    const column = inGroup.includes(1)
      ? masked(copyRange(first + distance, end + distance, scratch), inGroup, scratch)
      : nullColumn(type, inGroup.length, scratch);
    return {
      earliest: end + Math.min(distance, 0),
      compute: (from, to) => [slice(column, from, to)],
    };
  };
}
