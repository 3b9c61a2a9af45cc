import { describe } from '../../planner/physical/explain.js';
import { sumOf } from '../memory/block.js';
import { Counter } from '../metrics.js';
import type { Action } from './action.js';

/** What running a query took. */
export interface Profile {
  /** The times that rows were moved between partitions. */
  readonly shuffles: number;
  /** A sort within a shuffle counts as one of each. */
  readonly sorts: number;
  /** The rows that came from sources, and from caches that were already filled. */
  readonly rowsRead: number;
  /** What was written to temporary files for want of memory. */
  readonly spilledBytes: number;
  /** The most that the session's buffers held during the run, caches included. */
  readonly peakMemoryBytes: number;
  /** Each step as `explain()` shows it, with the rows that it produced. */
  readonly operators: readonly Readonly<{ name: string; rows: number }>[];
}

export function profileOf({ executions, made, job }: Action): Profile {
  const steps = executions.toReversed().flatMap((execution) => execution.operators());
  const nodes = steps.map(({ node }) => node);
  const shuffles = nodes.filter((node) => node.kind === 'exchange');
  const sorts = [...nodes.filter((node) => node.kind === 'sort'), ...shuffles];
  const reads = steps.filter(({ node }) => node.kind === 'scan' && !made.has(node.relation));
  return {
    shuffles: shuffles.length,
    sorts: sorts.filter(({ order }) => order.length > 0).length,
    rowsRead: sumOf(reads, ({ rows }) => rows),
    spilledBytes: job.metrics.get(Counter.spilledBytes),
    peakMemoryBytes: job.metrics.get(Counter.peakBytes),
    operators: steps.map(({ node, rows }) => ({ name: describe(node), rows })),
  };
}
