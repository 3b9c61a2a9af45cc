/**
 * Operators are synchronous generators, because the iterator that a user's function reads is
 * synchronous. One that must wait yields a `Pause`, which travels up to whoever drives the stream.
 */
import type { Batch } from './columns/column.js';

export class Pause {
  constructor(
    /** Never rejects. Without it, the pause is only a chance to let the event loop run. */
    readonly until?: Promise<void>,
    /** Whether more pauses may follow in the middle of the partition. */
    readonly recurring: boolean = false,
  ) {}
}

/** Yielded by work that produces no batch for a while. */
export const TICK: Pause = new Pause();

/** Work that may pause on the way to its result. */
export type Task<T = void> = Generator<Pause, T, void>;

/** The batches of one partition. None is empty. */
export type Stream = Generator<Batch | Pause, void, void>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function'
  );
}

export function* awaiting<T>(promise: PromiseLike<T>, recurring: boolean = true): Task<T> {
  let outcome!: () => T;
  const settled = Promise.resolve(promise).then(
    (value) => void (outcome = () => value),
    (error: unknown) => {
      outcome = () => {
        throw error;
      };
    },
  );
  yield new Pause(settled, recurring);
  return outcome();
}

export function* mapBatches(input: Stream, transform: (batch: Batch) => Batch): Stream {
  for (const item of input) {
    const result = item instanceof Pause ? item : transform(item);
    yield result instanceof Pause || result.length > 0 ? result : TICK;
  }
}

export function* eachBatch(input: Iterable<Batch | Pause>, consume: (batch: Batch) => void): Task {
  for (const item of input) {
    if (!(item instanceof Pause)) consume(item);
    yield item instanceof Pause ? item : TICK;
  }
}
