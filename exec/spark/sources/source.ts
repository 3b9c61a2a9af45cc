/** What a relation's `source` holds when its rows are on the cluster. */
import type { Attribute, Expression } from '../../../planner/expressions/expression.js';
import type { Plan } from '../../../planner/logical/plan.js';
import type { Relation } from '../../../planner/logical/relation.js';
import { nodesOf } from '../../../planner/tree.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { Inlet } from '../bridge/task.js';
import type { Order } from '../translate/flow.js';
import type { SparkRelation } from '../translate/relations.js';

interface OnCluster {
  readonly relation: SparkRelation;
  readonly order: Order;
  /** What Spark keeps for it, to be dropped with it. */
  readonly persisted?: SparkRelation;
  /** The files that its rows come from, even if they are persisted now. */
  readonly files: readonly string[];
}

/**
 * Columns that Spark understands. `values` has each field as an expression over them. For an Rdd,
 * `target` has each row's partition.
 */
export type Native = OnCluster &
  Readonly<{ kind: 'native'; values: readonly Expression[]; target?: Attribute }>;
/** Bytes in `fields`, which only Node can make rows of. */
export type Encoded = OnCluster &
  Readonly<{ kind: 'encoded'; fields: readonly Field[]; inlet: Inlet }>;
export type ClusterSource = Native | Encoded;

export function clusterSourceOf({ source }: Relation): ClusterSource | undefined {
  return source.kind === 'native' || source.kind === 'encoded'
    ? (source as ClusterSource)
    : undefined;
}

export function filesReadBy(plan: Plan): string[] {
  return nodesOf(plan).flatMap(
    (node) => (node.kind === 'scan' && clusterSourceOf(node.relation)?.files) || [],
  );
}
