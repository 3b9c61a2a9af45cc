/** Turns batches into row groups. A row group holds no offsets, so it can go anywhere in a file. */
import type { Field } from '../../../../planner/types/data-type.js';
import { HEAP } from '../../../columns/allocator.js';
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { type Batch, type Column, whole } from '../../../columns/column.js';
import { slice, splitRange } from '../../../columns/slice.js';
import type { FormatEncoder, Fragment } from '../../format.js';
import { type ChunkMeta, ChunkWriter, PAGE_BYTES } from './chunk-writer.js';
import { type Leaf, schemaOf } from './schema.js';
import { shred } from './shred.js';

/** Readers share out work by row group, so rows that compress well must still make several. */
const MAX_GROUP_ROWS = 2 ** 20;

export interface GroupMeta {
  readonly rows: number;
  readonly chunks: readonly ChunkMeta[];
}

export class GroupEncoder implements FormatEncoder<GroupMeta> {
  private readonly leaves: readonly Leaf[];
  private readonly scratch: ByteBuffer = new ByteBuffer();
  private writers: ChunkWriter[];
  private rows: number = 0;

  constructor(
    private readonly fields: readonly Field[],
    private readonly codec: number,
    private readonly groupBytes: number,
  ) {
    this.leaves = schemaOf(fields).leaves;
    this.writers = this.newWriters();
  }

  add(batch: Batch): Fragment<GroupMeta> | undefined {
    if (batch.length === 0) return undefined;
    let firstLeaf = 0;
    for (const [i, field] of this.fields.entries()) {
      firstLeaf += this.addColumn(field, batch.columns[i], firstLeaf);
    }
    this.rows += batch.length;
    const held = this.writers.reduce((sum, writer) => sum + writer.heldBytes, 0);
    return held >= this.groupBytes || this.rows >= MAX_GROUP_ROWS ? this.flush() : undefined;
  }

  flush(): Fragment<GroupMeta> | undefined {
    const { rows, writers } = this;
    if (rows === 0) return undefined;
    const chunks = writers.map((writer) => writer.finish());
    this.writers = this.newWriters();
    this.rows = 0;
    const bytes = Buffer.concat(writers.flatMap((writer) => writer.pieces));
    return { bytes, meta: { rows, chunks } };
  }

  /** Goes a piece at a time, so that a large batch makes no large page. Returns its leaf count. */
  private addColumn(field: Field, column: Column, firstLeaf: number): number {
    const range = whole({ length: column.length, columns: [column] });
    let leafCount = 0;
    for (const { start, end } of splitRange(range, column.length, PAGE_BYTES)) {
      const shreds = shred(field, slice(column, start, end), HEAP);
      shreds.forEach((leaf, i) => this.writers[firstLeaf + i].add(leaf));
      leafCount = shreds.length;
    }
    return leafCount;
  }

  private newWriters(): ChunkWriter[] {
    return this.leaves.map((leaf) => new ChunkWriter(leaf, this.codec, this.scratch));
  }
}
