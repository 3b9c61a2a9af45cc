import { setImmediate } from 'node:timers/promises';
import type { Pause } from '../stream.js';

/** The longest that a stream runs before timers, signals and messages get a turn. */
const SLICE_MS = 15;

/** Decides when a pause really gives way to the event loop. */
export class Pacer {
  private due: number = performance.now() + SLICE_MS;

  /** What to wait for, if anything. */
  wait({ until }: Pause): Promise<void> | undefined {
    // Promises that are always ready would starve the event loop too.
    if (performance.now() < this.due) return until;
    return this.breathe().then(() => until);
  }

  private async breathe(): Promise<void> {
    await setImmediate();
    this.due = performance.now() + SLICE_MS;
  }
}
