/** The resolved plan. Nodes generic in `P` appear unchanged in physical plans. */
import type { Assignment, Attribute, Expression, SortKey } from '../expressions/expression.js';
import type { RowForm } from '../types/row-type.js';
import type {
  Arrange,
  Backwards,
  PartitionRange,
  Seek,
  Steps,
  Throttle,
  TwoPass,
  Placement,
} from './collections.js';
import type { Relation } from './relation.js';
import type {
  Aggregate,
  Coalesce,
  Explode,
  Join,
  Limit,
  OrderBy,
  Sample,
  Union,
  Window,
} from './relational.js';
import type { GroupConsumer, RowCheck, RowMethod, UserFunction } from './user-function.js';

/** The columns that make up a JS value, and the form that it takes. */
export type RowBinding = Readonly<{
  form: RowForm;
  fields: readonly Attribute[];
  closed?: boolean;
}>;

/** Reads the relation's fields at `positions`. It may stop each partition after `limit` rows. */
export type Scan = Readonly<{
  kind: 'scan';
  relation: Relation;
  positions: readonly number[];
  output: readonly Attribute[];
  limit?: number;
  /** Conditions on `output`. It may leave out rows for which one of them is not true. */
  skip?: readonly Expression[];
}>;

export interface Project<P> {
  readonly kind: 'project';
  readonly input: P;
  readonly columns: readonly Assignment[];
}

/** Keeps the rows where the condition is true; null is not true. */
export interface Filter<P> {
  readonly kind: 'filter';
  readonly input: P;
  readonly condition: Expression;
}

/** Keeps the rows that a function accepts. They stay columns, and never pass through JS. */
export interface FilterRows<P> {
  readonly kind: 'filterRows';
  readonly input: P;
  readonly row: RowBinding;
  readonly fn: UserFunction;
}

/** Fails on the first row that breaks a refinement of its schema. */
export interface Validate<P> {
  readonly kind: 'validate';
  readonly input: P;
  readonly row: RowBinding;
  readonly check: RowCheck;
}

export interface MapRows<P> {
  readonly kind: 'mapRows';
  readonly input: P;
  readonly row: RowBinding;
  readonly method: RowMethod;
  readonly fn: UserFunction;
  /** If set, each result is paired with this column's value in the row that it came from. */
  readonly key?: Attribute;
  readonly result: RowBinding;
}

/** Appends one column for each function, holding its result for the row. */
export interface ComputeKeys<P> {
  readonly kind: 'computeKeys';
  readonly input: P;
  readonly row: RowBinding;
  /** `method` is named in errors, unless the function is one of a group's. */
  readonly keys: readonly Readonly<{ to: Attribute; fn: UserFunction; method?: string }>[];
}

/** A stable sort of each partition. */
export interface Sort<P> {
  readonly kind: 'sort';
  readonly input: P;
  readonly order: readonly SortKey[];
}

/** One input of a group function. */
export type GroupSide = Readonly<{ key: RowBinding; order: readonly SortKey[]; row: RowBinding }>;

/** Calls the consumer once for each key of any input. Null keys form a group; so do NaNs. */
export interface MapGroups<P> {
  readonly kind: 'mapGroups';
  readonly inputs: readonly P[];
  readonly sides: readonly GroupSide[];
  readonly partitions?: number;
  /** For an Rdd, which minds the number of each key's partition. */
  readonly placement?: Placement;
  readonly consumer: GroupConsumer;
  readonly result: RowBinding;
}

/**
 * What becomes of live JS values when they are stored. `infer` finds one type for all, or fails.
 * `preserve` falls back on serializing, so that every value comes back as it went in.
 */
export type Storage = 'infer' | 'preserve';

/**
 * Rows that must be stored before the plan above can run. The back end stores them under `key`
 * and analyses the query again, which turns this node into a scan whose types are known.
 */
export interface Materialize<P> {
  readonly kind: 'materialize';
  readonly input: P;
  readonly key: object;
  /** A spool lasts for one action. The others last until they are dropped. */
  readonly purpose: 'spool' | 'cache' | 'ingest';
  readonly row: RowBinding;
  /** One entry for each field of `row`. */
  readonly storage: readonly Storage[];
  readonly output: readonly Attribute[];
}

/** Hashes by the keys, or deals rows out evenly when there are none. */
export type Repartition = Readonly<{
  kind: 'repartition';
  input: Plan;
  keys: readonly Attribute[];
  partitions?: number;
}>;

export type Plan =
  | Scan
  | Repartition
  | Arrange
  | Steps<Plan>
  | TwoPass<Plan>
  | Backwards<Plan>
  | PartitionRange<Plan>
  | Seek<Plan>
  | Throttle<Plan>
  | OrderBy
  | Join
  | Aggregate<Plan>
  | Window<Plan>
  | Limit<Plan>
  | Union<Plan>
  | Coalesce<Plan>
  | Sample<Plan>
  | Explode<Plan>
  | Project<Plan>
  | Filter<Plan>
  | FilterRows<Plan>
  | Validate<Plan>
  | MapRows<Plan>
  | ComputeKeys<Plan>
  | Sort<Plan>
  | MapGroups<Plan>
  | Materialize<Plan>;

/** The API method that a `MapRows` stands for. */
export function methodOf({ method, key }: MapRows<unknown>): string {
  return key ? `${method}Values` : method;
}
