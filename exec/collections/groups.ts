/** Routines over each key's values, from one input or from several side by side. */
import { requireSynchronous } from '../functions/blame.js';
import { deepCopy } from '../values/copy.js';
import type { GroupRoutine } from './routine.js';
import { ValueBuffer } from './value-buffer.js';

const stream: GroupRoutine = ({ functions: [fn] }) => fn;

const streamWithContext: GroupRoutine = ({ functions: [makeContext, fn] }) => {
  const context = requireSynchronous(makeContext());
  return (values) => fn(context, values);
};

/** With no zero in `args`, it starts from the first value. */
const foldLeft: GroupRoutine =
  ({ functions: [fn], args }) =>
  (values) => {
    let state = args.length > 0 ? deepCopy(args[0]) : values.next().value;
    for (const value of values) state = requireSynchronous(fn(state, value));
    return [state];
  };

/** Each state is copied as it is emitted, since the next step may change it. */
const scanLeft: GroupRoutine = ({ functions: [fn], args: [zero] }) =>
  function* (values) {
    let state = deepCopy(zero);
    yield deepCopy(state);
    for (const value of values) yield deepCopy((state = requireSynchronous(fn(state, value))));
  };

const toArray: GroupRoutine = () => (values) => [[...values]];

const toArrays: GroupRoutine =
  () =>
  (...sides) => [sides.map((values) => [...values])];

const concatenate: GroupRoutine = () =>
  function* (lefts, rights) {
    yield* lefts;
    yield* rights;
  };

const subtract: GroupRoutine = () => (lefts, rights) => (rights.next().done ? lefts : []);

/** Which sides keep their unmatched values, and which one is held while the other streams. */
export type JoinFlags = Readonly<{ keeps: readonly [boolean, boolean]; buffered: 0 | 1 }>;

const join: GroupRoutine = ({ args, memory }) => {
  const { keeps, buffered } = args[0] as JoinFlags;
  const pair = (streamed: unknown, held: unknown): unknown[] =>
    buffered === 1 ? [streamed, held] : [held, streamed];
  return function* (...sides) {
    const [streamed, held] = [sides[1 - buffered], sides[buffered]];
    let step = streamed.next();
    if (step.done) {
      if (keeps[buffered]) for (const value of held) yield pair(undefined, value);
      return;
    }
    const buffer = new ValueBuffer(memory);
    try {
      if (buffer.addAll(held).isEmpty && !keeps[1 - buffered]) return;
      const partners = buffer.isEmpty ? [undefined] : buffer;
      for (; !step.done; step = streamed.next()) {
        for (const partner of partners) yield pair(step.value, partner);
      }
    } finally {
      buffer.free();
    }
  };
};

export const valueGroups = {
  stream,
  streamWithContext,
  foldLeft,
  scanLeft,
  toArray,
  toArrays,
  concatenate,
  subtract,
  join,
};
