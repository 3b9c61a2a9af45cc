import type { Layout } from '../physical/layout.js';
import type { RowType } from '../types/row-type.js';

/** Rows that a back end is ready to scan: opened files, a range, or stored results. */
export interface Relation {
  /** How plans name it. */
  readonly label: string;
  readonly row: RowType;
  /** An estimate, except that 0 means certainly empty. */
  readonly rows: number;
  readonly partitions: number;
  /** How stored rows are laid out, and the id that each field has in that description. */
  readonly layout?: Readonly<{ of: Layout; ids: readonly number[] }>;
  /** The same rows, read from a sorted layout with a bucket as a partition. Cheapest first. */
  readonly bucketed?: readonly Relation[];
  /** The positions of the fields whose values came from JS, so that no time is finer than a Date. */
  readonly fromJs?: readonly number[];
  /** Whether only the calling thread can read it. */
  readonly local?: boolean;
  /** Whether reading takes real work, which is worth doing ahead on another thread. */
  readonly costly?: boolean;
  /** Whether it has statistics by which a scan can leave out rows that fail a condition. */
  readonly canSkip?: boolean;
  /** What the back end needs to read it. Opaque to the planner. */
  readonly source: Readonly<{ kind: string }>;
}
