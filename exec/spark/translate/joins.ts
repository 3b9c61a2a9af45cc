/** Steps with several inputs. */
import type { Plan } from '../../../planner/logical/plan.js';
import type { Join, Union } from '../../../planner/logical/relational.js';
import type { Link } from '../link.js';
import { expressionSql } from './expressions.js';
import { type Flow, IN_ORDER, inOrder, NO_ORDER, projected, settled } from './flow.js';
import * as spark from './relations.js';
import { nameOf } from './sql.js';

/** Its condition has SQL, since the rest has been hoisted out of it. */
export async function join(
  { type, condition, output }: Join,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const [left, right] = [await settled(inputs[0], link), await settled(inputs[1], link)];
  const relation = spark.join(
    left.relation,
    right.relation,
    type,
    condition && expressionSql(condition),
  );
  return projected({ relation, columns: output, order: NO_ORDER }, output, output.map(nameOf));
}

export async function union(
  { columns, output }: Union<Plan>,
  inputs: readonly Flow[],
  link: Link,
): Promise<Flow> {
  const relations: spark.SparkRelation[] = [];
  for (const [side, input] of inputs.entries())
    relations.push(
      projected(await inOrder(input, link), output, columns[side].map(nameOf)).relation,
    );
  const hasOrder = inputs.some(({ order }) => order.kind !== 'none');
  return {
    relation: spark.unionAll(relations),
    columns: output,
    order: hasOrder ? IN_ORDER : NO_ORDER,
  };
}
