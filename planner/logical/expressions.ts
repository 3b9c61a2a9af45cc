/** The expressions within a node, for passes that treat them all alike. */
import type { Expression } from '../expressions/expression.js';
import type { PhysicalPlan } from '../physical/plan.js';
import type { Plan } from './plan.js';

/** Returns the same node when no expression changes. */
export function mapExpressions<N extends Plan | PhysicalPlan>(
  node: N,
  rewrite: (expression: Expression) => Expression,
): N {
  let changed = false;
  const rewritten = withExpressions(node, (before) => {
    const after = rewrite(before);
    changed ||= after !== before;
    return after;
  });
  return changed ? { ...node, ...rewritten } : node;
}

export function expressionsOf(node: Plan | PhysicalPlan): Expression[] {
  const found: Expression[] = [];
  withExpressions(node, (expression) => found[found.push(expression) - 1]);
  return found;
}

function withExpressions(node: Plan | PhysicalPlan, visit: (e: Expression) => Expression): object {
  switch (node.kind) {
    case 'project':
      return { columns: node.columns.map(({ to, value }) => ({ to, value: visit(value) })) };
    case 'filter':
    case 'join':
      return { condition: node.condition && visit(node.condition) };
    case 'explode':
      return { collection: visit(node.collection) };
    case 'aggregate':
      return { calls: node.calls.map((call) => ({ ...call, args: call.args.map(visit) })) };
    case 'window':
      return {
        calls: node.calls.map((call) => ({
          ...call,
          args: call.args.map(visit),
          edges: call.edges.map(visit),
        })),
      };
    default:
      return {};
  }
}
