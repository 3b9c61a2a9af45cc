/** What Node does with one of Spark's partitions. Plain data, which travels inside Spark's plan. */
import type { DeclaredSchema, FileSpec } from '../../../planner/logical/query.js';
import type { PhysicalPlan } from '../../../planner/physical/plan.js';
import {
  BINARY,
  type Field,
  field,
  INT64,
  SERIALIZED,
  STRING,
} from '../../../planner/types/data-type.js';
import type { WriteRequest } from '../../formats/format.js';
import type { FormatName } from '../../formats/registry.js';
import type { StoreSpec } from '../../runtime/store.js';
import type { Limits } from '../../settings.js';

/** The source of a scan in a task's plan: what the rows that Spark sends stand for. */
export type Inlet =
  /** Rows as they are, with the relation's fields at these positions. */
  | Readonly<{ kind: 'piped'; positions: readonly number[] }>
  /** `SPOOLED_FIELDS`. With `whole`, frames have that one struct, whose fields are the relation's. */
  | Readonly<{ kind: 'spooled'; whole?: Field }>
  /** `FILE_FIELDS`, to be decoded by our own reader. */
  | Readonly<{ kind: 'fetched'; spec: FileSpec; schema?: DeclaredSchema }>;

/** What becomes of the plan's rows. */
export type Outlet =
  | Readonly<{ kind: 'rows' }>
  /** `SPOOLED_FIELDS`: a row for each batch in the types that suit it, and one for the summary. */
  | Readonly<{ kind: 'spool'; columns: StoreSpec['columns'] }>
  /** `TEXT_FIELDS`: whole lines in a format of ours, without the last line's end. */
  | (Readonly<{ kind: 'print'; format: FormatName }> & Omit<WriteRequest<unknown>, 'settings'>);

/**
 * The last input column is `part * stride + i`, for a row that the plan's scan `i` reads. The plan
 * runs once for each part. A row that is for no scan only says that its part exists.
 */
export interface Tags {
  readonly stride: number;
  /** Whether results carry their part on, in a last column. */
  readonly isKept: boolean;
  /** Whether a part is the number of one of the plan's partitions. */
  readonly isNumber: boolean;
}

export type Work =
  | Readonly<{
      kind: 'plan';
      /** Its scans read inlets. */
      plan: PhysicalPlan;
      outlet: Outlet;
      tags?: Tags;
      /** The plan may stop once a part has given this many rows. */
      wanted?: number;
    }>
  /** Takes `FILE_FIELDS`, and answers with the `RowType` of those files. */
  | Readonly<{ kind: 'survey'; spec: FileSpec }>
  /** Answers with Node's version. */
  | Readonly<{ kind: 'probe' }>;

export type PlanWork = Extract<Work, { kind: 'plan' }>;

export type Task = Readonly<{
  work: Work;
  input: readonly Field[];
  output: readonly Field[];
  limits: Pick<Limits, 'memoryLimit' | 'timeZone'>;
}>;

export const SPOOLED_FIELDS: readonly Field[] = [
  field('frame', BINARY),
  field('summary', SERIALIZED),
];
export const FILE_FIELDS: readonly Field[] = [field('path', STRING), field('content', BINARY)];
export const TEXT_FIELDS: readonly Field[] = [field('value', STRING)];
export const ANSWER_FIELDS: readonly Field[] = [field('answer', SERIALIZED)];
export const PART: Field = field('part', INT64);
