/** Routines that need nothing from other partitions. */
import { compareValues, Interner } from '../values/by-value.js';
import { deepCopy } from '../values/copy.js';
import { type Pair, type StepRoutine, synchronous } from './routine.js';

const identity: StepRoutine = (_, emit) => ({ add: emit });

const keyBy: StepRoutine = (setting, emit) => {
  const [keyOf] = synchronous(setting);
  return { add: (element) => emit([keyOf(element), element]) };
};

const asKeys: StepRoutine = (_, emit) => ({ add: (element) => emit([element, true]) });

/** Each partition as one array. */
const gather: StepRoutine = () => {
  const elements: unknown[] = [];
  return { add: (element) => void elements.push(element), finish: () => [elements] };
};

/** Gives `[args[0], count]`, so that one job can count several inputs. */
const size: StepRoutine = ({ args: [label] }) => {
  let count = 0;
  return { add: () => void count++, finish: () => [[label, count]] };
};

/** With no zero in `args` it starts from the first element, and an empty partition gives nothing. */
const fold: StepRoutine = (setting) => {
  const [op] = synchronous(setting);
  const held = setting.args.map((zero) => deepCopy(zero));
  return {
    add(element) {
      held[0] = held.length > 0 ? op(held[0], element) : element;
    },
    finish: () => held,
  };
};

/** Keeps the pairs whose keys lie from `low` to `high`, both included. */
const keysBetween: StepRoutine = ({ args: [low, high] }, emit) => ({
  add(pair) {
    const [key] = pair as Pair;
    if (compareValues(low, key) <= 0 && compareValues(key, high) <= 0) emit(pair);
  },
});

export type KeyCounts = [key: unknown, count: number][];

export class KeyCounter {
  private readonly keys: Interner = new Interner();
  private readonly counts = new Map<unknown, number>();

  /** Returns the key's count before this call. */
  add(given: unknown, count: number = 1): number {
    const key = this.keys.intern(given);
    const before = this.counts.get(key) ?? 0;
    this.counts.set(key, before + count);
    return before;
  }

  entries(): KeyCounts {
    return [...this.counts];
  }
}

/** The counts of one partition, and how many such tallies there will be. */
export type Tally = [partitions: number, counts: KeyCounts];

const countKeys: StepRoutine = ({ partitions }) => {
  const counter = new KeyCounter();
  return { add: (key) => void counter.add(key), finish: () => [[partitions, counter.entries()]] };
};

export const elementSteps = { identity, keyBy, asKeys, gather, size, fold, keysBetween, countKeys };
