/** The three shapes of routine: over a partition, over a key's values, and in two passes. */
import type { Callable } from '../../planner/logical/user-function.js';
import { requireSynchronous } from '../functions/blame.js';
import type { Memory } from '../memory/memory.js';

/** A `Routine` of the plan, with its functions loaded. */
export interface Loaded {
  readonly functions: readonly Callable[];
  readonly args: readonly unknown[];
}

/** A routine starts afresh in each partition. */
export interface Setting extends Loaded {
  readonly partition: number;
  readonly partitions: number;
  readonly memory: Memory;
}

export type Pair = [key: unknown, value: unknown];
export type Emit = (element: unknown) => void;

/** Takes a partition's elements in order. It emits a few results at a time, and returns many. */
export interface Machine {
  add(element: unknown): Iterable<unknown> | void;
  finish?(): Iterable<unknown> | void;
}

export type StepRoutine = (setting: Setting, emit: Emit) => Machine;

/** Takes each input's values for one key, and returns the values that the key is to have. */
export type GroupFunction = (...sides: IterableIterator<unknown>[]) => unknown;
export type GroupRoutine = (setting: Setting) => GroupFunction;

/** Summaries and carries cross threads, and must be small whatever the size of a partition. */
export interface PassRoutine<Summary = unknown, Carry = unknown> {
  summarize(setting: Setting): Readonly<{ add(element: unknown): void; summary(): Summary }>;
  /** Takes the summary of every partition, and gives each its carry. */
  carry(summaries: readonly Summary[], loaded: Loaded): Carry[];
  resume(carry: Carry, setting: Setting, emit: Emit): Machine;
}

/** The functions, each refusing to return a promise. */
export function synchronous({ functions }: Loaded): Callable[] {
  return functions.map(
    (fn) =>
      (...args) =>
        requireSynchronous(fn(...args)),
  );
}
