import type { Plan } from './logical/plan.js';
import { mergeFilters } from './rules/merge-filters.js';
import { mergeProjections } from './rules/merge-projections.js';
import { mergeRepartitions } from './rules/merge-repartitions.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushFilterDown } from './rules/push-filter-down.js';
import { removeIdleProjection } from './rules/remove-idle-projection.js';
import { transformUp } from './tree.js';

/** Rewrites one node, and returns the same object when it does not apply. */
type Rule = (node: Plan) => Plan;

const RULES: readonly Rule[] = [
  pushFilterDown,
  mergeFilters,
  mergeRepartitions,
  mergeProjections,
  removeIdleProjection,
];

export function optimize(plan: Plan): Plan {
  return applyRules(pruneColumns(applyRules(plan)));
}

/** Ends because every rule removes a node or moves a filter down. */
function applyRules(plan: Plan): Plan {
  for (;;) {
    const next = RULES.reduce((current, rule) => transformUp(current, rule), plan);
    if (next === plan) return plan;
    plan = next;
  }
}
