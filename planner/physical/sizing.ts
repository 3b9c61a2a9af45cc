/** Size estimates, and the partition counts that follow from them. */
import { inputsOf } from '../tree.js';
import { typicalBytes } from '../types/data-type.js';
import { outputOf, type PhysicalPlan } from './plan.js';

export interface Sizing {
  readonly threads: number;
  /** The bytes that a bucket should hold: few enough to be sorted within the CPU's cache. */
  readonly bucketBytes: number;
}

/** Scattering rows over more buckets than this costs more than the smaller sorts save. */
const MAX_BUCKETS = 1024;
/** Several partitions for each thread even out their differences in size. */
const PARTITIONS_PER_THREAD = 4;
/** A partition below this share of a bucket is not worth a thread. */
const SMALLEST_SHARE = 1 / 16;

/** Filters and functions are taken to keep the number of rows. Only speed depends on it. */
export function estimateRows(node: PhysicalPlan): number {
  if (node.kind === 'scan') return node.relation.rows;
  return inputsOf<PhysicalPlan>(node).reduce((sum, input) => sum + estimateRows(input), 0);
}

export function estimateBytes(node: PhysicalPlan): number {
  const width = outputOf(node).reduce((sum, { type }) => sum + typicalBytes(type), 0);
  return estimateRows(node) * width;
}

export function bucketCount(bytes: number, { threads, bucketBytes }: Sizing): number {
  const forCache = bytes / bucketBytes;
  const forThreads = Math.min(forCache / SMALLEST_SHARE, threads * PARTITIONS_PER_THREAD);
  return Math.min(Math.ceil(Math.max(forCache, forThreads, 1)), MAX_BUCKETS);
}
