/** A partition's batches as Spark sends them, in runs of rows that have the same tag. */
import type { Field } from '../../../planner/types/data-type.js';
import type { Batch } from '../../columns/column.js';
import { sliceRows } from '../../columns/slice.js';
import { readWide } from '../../columns/wide.js';
import { gallop } from '../../keys/key.js';
import { decodeBatches } from '../ipc.js';
import type { Pipe } from './pipe.js';

export class Inbox {
  private waiting: Batch[] = [];
  private ended: boolean = false;

  constructor(
    private readonly pipe: Pipe,
    private readonly fields: readonly Field[],
    private readonly isTagged: boolean,
  ) {}

  /** The tag of the next row, or nothing at the end. Without tags, all rows have 0. */
  nextTag(): number | undefined {
    while (this.waiting.length === 0 && !this.ended) {
      this.pipe.send('need');
      const bytes = this.pipe.receive();
      this.ended = bytes.length === 0;
      if (!this.ended) this.waiting = decodeBatches(bytes, this.fields);
    }
    return this.waiting.length > 0 ? this.tagAt(this.waiting[0], 0) : undefined;
  }

  /** Takes rows for as long as they have this tag. */
  *take(tag: number): Generator<Batch, void, void> {
    while (this.nextTag() === tag) {
      const batch = this.waiting.shift()!;
      const end = gallop(1, batch.length, (row) => this.tagAt(batch, row) !== tag);
      if (end < batch.length) this.waiting.unshift(sliceRows(batch, end, batch.length));
      yield sliceRows(batch, 0, end);
    }
  }

  /** Drops what a plan that stopped early has left unread. */
  skip(tag: number): void {
    for (const rest = this.take(tag); !rest.next().done;);
  }

  private tagAt({ columns }: Batch, row: number): number {
    return this.isTagged ? Number(readWide(columns.at(-1)!.values as Int32Array, row, 2)) : 0;
  }
}
