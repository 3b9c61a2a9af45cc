import type { PhysicalPlan } from '../../planner/physical/plan.js';
import type { Execution } from '../runtime/execution.js';
import type { Job } from '../runtime/job.js';
import type { Cluster } from './cluster.js';

/** What translating a plan takes from its action: it uploads rows and programs as it goes. */
export interface Link {
  readonly cluster: Cluster;
  readonly job: Job;
  /** Then no function may run, not even for a plan that needs its results. */
  readonly onlyExplains?: boolean;
  /** Runs a plan in this process. */
  execute(plan: PhysicalPlan): Execution;
}
