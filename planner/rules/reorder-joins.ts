import { likelyRows, mostRows } from '../estimates.js';
import { conjunction, conjunctsOf } from '../expressions/conjuncts.js';
import { type Expression, usesOnly } from '../expressions/expression.js';
import { canFail } from '../expressions/failure.js';
import type { Plan } from '../logical/plan.js';
import type { Join } from '../logical/relational.js';
import { keyPairOf } from '../physical/plan-join.js';
import { outputOf } from '../physical/plan.js';
import { mapInputs } from '../tree.js';

/** The search compares every pair at every step, so the joins above these stay as they were written. */
const MAX_LEAVES = 40;

interface Chain {
  readonly leaves: Plan[];
  readonly conjuncts: Expression[];
}

/**
 * Of three or more inner joins' inputs, the pair that should give the fewest rows is joined first,
 * and so on. That puts selective joins early and cross joins last. Takes the whole plan.
 *   before: (large JOIN huge) JOIN (Filter > small)
 *   after:  (large JOIN (Filter > small)) JOIN huge
 */
export function reorderJoins(node: Plan): Plan {
  const chain = isMovable(node) ? flatten(node) : undefined;
  if (!chain || chain.leaves.length < 3 || chain.leaves.length > MAX_LEAVES)
    return mapInputs(node, reorderJoins);
  let parts = chain.leaves
    .map(reorderJoins)
    .map((plan) => ({ plan, rows: likelyRows(plan), size: mostRows(plan) }));
  let { conjuncts } = chain;
  while (parts.length > 1) {
    const candidates = parts.flatMap((a, i) =>
      parts.slice(i + 1).map((b) => ({ a, b, ...joined(a, b, conjuncts) })),
    );
    const { a, b, plan, rows, size, used } = candidates.reduce((best, next) =>
      next.rows < best.rows ? next : best,
    );
    parts = parts
      .filter((part) => part !== b)
      .map((part) => (part === a ? { plan, rows, size } : part));
    conjuncts = conjuncts.filter((conjunct) => !used.includes(conjunct));
  }
  return { ...(parts[0].plan as Join), output: outputOf(node) };
}

/** `size` is the rows before any filter. */
type Part = Readonly<{ plan: Plan; rows: number; size: number }>;

/** Takes an equality to look up the smaller table's unique key. */
function joined(a: Part, b: Part, conjuncts: readonly Expression[]): Part & { used: Expression[] } {
  const inputs = [a.plan, b.plan];
  const sides = inputs.map(outputOf);
  const output = sides.flat();
  const used = conjuncts.filter((conjunct) => usesOnly(conjunct, output));
  const distinctKeys = used.some((conjunct) => keyPairOf(conjunct, sides))
    ? Math.max(Math.min(a.size, b.size), 1)
    : 1;
  return {
    plan: { kind: 'join', inputs, type: 'inner', condition: conjunction(used), output },
    rows: (a.rows * b.rows) / distinctKeys,
    size: (a.size * b.size) / distinctKeys,
    used,
  };
}

/** A condition that can fail must not meet rows that an earlier join would have dropped. */
function isMovable(node: Plan): node is Join {
  return (
    node.kind === 'join' && node.type === 'inner' && !(node.condition && canFail(node.condition))
  );
}

function flatten(node: Plan): Chain {
  if (
    node.kind === 'project' &&
    node.columns.every(({ to, value }) => 'id' in value && value.id === to.id)
  ) {
    const inner = flatten(node.input);
    if (inner.leaves.length > 1) return inner;
  }
  if (!isMovable(node)) return { leaves: [node], conjuncts: [] };
  const [left, right] = node.inputs.map(flatten);
  return {
    leaves: [...left.leaves, ...right.leaves],
    conjuncts: [...left.conjuncts, ...right.conjuncts, ...conjunctsOf(node.condition)],
  };
}
