/** Sends rows to Spark as Arrow streams. Small batches are joined first, since each costs Python and the JVM. */
import type { Field } from '../../../planner/types/data-type.js';
import { HEAP } from '../../columns/allocator.js';
import { type Batch, type Range, whole } from '../../columns/column.js';
import { concatRows, copyRows } from '../../columns/concat.js';
import { rangeBytes } from '../../columns/slice.js';
import { take } from '../../columns/take.js';
import { buildColumn } from '../../values/builder.js';
import { batchEncoder, storable } from '../ipc.js';
import { PART } from './task.js';

export function withPart({ length, columns }: Batch, part: number): Batch {
  const parts = take(buildColumn(PART, [part]), new Int32Array(length), HEAP);
  return { length, columns: [...columns, parts] };
}

export class Outbox {
  private readonly encode: (batch: Batch) => Uint8Array;
  private readonly held: Range[] = [];
  private bytes: number = 0;

  constructor(
    private readonly send: (bytes: Uint8Array) => void,
    private readonly fields: readonly Field[],
    private readonly leastBytes: number,
  ) {
    this.encode = batchEncoder(fields);
  }

  /** The batch is borrowed. Columns past the task's output are dropped. */
  add({ length, columns }: Batch): void {
    const batch = { length, columns: this.fields.map((field, i) => storable(columns[i], field)) };
    const isFull = (this.bytes += rangeBytes(whole(batch))) >= this.leastBytes;
    this.held.push(whole(isFull ? batch : copyRows(batch, HEAP)));
    if (isFull) this.flush();
  }

  flush(): void {
    const ranges = this.held.splice(0);
    this.bytes = 0;
    if (ranges.length === 0) return;
    this.send(this.encode(ranges.length > 1 ? concatRows(ranges, HEAP) : ranges[0].batch));
  }
}
