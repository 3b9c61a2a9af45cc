import type { Attribute, SortKey } from '../expressions/expression.js';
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
import { consumerFunctions, type UserFunction } from '../logical/user-function.js';

/**
 * The shuffle. Rows go to a partition by the hash of their keys, or in turn when there are none,
 * and keep their input order there. With an `order`, each bucket is sorted on the way.
 */
export type Exchange = Readonly<{
  kind: 'exchange';
  input: PhysicalPlan;
  keys: readonly Attribute[];
  partitions: number;
  /** Whether the user chose the number of partitions. */
  requested: boolean;
  /** Buckets in each partition. Small buckets sort faster, but leave a partition only grouped. */
  buckets: number;
  order: readonly SortKey[];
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
      return node.output;
    case 'project':
      return node.columns.map(({ to }) => to);
    case 'mapRows':
    case 'mapGroups':
      return node.result.fields;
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
      return consumerFunctions(node.consumer);
    default:
      return [];
  }
}
