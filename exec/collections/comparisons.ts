/** Compares two collections item by item. Each distinct item gets its own figures, which add up. */
import type { GroupRoutine, Pair, StepRoutine } from './routine.js';

export type Figures = Record<string, number>;

function sumOf(counts: Iterable<unknown>): number {
  let sum = 0;
  for (const count of counts) sum += count as number;
  return sum;
}

function surplus(a: number, b: number): Figures {
  return { onlyA: Math.max(a - b, 0), onlyB: Math.max(b - a, 0) };
}

/** Each side has counts of the item. */
const compareUnordered: GroupRoutine =
  () =>
  (...sides) => {
    const [a, b] = sides.map(sumOf);
    return [{ both: Math.min(a, b), ...surplus(a, b) }];
  };

/** As above, but a surplus is `extra` if the other side has the item at all. */
const comparePairs: GroupRoutine =
  () =>
  (...sides) => {
    const [a, b] = sides.map(sumOf);
    const eq = Math.min(a, b);
    const extra = eq > 0 ? surplus(a, b) : surplus(0, 0);
    const only = eq > 0 ? surplus(0, 0) : surplus(a, b);
    return [{ eq, extraA: extra.onlyA, extraB: extra.onlyB, ...only }];
  };

/** Each side has the item's positions, in ascending order. */
const compareOrdered: GroupRoutine = () => (lefts, rights) => {
  let [a, b, eq] = [0, 0, 0];
  let right = rights.next();
  for (const left of lefts as Iterable<number>) {
    for (; !right.done && (right.value as number) < left; right = rights.next()) b++;
    if (right.value === left) eq++;
    a++;
  }
  for (; !right.done; right = rights.next()) b++;
  return [{ eq, reordered: Math.min(a, b) - eq, ...surplus(a, b) }];
};

/** Keeps the items for which the figure `args[0]` is not 0, with that figure. */
const figure: StepRoutine = ({ args: [name] }, emit) => ({
  add(pair) {
    const [item, figures] = pair as Pair;
    const count = (figures as Figures)[name as string];
    if (count > 0) emit([item, count]);
  },
});

export function addFigures(totals: Figures, figures: Figures): Figures {
  for (const name in figures) totals[name] = (totals[name] ?? 0) + figures[name];
  return totals;
}

const sumFigures: StepRoutine = () => {
  const totals: Figures = {};
  return { add: (figures) => void addFigures(totals, figures as Figures), finish: () => [totals] };
};

export const comparisonGroups = { compareUnordered, comparePairs, compareOrdered };
export const comparisonSteps = { figure, sumFigures };
