/**
 * Removes temporary files on Ctrl-C, and then lets it end the process as it would have.
 * A program that handles the signal itself is left to do so.
 */
import { setImmediate } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { type Context, createContext, Script } from 'node:vm';
import { removeAllTemporaries } from '../memory/temporaries.js';
import { Pause, TICK } from '../stream.js';
import type { Outputs } from './stage.js';

type Step = ReturnType<Outputs['next']>;

const SCRIPT_MS = 200;

const watched = new Set<object>();
let runner: Readonly<{ script: Script; context: Context }> | undefined;

function onInterrupt(): void {
  // Other libraries also act only if they are the last listener, so this one goes first, and leaves.
  process.off('SIGINT', onInterrupt);
  if (process.listenerCount('SIGINT') > 0) return;
  removeAllTemporaries();
  process.kill(process.pid, 'SIGINT');
}

/** Listening delays the signal until the event loop runs, so only a job that has files does. */
export function watchInterrupts(job: object): void {
  if (!isMainThread || watched.has(job)) return;
  if (!process.listeners('SIGINT').includes(onInterrupt)) {
    process.prependListener('SIGINT', onInterrupt);
  }
  watched.add(job);
}

export function unwatchInterrupts(job: object): void {
  if (watched.delete(job) && watched.size === 0) process.off('SIGINT', onInterrupt);
}

/**
 * For a task in which a user's function may hold the thread for long. Its steps run as a script,
 * which the signal can stop. A signal at either end of a script is lost, so each runs for a good
 * while, and none is used as long as batches come out briskly.
 */
export function* interruptible(outputs: Outputs): Outputs {
  for (let isBrisk = false; ;) {
    const start = performance.now();
    const isGuarded: boolean =
      !isBrisk && watched.size > 0 && process.listenerCount('SIGINT') === 1;
    if (isGuarded) yield new Pause(setImmediate());
    const step: Step = isGuarded ? asScript(() => stepPastTicks(outputs)) : outputs.next();
    if (step.done) return;
    isBrisk = step.value !== TICK && performance.now() - start < SCRIPT_MS;
    yield step.value;
  }
}

function stepPastTicks(outputs: Outputs): Step {
  const end = performance.now() + SCRIPT_MS;
  let step = outputs.next();
  while (step.value === TICK && performance.now() < end) step = outputs.next();
  return step;
}

function asScript<T>(step: () => T): T {
  runner ??= { script: new Script('step()'), context: createContext({}) };
  const { script, context } = runner;
  context.step = step;
  try {
    return script.runInContext(context, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    const code = (error as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') onInterrupt();
    throw error;
  } finally {
    context.step = undefined;
  }
}
