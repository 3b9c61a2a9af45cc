import type { Allocator } from '../columns/allocator.js';
import type { Column } from '../columns/column.js';

/**
 * The states of one primitive, for many groups. `ids` gives each row's group. An accumulator copies
 * what it keeps into the allocator that it was made with; `work` lasts only for the call.
 */
export interface Accumulator {
  /** Makes room for this many groups. New ones have seen no rows. */
  resize(groups: number): void;
  update(ids: Int32Array, args: readonly Column[], work: Allocator): void;
  /** Takes what `finish` gave for rows that come after those seen so far. */
  merge(ids: Int32Array, states: readonly Column[], work: Allocator): void;
  finish(groups: number): Column[];
}
