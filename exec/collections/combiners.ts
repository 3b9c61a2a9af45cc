/** Aggregates by key in two halves: within each partition before the shuffle, then across them. */
import { DataError } from '../../planner/errors.js';
import { scramble } from '../keys/value-hash.js';
import { compareValues, Interner } from '../values/by-value.js';
import { deepCopy } from '../values/copy.js';
import { describeValue } from '../values/describe.js';
import { roughBytes } from '../values/weigh.js';
import {
  type GroupRoutine,
  type Pair,
  type Setting,
  type StepRoutine,
  synchronous,
} from './routine.js';

interface Combiner<State = unknown> {
  create(value: unknown): State;
  add(state: State, value: unknown): State;
  /** `earlier` comes from rows before those of `later`. */
  merge(earlier: State, later: State): State;
  finish?(state: State): unknown;
}

type CombinerFactory = (setting: Setting) => Combiner;

/** What a `Map` spends on an entry, beside its key and value. */
const ENTRY_BYTES = 64;
const WEIGH_EVERY = 256;

/** A table that outgrows its share of memory is emitted, and begun again. */
export function beforeShuffle(factory: CombinerFactory): StepRoutine {
  return (setting) => {
    const combiner = factory(setting);
    const { groupTableBytes, batchRows } = setting.memory.settings;
    let [keys, states, unweighed] = [new Interner(), new Map<unknown, unknown>(), 0];
    const drain = (): Iterable<unknown> => {
      const full = states;
      [keys, states] = [new Interner(), new Map()];
      return full;
    };
    return {
      add(pair) {
        const [given, value] = pair as Pair;
        const key = keys.intern(given);
        const before = states.get(key);
        const isNew = before === undefined && !states.has(key);
        const state = isNew ? combiner.create(value) : combiner.add(before, value);
        if (isNew || state !== before) states.set(key, state);
        if (--unweighed > 0) return undefined;
        unweighed = Math.min(WEIGH_EVERY, batchRows);
        const bytes = states.size * (ENTRY_BYTES + roughBytes(key) + roughBytes(state));
        // A lone state is no smaller for being emitted, since its key must end in one value.
        return bytes > groupTableBytes && states.size > 1 ? drain() : undefined;
      },
      finish: drain,
    };
  };
}

export function afterShuffle(factory: CombinerFactory): GroupRoutine {
  return (setting) => {
    const combiner = factory(setting);
    return (states) => {
      let merged: unknown = states.next().value;
      for (const state of states) merged = combiner.merge(merged, state);
      return [combiner.finish ? combiner.finish(merged) : merged];
    };
  };
}

function reducing(op: (a: unknown, b: unknown) => unknown): Combiner {
  return { create: (value) => value, add: op, merge: op };
}

const aggregate: CombinerFactory = (setting) => {
  const [add, merge] = synchronous(setting);
  return { create: (value) => add(deepCopy(setting.args[0]), value), add, merge };
};

const combine: CombinerFactory = (setting) => {
  const [create, add, merge] = synchronous(setting);
  return { create, add, merge };
};

const count = (): Combiner<number> => ({
  create: () => 1,
  add: (before) => before + 1,
  merge: (a, b) => a + b,
});

/** `+` would join strings, and make NaN of the rest. */
function summand(value: unknown, like: unknown = value): number {
  const type = typeof value;
  if ((type === 'number' || type === 'bigint') && type === typeof like) return value as number;
  const problem = `sumByKey needs numbers, or else bigints, but got ${describeValue(value)}.`;
  throw new DataError('INVALID_ELEMENT', problem, { value });
}

const sum = (): Combiner<number> => ({
  create: (value) => summand(value),
  add: (total, value) => total + summand(value, total),
  merge: (a, b) => a + summand(b, a),
});

const capped = ({ args }: Setting): Combiner<unknown[]> => {
  const most = args[0] as number;
  const add = (values: unknown[], value: unknown): unknown[] => {
    if (values.length < most) values.push(value);
    return values;
  };
  return { create: (value) => add([], value), add, merge: (a, b) => b.reduce(add, a) };
};

type Ticket = [draw: number, value: unknown];

/** Every value draws a random number, and the lowest win. That is uniform however lists merge. */
const sample = ({ args, partition }: Setting): Combiner<Ticket[]> => {
  const [size, seed] = args as [number, number];
  const stream = scramble(scramble(scramble(seed | 0) ^ Math.floor(seed / 2 ** 32)) + partition);
  let place = 0;
  const draw = (): number => scramble(scramble(place++) ^ stream);
  const winners = (tickets: Ticket[]): Ticket[] => {
    const lowest = new Set(tickets.toSorted(([a], [b]) => a - b).slice(0, size));
    return tickets.filter((ticket) => lowest.has(ticket));
  };
  return {
    create: (value) => [[draw(), value]],
    add: (tickets, value) =>
      tickets.push([draw(), value]) > 2 * size ? winners(tickets) : tickets,
    merge: (a, b) => winners(a.concat(b)),
    finish: (tickets) => winners(tickets).map(([, value]) => value),
  };
};

export const COMBINERS: Record<string, CombinerFactory> = {
  reduce: (setting) => reducing(synchronous(setting)[0]),
  first: () => reducing((a) => a),
  max: () => reducing((a, b) => (compareValues(a, b) >= 0 ? a : b)),
  min: () => reducing((a, b) => (compareValues(a, b) <= 0 ? a : b)),
  aggregate,
  combine,
  count,
  sum,
  capped,
  sample,
};
