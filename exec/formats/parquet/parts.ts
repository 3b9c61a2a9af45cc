/** Makes parts of a file's row groups: small ones are joined, and very large ones cut. */
import { FileSource } from '../files/file.js';
import type { FormatSettings } from '../format.js';
import type { Footer, RowGroup } from './metadata/footer.js';
import { PageReader, StoredBytes } from './pages.js';
import type { Group } from './row-group.js';
import { leavesOf, type Node } from './metadata/schema.js';
import { keepStatistics } from './metadata/statistics.js';

/** Row groups share a part while together they stay within both of these. */
const SMALL_PART_BYTES = 2 ** 20;
const SMALL_PART_ROWS = 2 ** 16;
/** A share of a row group has at least this many batches, and this many pages of each column. */
const BATCHES_PER_SHARE = 16;
const PAGES_PER_SHARE = 4;
/** Each share reads the headers of all pages before it. */
const MAX_SHARES = 64;

export function partsOf(
  path: string,
  footer: Footer,
  columns: readonly Node[],
  { chunkBytes, batchRows }: FormatSettings,
): Group[][] {
  const mostBytes = Math.min(chunkBytes, SMALL_PART_BYTES);
  const parts: Group[][] = [];
  let firstRow = 0;
  let partRows = 0;
  let partBytes = Infinity;
  for (const stored of footer.groups) {
    const { rows, chunks } = stored;
    const statistics = keepStatistics(footer, stored, columns);
    const group = { firstRow, rows, start: 0, end: rows, chunks, statistics };
    const bytes = chunks.reduce((sum, chunk) => sum + chunk.uncompressedBytes, 0);
    const shares = countShares(path, stored, columns, batchRows);
    firstRow += rows;
    partRows += rows;
    partBytes += bytes;
    if (shares > 1) {
      parts.push(...cut(group, shares));
      partBytes = Infinity;
    } else if (partBytes > mostBytes || partRows > SMALL_PART_ROWS) {
      parts.push([group]);
      [partRows, partBytes] = [rows, bytes];
    } else {
      parts[parts.length - 1].push(group);
    }
  }
  return parts;
}

function cut(group: Group, shares: number): Group[][] {
  const border = (share: number): number => Math.round(group.rows * (share / shares));
  return Array.from({ length: shares }, (_, i) => [
    { ...group, start: border(i), end: border(i + 1) },
  ]);
}

function countShares(
  path: string,
  { rows, chunks }: RowGroup,
  columns: readonly Node[],
  batchRows: number,
): number {
  const most = Math.min(MAX_SHARES, Math.floor(rows / (batchRows * BATCHES_PER_SHARE)));
  if (most < 2) return 1;
  // The header of a page does not always say how many rows its lists make.
  const leaves = columns.flatMap(leavesOf);
  if (leaves.some(({ repeated }) => repeated > 0)) return 1;
  const source = new FileSource(path);
  try {
    const stored = new StoredBytes(source);
    const pageRows = leaves
      .map((leaf) => new PageReader(stored, chunks[leaf.index], leaf).firstPageSlots())
      .reduce((a, b) => Math.max(a, b), 1);
    return Math.min(most, Math.floor(rows / (pageRows * PAGES_PER_SHARE)));
  } finally {
    source.close();
  }
}
