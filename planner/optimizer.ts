import { lowerAggregates } from './aggregates/lower.js';
import type { Plan } from './logical/plan.js';
import { type Evaluate, foldConstants } from './rules/fold-constants.js';
import { mergeFilters } from './rules/merge-filters.js';
import { mergeLimits } from './rules/merge-limits.js';
import { mergeProjections } from './rules/merge-projections.js';
import { mergeRepartitions } from './rules/merge-repartitions.js';
import { mergeSorts } from './rules/merge-sorts.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushFilterDown } from './rules/push-filter-down.js';
import { pushFilterIntoJoin } from './rules/push-filter-into-join.js';
import { pushFilterIntoScan } from './rules/push-filter-into-scan.js';
import { pushLimitDown } from './rules/push-limit-down.js';
import { removeIdleProjection } from './rules/remove-idle-projection.js';
import { removeUnusedSort } from './rules/remove-unused-sort.js';
import { reorderJoins } from './rules/reorder-joins.js';
import { transformUp } from './tree.js';

/** Rewrites one node, and returns the same object when it does not apply. */
type Rule = (node: Plan) => Plan;

/** These only tidy up, so they are safe to run last. */
const MERGES: readonly Rule[] = [mergeFilters, mergeProjections, removeIdleProjection];
const RULES: readonly Rule[] = [
  pushFilterDown,
  pushFilterIntoJoin,
  pushLimitDown,
  removeUnusedSort,
  mergeLimits,
  mergeSorts,
  mergeRepartitions,
  ...MERGES,
];

/** By default the result calls only primitive aggregates, as `planPhysical` needs. */
export function optimize(plan: Plan, evaluate: Evaluate, lower: Rule = lowerAggregates): Plan {
  const folded = (input: Plan): Plan => transformUp(input, (node) => foldConstants(node, evaluate));
  const rewritten = applyRules(pruneColumns(applyRules(folded(plan), RULES)), RULES);
  const lowered = folded(lower(reorderJoins(rewritten)));
  return transformUp(applyRules(pruneColumns(lowered), MERGES), pushFilterIntoScan);
}

/** Ends because every rule removes a node, or moves a filter or a limit down. */
function applyRules(plan: Plan, rules: readonly Rule[]): Plan {
  for (;;) {
    const next = rules.reduce((current, rule) => transformUp(current, rule), plan);
    if (next === plan) return plan;
    plan = next;
  }
}
