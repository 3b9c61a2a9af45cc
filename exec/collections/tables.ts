/** Every routine, by the name that plans give it. */
import type { Pass } from '../../planner/logical/collections.js';
import { afterShuffle, beforeShuffle, COMBINERS } from './combiners.js';
import { comparisonGroups, comparisonSteps } from './comparisons.js';
import { elementSteps } from './elements.js';
import { gridPasses, gridSteps } from './grid.js';
import { valueGroups } from './groups.js';
import { neighbourPasses } from './neighbours.js';
import { positionPasses } from './positions.js';
import type { GroupRoutine, PassRoutine, StepRoutine } from './routine.js';
import { scan } from './scans.js';
import { orderGroups } from './value-order.js';

const STEPS: Record<string, StepRoutine> = { ...elementSteps, ...comparisonSteps, ...gridSteps };

const GROUPS: Record<string, GroupRoutine> = {
  ...valueGroups,
  ...orderGroups,
  ...comparisonGroups,
};

export const PASSES: Record<string, PassRoutine> = {
  scan,
  ...neighbourPasses,
  ...positionPasses,
  ...gridPasses,
};

export function stepsOf(name: string, pass: Pass | undefined): StepRoutine {
  if (pass === undefined) return STEPS[name] ?? beforeShuffle(COMBINERS[name]);
  const routine = PASSES[name];
  if (pass.kind === 'second') {
    return (setting, emit) => routine.resume(pass.carries[setting.partition], setting, emit);
  }
  return (setting) => {
    const { add, summary } = routine.summarize(setting);
    return { add, finish: () => [summary()] };
  };
}

export function groupsOf(name: string): GroupRoutine {
  return GROUPS[name] ?? afterShuffle(COMBINERS[name]);
}
