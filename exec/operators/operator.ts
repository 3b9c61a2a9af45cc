import type { Handoff, PhysicalPlan } from '../../planner/physical/plan.js';
import type { Environment } from '../expressions/kernel.js';
import type { Memory } from '../memory/memory.js';
import type { Scratch } from '../memory/scratch.js';
import type { Settings } from '../settings.js';
import type { Stream } from '../stream.js';

/** A node of a plan, ready on one thread. It runs one partition at a time. */
export type Operator = (partition: number) => Stream;

/** Wraps streams to learn what they cost. */
export interface Meter {
  operator(stream: Stream, node: PhysicalPlan): Stream;
  /** `side` says which input of the node the stream is. */
  input(stream: Stream, node: PhysicalPlan, side: number): Stream;
  sink<T>(outputs: Generator<T, void, void>): Generator<T, void, void>;
}

/** What a thread offers to the operators that it runs. */
export interface Context extends Environment {
  readonly settings: Settings;
  readonly memory: Memory;
  /** Only while a query is analyzed. */
  readonly meter?: Meter;
  /** Called between batches. Counts a node's rows, and throws once the action is cancelled. */
  advance(node: PhysicalPlan, rows: number): void;
  /** Starts the work below a handoff. Only the calling thread is asked. */
  handoff(node: Handoff): Promise<Operator>;
}

/** Lends scratch memory to a stream for as long as it runs. */
export function* withScratch<T>(
  memory: Memory,
  run: (scratch: Scratch) => Iterable<T>,
): Generator<T, void, void> {
  const scratch = memory.scratch();
  try {
    yield* run(scratch);
  } finally {
    scratch.release();
  }
}
