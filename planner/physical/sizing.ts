/** The partition counts that follow from size estimates. */
import { mostRows, rowBytes } from '../estimates.js';
import type { Plan } from '../logical/plan.js';
import type { PhysicalPlan } from './plan.js';

export interface Sizing {
  readonly threads: number;
  /** The bytes that a bucket should hold: few enough to be sorted within the CPU's cache. */
  readonly bucketBytes: number;
  /** The same for a partition that goes into a hash table, which gains less from being small. */
  readonly tableBytes: number;
  /** The largest side of a join that every thread may hold whole. */
  readonly broadcastBytes: number;
}

/** Scattering rows over more buckets than this costs more than the smaller sorts save. */
const MAX_BUCKETS = 1024;
/** Several partitions for each thread even out their differences in size. */
export const PARTITIONS_PER_THREAD = 4;
/** A partition below this share of a bucket is not worth a thread. */
const SMALLEST_SHARE = 1 / 16;

export function estimateBytes(node: Plan | PhysicalPlan): number {
  return mostRows(node) * rowBytes(node);
}

export function bucketCount(bytes: number, { threads, bucketBytes }: Sizing): number {
  const forCache = bytes / bucketBytes;
  const forThreads = Math.min(forCache / SMALLEST_SHARE, threads * PARTITIONS_PER_THREAD);
  return Math.min(Math.ceil(Math.max(forCache, forThreads, 1)), MAX_BUCKETS);
}
