import {
  type Attribute,
  type Expression,
  type SortKey,
  udfsOf,
} from '../expressions/expression.js';
import type {
  Backwards,
  PartitionRange,
  Seek,
  Steps,
  Throttle,
  TwoPass,
  Partitioner,
} from '../logical/collections.js';
import { expressionsOf } from '../logical/expressions.js';
import type {
  ComputeKeys,
  Filter,
  FilterRows,
  MapGroups,
  MapRows,
  Materialize,
  Plan,
  Project,
  Scan,
  Sort,
  Validate,
} from '../logical/plan.js';
import type {
  Aggregate,
  Coalesce,
  Explode,
  JoinType,
  Limit,
  Sample,
  Union,
  Window,
} from '../logical/relational.js';
import { consumerFunctions, type UserFunction } from '../logical/user-function.js';

/**
 * The shuffle. Rows go to a partition by the hash of their keys, or in turn when there are none,
 * and keep their input order there. With an `order`, each bucket is sorted on the way.
 */
export type Exchange = Readonly<{
  kind: 'exchange';
  input: PhysicalPlan;
  keys: readonly Attribute[];
  /** If set, the input's last column has the partition that this gave each row, and is dropped. */
  partitioner?: Partitioner;
  partitions: number;
  /** Whether the user chose the number of partitions. */
  requested: boolean;
  /** Buckets in each partition. Small buckets sort faster, but leave a partition only grouped. */
  buckets: number;
  order: readonly SortKey[];
  /** Hashes keys as sorted layouts do, to write one or to pair up with one. */
  hash?: 'stored';
  /** Partitions are ranges of `order`, so that together they are sorted. */
  ranged?: boolean;
}>;

/** All the rows of its input as one partition, which every thread can read. */
export type Broadcast = Readonly<{ kind: 'broadcast'; input: PhysicalPlan }>;

/** Keeps at least the first `count` rows of each partition by `order`, and keeps ties in order. */
export type TopK = Readonly<{
  kind: 'topK';
  input: PhysicalPlan;
  order: readonly SortKey[];
  count: number;
}>;

/**
 * Rows of the `build` input are held, and those of the other stream past them. With `broadcast`
 * and `hash`, a build side that turns out too large is sorted and merged after all.
 */
export type PhysicalJoin = Readonly<{
  kind: 'join';
  inputs: readonly PhysicalPlan[];
  type: JoinType;
  strategy: 'broadcast' | 'hash' | 'merge';
  build: number;
  /** For each input, the columns that must be equal. */
  keys: readonly (readonly Attribute[])[];
  /** For each key, whether null equals null. */
  nullSafe: readonly boolean[];
  /** Whatever else a pair must satisfy. */
  condition?: Expression;
  output: readonly Attribute[];
}>;

/** The border below a closure: any thread may produce the input, ahead of the calling thread. */
export type Handoff = Readonly<{
  kind: 'handoff';
  input: PhysicalPlan;
  /** Whether the closure reads an iterator, and so cannot wait in the middle of a partition. */
  synchronous: boolean;
}>;

export type PhysicalPlan =
  | Scan
  | Exchange
  | Handoff
  | Broadcast
  | TopK
  | Steps<PhysicalPlan>
  | TwoPass<PhysicalPlan>
  | Backwards<PhysicalPlan>
  | PartitionRange<PhysicalPlan>
  | Seek<PhysicalPlan>
  | Throttle<PhysicalPlan>
  | PhysicalJoin
  | Aggregate<PhysicalPlan>
  | Window<PhysicalPlan>
  | Limit<PhysicalPlan>
  | Union<PhysicalPlan>
  | Coalesce<PhysicalPlan>
  | Sample<PhysicalPlan>
  | Explode<PhysicalPlan>
  | Project<PhysicalPlan>
  | Filter<PhysicalPlan>
  | FilterRows<PhysicalPlan>
  | Validate<PhysicalPlan>
  | MapRows<PhysicalPlan>
  | ComputeKeys<PhysicalPlan>
  | Sort<PhysicalPlan>
  | MapGroups<PhysicalPlan>
  | Materialize<PhysicalPlan>;

export type PhysicalOf<K extends PhysicalPlan['kind']> = Extract<PhysicalPlan, { kind: K }>;

/** The columns that a node emits, in order. */
export function outputOf(node: Plan | PhysicalPlan): readonly Attribute[] {
  switch (node.kind) {
    case 'scan':
    case 'materialize':
    case 'join':
    case 'union':
      return node.output;
    case 'aggregate':
      return [...node.keys, ...node.calls.flatMap(({ outputs }) => outputs)];
    case 'window':
      return [...outputOf(node.input), ...node.calls.flatMap(({ outputs }) => outputs)];
    case 'explode':
      return [...node.kept, ...node.outputs];
    case 'project':
      return node.columns.map(({ to }) => to);
    case 'mapRows':
    case 'mapGroups':
    case 'steps':
    case 'twoPass':
      return node.result.fields;
    case 'exchange':
      return outputOf(node.input).slice(0, node.partitioner ? -1 : undefined);
    case 'computeKeys':
      return [...outputOf(node.input), ...node.keys.map(({ to }) => to)];
    default:
      return outputOf(node.input);
  }
}

/** The user's functions that a node itself calls. */
export function functionsOf(node: Plan | PhysicalPlan): UserFunction[] {
  switch (node.kind) {
    case 'filterRows':
    case 'mapRows':
      return [node.fn];
    case 'computeKeys':
      return node.keys.map(({ fn }) => fn);
    case 'mapGroups':
      return [...consumerFunctions(node.consumer), ...routingOf(node.placement?.partitioner)];
    case 'steps':
    case 'twoPass':
      return [...node.routine.functions];
    case 'arrange':
      return routingOf(node.placement.partitioner);
    case 'seek':
      return routingOf(node.partitioner);
    default:
      return expressionsOf(node).flatMap(udfsOf);
  }
}

function routingOf(partitioner: Partitioner | undefined): UserFunction[] {
  return partitioner?.kind === 'custom' ? [partitioner.fn] : [];
}
