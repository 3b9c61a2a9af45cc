/** Reverses each partition: its batches are stored back to front, and read from the last. */
import { type Batch, whole } from '../columns/column.js';
import { take } from '../columns/take.js';
import { type Block, spanOf } from '../memory/block.js';
import type { Scratch } from '../memory/scratch.js';
import { eachBatch } from '../stream.js';
import { pack } from '../values/pack.js';
import { type Context, type Operator, withScratch } from './operator.js';

export function backwards(input: Operator, { memory }: Context): Operator {
  return (partition) =>
    withScratch(memory, function* (scratch) {
      const blocks: Block[] = [];
      try {
        yield* eachBatch(input(partition), (batch) => {
          blocks.push(memory.write([[whole(reversed(pack(batch), scratch))]]));
        });
        while (blocks.length > 0) {
          yield* memory.batches([spanOf(blocks.at(-1)!)], scratch);
          memory.free(blocks.pop()!);
        }
      } finally {
        for (const block of blocks) memory.free(block);
      }
    });
}

function reversed({ length, columns }: Batch, scratch: Scratch): Batch {
  scratch.reset();
  const rows = scratch.array(Int32Array, length);
  for (let i = 0; i < length; i++) rows[i] = length - 1 - i;
  return { length, columns: columns.map((column) => take(column, rows, scratch)) };
}
