import type { Allocator } from '../columns/allocator.js';
import type { Column } from '../columns/column.js';

/** One call's results for the current page, which may be asked for in several steps. */
export interface PageResults {
  /** The earliest row of the partition that later pages may still need. */
  readonly earliest: number;
  /** The end of a step that begins at `from`, if its results could be too large. */
  stepEnd?(from: number): number;
  compute(from: number, to: number, allocator: Allocator): Column[];
}

/** Called once for each page, in order. */
export type WindowFunction = () => PageResults;
