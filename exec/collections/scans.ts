/** Scans. One that goes right is given each partition backwards, so only its operands differ. */
import { deepCopy } from '../values/copy.js';
import { type Loaded, type Pair, type PassRoutine, synchronous } from './routine.js';

/** The one argument. The functions are `aggregate` and `combine`. */
export type ScanFlags = Readonly<{
  zero: unknown;
  direction: 'left' | 'right';
  inclusive: boolean;
  /** Whether elements are pairs, whose keys ride along. */
  ofValues: boolean;
}>;

/** The total of a partition, unless it is empty. */
export type Subtotal = [] | [unknown];

function stepOf(loaded: Loaded): (state: unknown, element: unknown) => unknown {
  const { direction, ofValues } = loaded.args[0] as ScanFlags;
  const [aggregate] = synchronous(loaded);
  return (state, element) => {
    const value = ofValues ? (element as Pair)[1] : element;
    return direction === 'left' ? aggregate(state, value) : aggregate(value, state);
  };
}

/** What is carried into each partition, and what comes out of the last to be scanned. */
export function prefixesOf(
  subtotals: readonly Subtotal[],
  loaded: Loaded,
): { prefixes: unknown[]; total: unknown } {
  const { zero, direction } = loaded.args[0] as ScanFlags;
  const [, combine] = synchronous(loaded);
  const inOrder = <T>(items: readonly T[]): T[] =>
    direction === 'left' ? [...items] : items.toReversed();
  let total = deepCopy(zero);
  const prefixes = inOrder(subtotals).map((subtotal) => {
    const prefix = deepCopy(total);
    for (const value of subtotal) {
      total = direction === 'left' ? combine(total, value) : combine(value, total);
    }
    return prefix;
  });
  return { prefixes: inOrder(prefixes), total };
}

export const scan: PassRoutine<Subtotal> = {
  summarize(setting) {
    const step = stepOf(setting);
    let [state, isEmpty] = [deepCopy((setting.args[0] as ScanFlags).zero), true];
    return {
      add(element) {
        state = step(state, element);
        isEmpty = false;
      },
      summary: () => (isEmpty ? [] : [state]),
    };
  },
  carry: (subtotals, loaded) => prefixesOf(subtotals, loaded).prefixes,
  resume(prefix, setting, emit) {
    const { inclusive, ofValues } = setting.args[0] as ScanFlags;
    const step = stepOf(setting);
    let state = deepCopy(prefix);
    return {
      add(element) {
        if (inclusive) state = step(state, element);
        // The next step may change the state.
        const result = deepCopy(state);
        emit(ofValues ? [(element as Pair)[0], result] : result);
        if (!inclusive) state = step(state, element);
      },
    };
  },
};
