/** Routines that need each element's place among all, or among those of its key. */
import { valueMap } from '../values/by-value.js';
import { type KeyCounts, KeyCounter } from './elements.js';
import type { Pair, PassRoutine } from './routine.js';

type Place = Readonly<{ start: number; total: number }>;

const counted: Omit<PassRoutine<number, Place>, 'resume'> = {
  summarize() {
    let count = 0;
    return { add: () => void count++, summary: () => count };
  },
  carry(counts) {
    const starts = [0];
    for (const count of counts) starts.push(starts.at(-1)! + count);
    const total = starts.pop()!;
    return starts.map((start) => ({ start, total }));
  },
};

const zipWithIndex: PassRoutine<number, Place> = {
  ...counted,
  resume({ start }, _, emit) {
    let index = start;
    return { add: (element) => emit([element, index++]) };
  },
};

/** Pairs each element with the partition that has it once all are reversed. */
const mirror: PassRoutine<number, Place> = {
  ...counted,
  resume({ start, total }, { args: [keepsSizes], partition, partitions }, emit) {
    let fromEnd = total - start;
    // The slices are those of `parallelize`.
    const evenly = (): number => Math.ceil((fromEnd-- * partitions) / total) - 1;
    return {
      add: (element) => emit([keepsSizes ? partitions - 1 - partition : evenly(), element]),
    };
  },
};

/** The partitions from `start` up to `end` hold one key's values. */
export type KeyRange = Readonly<{ start: number; end: number }>;

/** No partition gets more values than an even share of the input. */
export function rangesOfKeys(all: readonly KeyCounts[]): {
  ranges: ReadonlyMap<unknown, KeyRange>;
  share: number;
} {
  const totals = new KeyCounter();
  for (const [key, count] of all.flat()) totals.add(key, count);
  const counts = totals.entries();
  const share = Math.ceil(counts.reduce((sum, [, count]) => sum + count, 0) / all.length);
  let end = 0;
  const ranges = counts.map(
    ([key, count]) => [key, { start: end, end: (end += Math.ceil(count / share)) }] as const,
  );
  return { ranges: valueMap(ranges), share };
}

/** `places` has, for each key, where its next value would lie if every partition were full. */
type Shares = Readonly<{ share: number; places: KeyCounts }>;

/** Pairs each element with its partition under `rangesOfKeys`. */
const split: PassRoutine<KeyCounts, Shares> = {
  summarize() {
    const counter = new KeyCounter();
    return { add: (pair) => void counter.add((pair as Pair)[0]), summary: () => counter.entries() };
  },
  carry(all) {
    const { ranges, share } = rangesOfKeys(all);
    const next = new KeyCounter();
    for (const [key, { start }] of ranges) next.add(key, start * share);
    return all.map((counts) => ({
      share,
      places: counts.map(([key, count]) => [key, next.add(key, count)]),
    }));
  },
  resume({ share, places }, _, emit) {
    const next = new KeyCounter();
    for (const [key, place] of places) next.add(key, place);
    return { add: (pair) => emit([Math.floor(next.add((pair as Pair)[0]) / share), pair]) };
  },
};

export const positionPasses = { zipWithIndex, mirror, split };
