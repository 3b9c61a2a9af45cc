/** What the calling thread does with one summary from each partition. */
import type { Routine } from '../../planner/logical/routine.js';
import { blame } from '../functions/blame.js';
import { loadFunctions } from '../functions/load.js';
import { findClassInstance, serializeValue } from '../values/serialize.js';
import { type Loaded, synchronous } from './routine.js';
import { prefixesOf, type Subtotal } from './scans.js';
import { PASSES } from './tables.js';

/** Runs `work`, which calls the routine's functions, and blames them for what they throw. */
async function withFunctions<T>(routine: Routine, work: (loaded: Loaded) => T): Promise<T> {
  const functions = await loadFunctions(routine.functions);
  try {
    return work({ functions, args: routine.args });
  } catch (error) {
    throw blame(error, routine.method);
  }
}

export async function carriesOf(
  routine: Routine,
  summaries: readonly unknown[],
): Promise<unknown[]> {
  const { carry } = PASSES[routine.name];
  const carries = await withFunctions(routine, (loaded) => carry(summaries, loaded));
  // Sending a plan to a worker would drop a class in silence. Serializing refuses it.
  const maySend = routine.functions.every(({ kind }) => kind !== 'closure');
  const instance = maySend && findClassInstance(carries);
  if (instance) serializeValue(instance);
  return carries;
}

/** Folds the results of `fold` over each partition. With no zero and no result, it gives none. */
export function foldSummaries<T>(fold: Routine, partials: readonly T[]): Promise<T[]> {
  return withFunctions(fold, (loaded) => {
    const [op] = synchronous(loaded);
    const operands = [...loaded.args, ...partials];
    return operands.length > 0 ? [operands.reduce((a, b) => op(a, b)) as T] : [];
  });
}

export function scanSummaries(
  scan: Routine,
  subtotals: readonly Subtotal[],
): Promise<ReturnType<typeof prefixesOf>> {
  return withFunctions(scan, (loaded) => prefixesOf(subtotals, loaded));
}
