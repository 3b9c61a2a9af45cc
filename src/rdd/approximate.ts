/** `countByKeyApprox`: counts from the partitions that finish in time, scaled up to all. */
import { KeyCounter, type Tally } from '../../exec/collections/elements.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import { valueMap } from '../../exec/values/by-value.js';
import { routine } from '../../planner/logical/routine.js';
import type { Collection } from './collection.js';
import { keysOf, stepped } from './queries.js';

/** The count lies from `low` to `high` with this confidence, if partitions are alike. */
export type CountEstimate = Readonly<{
  mean: number;
  confidence: number;
  low: number;
  high: number;
}>;

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** @internal */
export async function estimateCounts<K>(
  rdd: Collection<unknown>,
  timeoutMs: number,
  confidence: number,
  options: ActionOptions,
): Promise<ReadonlyMap<K, CountEstimate>> {
  const query = stepped(keysOf(rdd.query), routine('countKeys', 'countByKeyApprox'));
  const counter = new KeyCounter();
  let [finished, share] = [0, 0];
  await runFor(timeoutMs, options.signal, async (signal) => {
    for await (const tally of rdd.dataset.derive<Tally>(query).rows({ ...options, signal })) {
      const [partitions, counts] = tally;
      for (const [key, count] of counts) counter.add(key, count);
      share = ++finished / partitions;
    }
  });
  return valueMap(
    counter.entries().map(([key, count]) => [key as K, estimate(count, share, confidence)]),
  );
}

/** Does not wait for the work to notice that its time is up. */
async function runFor(
  timeoutMs: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const late = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise((resolve) => {
    timer = setTimeout(resolve, Math.min(timeoutMs, LONGEST_TIMER_MS));
  });
  try {
    await Promise.race([
      timeout,
      work(AbortSignal.any(outer ? [outer, late.signal] : [late.signal])),
    ]);
  } finally {
    clearTimeout(timer);
    late.abort();
  }
}

/** The unseen count is negative binomial, which is taken to be normal. */
function estimate(seen: number, share: number, confidence: number): CountEstimate {
  if (share === 1) return { mean: seen, confidence: 1, low: seen, high: seen };
  const mean = seen / share;
  const margin = (deviationsBeyond((1 - confidence) / 2) * Math.sqrt(seen * (1 - share))) / share;
  const [low, high] = [Math.max(seen, Math.floor(mean - margin)), Math.ceil(mean + margin)];
  return { mean, confidence, low, high };
}

/** The normal quantile for an upper tail, within 0.003 (Abramowitz and Stegun, 26.2.22). */
function deviationsBeyond(tail: number): number {
  const t = Math.sqrt(-2 * Math.log(tail));
  return Math.max(0, t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t));
}
