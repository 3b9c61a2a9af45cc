/** A plan as `explain` shows it, and what running it took. */
import type { Relation } from '../../planner/logical/relation.js';
import { describe } from '../../planner/physical/explain.js';
import type { PhysicalPlan } from '../../planner/physical/plan.js';
import { inputsOf } from '../../planner/tree.js';
import type { HeavyKey } from '../costs.js';
import type { Action } from '../embedded/action.js';
import { Counter } from '../metrics.js';
import type { Execution } from '../runtime/execution.js';
import { slotOf } from '../runtime/stage.js';
import { formatBytes, formatRows, formatTime } from '../units.js';

export interface Figures {
  readonly rows: number;
  /** The step's own time, without its inputs', summed over all threads. */
  readonly ms: number;
  readonly spilledBytes: number;
  readonly heaviestKey?: HeavyKey;
  /** For a shuffle, the share of its bytes that went to the largest partition. */
  readonly largestShare?: number;
}

export interface Step {
  readonly node: PhysicalPlan;
  readonly name: string;
  readonly inputs: readonly Step[];
  /** Nothing, unless the plan was run. */
  readonly figures?: Figures;
}

export type Totals = Readonly<{
  rows: number;
  ms: number;
  threads: number;
  spilledBytes: number;
  peakMemoryBytes: number;
}>;

export interface Report {
  /** The output first. Any other stored rows that no later step turned out to read. */
  readonly roots: readonly Step[];
  readonly totals?: Totals;
  /** Text that comes before the plan, or in its place. */
  readonly preface?: string;
}

export function stepOf(node: PhysicalPlan): Step {
  return { node, name: describe(node), inputs: inputsOf(node).map(stepOf) };
}

/** Every step, each before its inputs. */
export function stepsOf(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...stepsOf(step.inputs)]);
}

/** Joins the plans that an action ran: each that stored rows goes below the first scan of them. */
export function reportOf(action: Action, rows: number, ms: number): Report {
  const unplaced = new Map(action.fillings);

  function measured(node: PhysicalPlan, execution: Execution): Step {
    const costs = execution.costs!;
    const slot = slotOf(node);
    const figures = {
      // Each thread reads all of a broadcast, whose rows would count once for each.
      rows: execution.rowsOf(node.kind === 'broadcast' ? node.input : node),
      ...costs.of(slot),
      heaviestKey: costs.heaviestKey(slot),
      largestShare: execution.largestShares.get(slot),
    };
    const inputs =
      node.kind === 'scan'
        ? filling(node.relation)
        : inputsOf<PhysicalPlan>(node).map((input) => measured(input, execution));
    return { node, name: describe(node), inputs, figures };
  }

  function filling(relation: Relation): Step[] {
    const found = unplaced.get(relation);
    if (found === undefined) return [];
    unplaced.delete(relation);
    const { node, execution } = found;
    const costs = execution.costs!;
    const figures = { rows: execution.rowsOf(execution.plan), ...costs.of(costs.handle.sinkSlot) };
    return [{ node, name: describe(node), inputs: [measured(execution.plan, execution)], figures }];
  }

  const last = action.executions.at(-1)!;
  const roots = [measured(last.plan, last)];
  for (const relation of [...unplaced.keys()].reverse()) roots.push(...filling(relation));
  const { metrics, resources } = action.job;
  const totals = {
    rows,
    ms,
    threads: resources.settings.threads,
    spilledBytes: metrics.get(Counter.spilledBytes),
    peakMemoryBytes: metrics.get(Counter.peakBytes),
  };
  return { roots, totals };
}

export function formatTotals({ rows, ms, threads, spilledBytes, peakMemoryBytes }: Totals): string {
  const run = `${formatRows(rows)} in ${formatTime(ms)}`;
  const width = threads === 1 ? 'one thread' : `up to ${threads} threads`;
  const spill = spilledBytes > 0 ? formatBytes(spilledBytes) : 'nothing';
  return `${run} on ${width}. Peak memory ${formatBytes(peakMemoryBytes)}, ${spill} spilled.`;
}
