/** Descriptions of stored rows. They are plain data, and any thread can read what they describe. */
import type { DataType } from '../../planner/types/data-type.js';
import type { Extent } from './pool.js';
import type { FilePlace } from './spill-files.js';

/** Frames that lie end to end, in the pool or in a spill file. */
export interface Block {
  readonly types: readonly DataType[];
  readonly rows: number;
  readonly place: Extent | FilePlace;
  /** Where each frame starts within the block, and where the last ends. */
  readonly bounds: readonly number[];
}

/** The frames of a block from `first` up to, but not including, `end`. */
export type Span = Readonly<{ block: Block; first: number; end: number }>;

export function spanOf(block: Block): Span {
  return { block, first: 0, end: block.bounds.length - 1 };
}

export function blockBytes({ bounds }: Block): number {
  return bounds[bounds.length - 1];
}

export function spanBytes({ block, first, end }: Span): number {
  return block.bounds[end] - block.bounds[first];
}

export function sumOf<T>(items: readonly T[], size: (item: T) => number): number {
  return items.reduce((sum, item) => sum + size(item), 0);
}
