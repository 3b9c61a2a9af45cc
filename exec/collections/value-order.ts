/** Orders that only JS can decide. The sorter works on bytes, and cannot call a comparison. */
import { CallbackError } from '../../planner/errors.js';
import { balanced } from '../../planner/tree.js';
import { unblamed } from '../functions/blame.js';
import { compareValues } from '../values/by-value.js';
import { describeValue } from '../values/describe.js';
import { roughBytes } from '../values/weigh.js';
import { type GroupRoutine, type Loaded, synchronous } from './routine.js';
import { ValueBuffer } from './value-buffer.js';

/** The one argument of these routines. Their functions are those that it names, in this order. */
export type OrderFlags = Readonly<{ orderBy: boolean; compare: boolean; reverse: boolean }>;

type Comparison = (a: unknown, b: unknown) => number;

function comparisonOf(loaded: Loaded): Comparison {
  const flags = loaded.args[0] as OrderFlags;
  const functions = synchronous(loaded);
  const keyOf = flags.orderBy ? functions[0] : (value: unknown) => value;
  const compare = flags.compare ? functions.at(-1)! : compareValues;
  const sign = flags.reverse ? -1 : 1;
  return (a, b) => {
    const order = compare(keyOf(a), keyOf(b));
    if (typeof order === 'number' && !Number.isNaN(order)) return sign * order;
    // A function that returns `a > b` would leave the values unsorted, in silence.
    return refuse(
      `compare returned ${describeValue(order)}. It must return a number, as for Array.sort.`,
    );
  };
}

function refuse(message: string): never {
  return unblamed(() => {
    throw new CallbackError('INVALID_RESULT', message);
  });
}

/** Ties go to the left. */
function* merged(
  lefts: Iterable<unknown>,
  rights: Iterable<unknown>,
  compare: Comparison,
): Generator<unknown, void, void> {
  const iterator = rights[Symbol.iterator]();
  let right = iterator.next();
  for (const left of lefts) {
    for (; !right.done && compare(left, right.value) > 0; right = iterator.next()) {
      yield right.value;
    }
    yield left;
  }
  for (; !right.done; right = iterator.next()) yield right.value;
}

const sortValues: GroupRoutine = (setting) => {
  const compare = comparisonOf(setting);
  const { memory } = setting;
  const { chunkBytes, frameBytes } = memory.settings;
  // Array.sort puts undefined last without asking, so values are boxed.
  const sorted = (boxes: [unknown][]): unknown[] =>
    boxes.sort(([a], [b]) => compare(a, b)).map(([value]) => value);
  return function* (values) {
    const runs: ValueBuffer[] = [];
    try {
      let [boxes, bytes]: [[unknown][], number] = [[], 0];
      for (const value of values) {
        boxes.push([value]);
        if ((bytes += roughBytes(boxes.at(-1))) < chunkBytes / 2) continue;
        runs.push(new ValueBuffer(memory, frameBytes).addAll(sorted(boxes)));
        [boxes, bytes] = [[], 0];
      }
      yield* balanced<Iterable<unknown>>([...runs, sorted(boxes)], (a, b) => merged(a, b, compare));
    } finally {
      for (const run of runs) run.free();
    }
  };
};

const reverseValues: GroupRoutine = ({ memory }) =>
  function* (values) {
    const buffer = new ValueBuffer(memory);
    try {
      yield* buffer.addAll(values).backwards();
    } finally {
      buffer.free();
    }
  };

const mergeValues: GroupRoutine = (setting) => {
  const compare = comparisonOf(setting);
  return (lefts, rights) => merged(lefts, ascending(rights, compare), compare);
};

/**
 * The other side's function has the same text as ours, but may have captured other values. Each
 * value is compared before it is passed on, since a later step may change it.
 */
function* ascending(
  values: Iterable<unknown>,
  compare: Comparison,
): Generator<unknown, void, void> {
  let [isFirst, last]: [boolean, unknown] = [true, undefined];
  for (const value of values) {
    // Some comparisons never return 0, and so call each of two ties the greater.
    if (!isFirst && compare(last, value) > 0 && compare(value, last) < 0) refuseMerge(last, value);
    if (!isFirst) yield last;
    isFirst = false;
    last = value;
  }
  if (!isFirst) yield last;
}

function refuseMerge(earlier: unknown, later: unknown): never {
  return refuse(
    'The sides of mergeUnion were sorted by functions that look the same, but only one puts ' +
      `${describeValue(earlier)} before ${describeValue(later)}. Sort both alike, or use union.`,
  );
}

export const orderGroups = { sortValues, reverseValues, mergeValues };
