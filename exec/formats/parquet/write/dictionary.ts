/** Gathers the distinct values of a column chunk, and gives each value its index among them. */
import { INT32, INT64, isFloat } from '../../../../planner/types/data-type.js';
import { HEAP } from '../../../columns/allocator.js';
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import { type Column, makeColumn } from '../../../columns/column.js';
import { take } from '../../../columns/take.js';
import { ascendingAt, keyOf } from '../../../keys/normalize.js';
import { KeyTable } from '../../../keys/table.js';
import { bytesOf } from '../cursor.js';
import { bitsFor } from '../encodings/hybrid.js';
import { appendHybrid, appendPlain } from './encodings.js';

/** A reader holds the dictionary of each column. Once it has this much, later pages are plain. */
const MAX_DICTIONARY_BYTES = 2 ** 20;
/** Keeps indices narrow enough to pack, however long one row's list is. */
const MAX_VALUES_AT_ONCE = 2 ** 20;
const TABLE_BYTES_PER_ENTRY = 16;
const PAGE_HEADER_BYTES = 24;
/** A smaller gain does not pay for the work. */
const WORTHWHILE_SHARE = 0.85;

export class DictionaryWriter {
  /** The distinct values, encoded as PLAIN. */
  readonly entries: ByteBuffer = new ByteBuffer();
  /** Those of the open page, as 32-bit integers. */
  private readonly indices: ByteBuffer = new ByteBuffer();
  private readonly table: KeyTable = new KeyTable(HEAP);

  constructor(private readonly physical: number) {}

  get size(): number {
    return this.table.size;
  }

  get pageValues(): number {
    return this.indices.length / 4;
  }

  get pageBytes(): number {
    return this.indices.length;
  }

  /** The table has a copy of each entry. */
  get heldBytes(): number {
    return this.entries.length * 2 + this.size * TABLE_BYTES_PER_ENTRY;
  }

  hasRoomFor({ length }: Column): boolean {
    return this.entries.length < MAX_DICTIONARY_BYTES && length <= MAX_VALUES_AT_ONCE;
  }

  /** The column has no nulls. Returns the values that are new. */
  add(values: Column): Column {
    const { length } = values;
    if (length === 0) return values;
    const key = keyOf({ length, columns: [byBits(values)] }, ascendingAt([0]), HEAP);
    const { ids, fresh } = this.table.insert(key, length, HEAP);
    const added = take(values, fresh, HEAP);
    appendPlain(this.entries, added, this.physical);
    this.indices.append(bytesOf(ids));
    return added;
  }

  /** Whether the entries and the open page are much smaller than its values would be. */
  beats(plainBytes: number): boolean {
    const packedBytes = (this.pageValues * this.width) / 8;
    return PAGE_HEADER_BYTES + this.entries.length + packedBytes < plainBytes * WORTHWHILE_SHARE;
  }

  /** Appends the open page's indices, and starts the next. */
  closePage(output: ByteBuffer): void {
    const { buffer, length } = this.indices.drain();
    output.byte(this.width);
    appendHybrid(output, new Int32Array(buffer, 0, length / 4), this.width);
  }

  private get width(): number {
    return bitsFor(Math.max(1, this.size - 1));
  }
}

/** As keys, the two zeros are equal, and so are all NaNs. In a file they must stay apart. */
function byBits(column: Column): Column {
  const { type, length, values } = column;
  if (!isFloat(type)) return column;
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  return makeColumn(type.kind === 'float32' ? INT32 : INT64, length, { values: words });
}
