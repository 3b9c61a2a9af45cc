import type { DataType } from '../../planner/types/data-type.js';
import { HEAP } from '../columns/allocator.js';
import { ByteBuffer } from '../columns/byte-buffer.js';
import { type Column, makeColumn, storageOf } from '../columns/column.js';
import { withRoom } from '../columns/grow.js';
import { nullColumn } from '../columns/validity.js';

/** Builds a flat column with no nulls from the bytes of its values, which are appended to `out`. */
export class RawBuilder {
  readonly out: ByteBuffer = new ByteBuffer();
  length: number = 0;
  private offsets: Int32Array = new Int32Array(64);

  constructor(private readonly type: DataType) {}

  /** The bytes of a value that has not been ended yet. */
  get pendingBytes(): number {
    return this.out.length - this.offsets[this.length];
  }

  endValue(): void {
    this.offsets = withRoom(this.offsets, this.length + 2, HEAP);
    this.offsets[++this.length] = this.out.length;
  }

  /** Empties the builder. The column is good until more is appended. */
  finish(): Column {
    const { type, length, out } = this;
    const { kind, array } = storageOf(type);
    const values = new array(out.bytes.buffer, 0, out.length / array.BYTES_PER_ELEMENT);
    this.length = out.length = 0;
    if (type.kind === 'null') return nullColumn(type, length, HEAP);
    if (kind === 'fixed') return makeColumn(type, length, { values });
    return makeColumn(type, length, { values, offsets: this.offsets.subarray(0, length + 1) });
  }
}
