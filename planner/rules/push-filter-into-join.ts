import { conjunction, conjunctsOf } from '../expressions/conjuncts.js';
import { type Expression, usesOnly } from '../expressions/expression.js';
import { canFail } from '../expressions/failure.js';
import { filtered } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { type Join, keepsUnmatched } from '../logical/relational.js';
import { outputOf } from '../physical/plan.js';

/**
 * Conditions on one side of a join go to that side, and those on both become the join's own.
 *   before: Filter (a = b AND c > 1) > Join inner > (Scan [a], Scan [b, c])
 *   after:  Join inner (a = b) > (Scan [a], Filter (c > 1) > Scan [b, c])
 *
 * A condition that can fail stays, since it would then meet rows that the join drops, unless
 * the join is a cross join and drops none.
 */
export function pushFilterIntoJoin(node: Plan): Plan {
  if (node.kind === 'join') return pushCondition(node);
  if (node.kind !== 'filter' || node.input.kind !== 'join') return node;
  const join = node.input;
  const conjuncts = conjunctsOf(node.condition);
  // A side that can be padded with nulls must be filtered afterwards.
  const { inputs, rest } = distribute(
    conjuncts,
    join,
    (side) => !keepsUnmatched(join.type, 1 - side),
  );
  const movable = join.condition ? rest.filter((conjunct) => !canFail(conjunct)) : rest;
  const absorbed = join.type === 'inner' ? movable : [];
  const above = rest.filter((conjunct) => !absorbed.includes(conjunct));
  if (above.length === conjuncts.length) return node;
  const condition = conjunction([...conjunctsOf(join.condition), ...absorbed]);
  return filtered({ ...join, inputs, condition }, above);
}

/** A row that fails the condition has no match, which drops it unless it is kept as unmatched. */
function pushCondition(join: Join): Plan {
  const conjuncts = conjunctsOf(join.condition);
  const { inputs, rest } = distribute(conjuncts, join, (side) => !keepsUnmatched(join.type, side));
  return rest.length === conjuncts.length
    ? join
    : { ...join, inputs, condition: conjunction(rest) };
}

function distribute(
  conjuncts: readonly Expression[],
  join: Join,
  accepts: (side: number) => boolean,
): { inputs: Plan[]; rest: Expression[] } {
  const outputs = join.inputs.map(outputOf);
  const sides = conjuncts.map((conjunct) =>
    canFail(conjunct)
      ? -1
      : outputs.findIndex((columns, side) => accepts(side) && usesOnly(conjunct, columns)),
  );
  const at = (side: number): Expression[] => conjuncts.filter((_, i) => sides[i] === side);
  return { inputs: join.inputs.map((input, side) => filtered(input, at(side))), rest: at(-1) };
}
