/** Reads the wanted columns of one row group, a batch at a time. */
import { DataError } from '../../../planner/errors.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { Allocator, Arena } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { nullColumn } from '../../columns/validity.js';
import { conform, RowMisfit } from '../conform.js';
import { within } from '../fault.js';
import { refuseForeign } from '../fields.js';
import type { FormatSettings } from '../format.js';
import { assemble } from './assemble.js';
import type { Chunk } from './metadata/footer.js';
import { LeafReader, type Slots } from './leaf-reader.js';
import { PageReader, type StoredBytes } from './pages.js';
import { type Leaf, leavesOf, type Node } from './metadata/schema.js';
import type { KeptStatistics } from './metadata/statistics.js';

export interface Group {
  /** How many rows of the file come before it. */
  readonly firstRow: number;
  readonly rows: number;
  /** Which of its rows to read: all, unless it is so large that several parts share it. */
  readonly start: number;
  readonly end: number;
  readonly chunks: readonly Chunk[];
  readonly statistics: KeptStatistics;
}

/** A field to produce, and the file's column for it if there is one. */
export interface Wanted {
  readonly field: Field;
  readonly node: Node | undefined;
}

export interface Scan {
  readonly file: string;
  readonly stored: StoredBytes;
  readonly wanted: readonly Wanted[];
  /** The code of the error for a value that does not fit its field. */
  readonly misfitCode: string;
  readonly settings: FormatSettings;
  readonly groupArena: Arena;
  readonly batchArena: Arena;
  /** Holds the current page of the leaf with this index. */
  pageArena(leaf: number): Arena;
}

export function* readGroup(scan: Scan, group: Group): Generator<Batch> {
  const { wanted, settings, groupArena, batchArena } = scan;
  groupArena.reset();
  const leaves = wanted.flatMap(({ node }) => (node ? leavesOf(node) : []));
  const budgetOf = budgets(leaves, group.chunks, settings.batchBytes);
  const columns = wanted.map((column) => new ColumnReader(scan, group, column, budgetOf));
  const mostRows = rowsPerBatch(leaves, settings);

  for (let done = group.start; done < group.end;) {
    batchArena.reset();
    let length = Math.min(mostRows, group.end - done);
    for (const column of columns) length = column.stage(length);
    yield { length, columns: columns.map((column) => column.take(done, length, batchArena)) };
    done += length;
  }
}

function isFixed({ width, repeated }: Leaf): boolean {
  return width > 0 && repeated === 0;
}

function rowsPerBatch(leaves: readonly Leaf[], { batchRows, batchBytes }: FormatSettings): number {
  const rowBytes = leaves.filter(isFixed).reduce((sum, { width }) => sum + width, 0);
  return Math.max(1, Math.min(batchRows, Math.floor(batchBytes / rowBytes)));
}

/**
 * Shares a batch's bytes among the leaves whose rows vary in size. Half goes by their size in the
 * file, and half evenly, since a dictionary makes a large column look small.
 */
function budgets(
  leaves: readonly Leaf[],
  chunks: readonly Chunk[],
  batchBytes: number,
): (leaf: Leaf) => number {
  const sizeOf = ({ index }: Leaf): number => chunks[index].uncompressedBytes + 1;
  const varying = leaves.filter((leaf) => !isFixed(leaf));
  const total = varying.reduce((sum, leaf) => sum + sizeOf(leaf), 0);
  return (leaf) =>
    isFixed(leaf) ? Infinity : (batchBytes / 2) * (sizeOf(leaf) / total + 1 / varying.length);
}

class ColumnReader {
  private readonly readers: Map<number, LeafReader> = new Map();
  private readonly place: Readonly<{ file: string; column: string }>;

  constructor(
    private readonly scan: Scan,
    private readonly group: Group,
    private readonly wanted: Wanted,
    budgetOf: (leaf: Leaf) => number,
  ) {
    const { field, node } = wanted;
    this.place = { file: scan.file, column: field.name };
    if (node) refuseForeign(node, scan.file);
    for (const leaf of node ? leavesOf(node) : []) {
      const chunk = group.chunks[leaf.index];
      const pages = new PageReader(scan.stored, chunk, leaf);
      const arenas = [scan.groupArena, scan.pageArena(leaf.index)] as const;
      const reader = new LeafReader(leaf, pages, chunk.slots, budgetOf(leaf), ...arenas);
      within(this.place, () => reader.skip(group.start));
      this.readers.set(leaf.index, reader);
    }
  }

  /** Returns how many of the next `rows` rows fit in a batch. */
  stage(rows: number): number {
    return within(this.place, () => {
      let staged = rows;
      for (const reader of this.readers.values()) staged = reader.stage(staged);
      return staged;
    });
  }

  /** `start` is the number of rows that were taken before. */
  take(start: number, length: number, allocator: Allocator): Column {
    const { field, node } = this.wanted;
    if (node === undefined) return nullColumn(field.type, length, allocator);
    const column = within(this.place, () => {
      const slots: Slots[] = [];
      for (const [index, reader] of this.readers) {
        slots[index] = reader.take(length);
        if (start + length === this.group.rows) reader.checkEnd();
      }
      return assemble(node, length, (leaf) => slots[leaf.index], allocator);
    });
    try {
      return conform(column, field, allocator);
    } catch (error) {
      if (!(error instanceof RowMisfit)) throw error;
      const row = this.group.firstRow + start + error.row + 1;
      const place = { file: this.scan.file, row, column: error.column, value: error.value };
      throw new DataError(this.scan.misfitCode, error.message, place);
    }
  }
}
