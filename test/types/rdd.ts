/** Compiled, never run, by types.test.ts. */
import { createSession, type Dataset, type GroupSorted, portable, type Rdd } from 'sortframe';

type Same<A, B> =
  (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function of<T>(rdd: { collect(): Promise<T[]> }): {
  is<E>(...wrong: Same<T, E> extends true ? [] : [T]): void;
};

const session = createSession();
export const numbers = session.parallelize([1, 2, 3]);
export const pairs = session.parallelize([
  ['a', 1],
  ['b', 2],
]);
const flags = numbers.map((n) => [`${n}`, n > 1]);

of(flags).is<[string, boolean]>();
of(pairs.reduceByKey((a, b) => a + b, { partitions: 2 })).is<[string, number]>();
of(pairs.reduceByKey(portable((a, b) => a + b))).is<[string, number]>();
of(pairs.foldByKey(0, (a, b) => a + b)).is<[string, number]>();
of(
  pairs.aggregateByKey(
    '',
    (s, n) => s + n,
    (a, b) => a + b,
  ),
).is<[string, string]>();
of(
  pairs.aggregateByKey(
    [0, 0],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).is<[string, [number, number]]>();
of(
  pairs.combineByKey(
    (n) => new Set([n]),
    (set, n) => set.add(n),
    (a, b) => new Set([...a, ...b]),
  ),
).is<[string, Set<number>]>();
of(pairs.leftOuterJoin(flags)).is<[string, [number, boolean | undefined]]>();
of(pairs.cogroup([flags, pairs])).is<[string, [number[], boolean[], number[]]]>();
of(pairs.sumByKey().sortByKey().values()).is<number>();
of(numbers.scanLeft(0, (a, b) => a + b)).is<number>();
of(numbers.scanLeft({ zero: 0, combine: (a, b) => a + b }).sliding2Prev()).is<
  [number | undefined, number]
>();
of(
  numbers.scanRight(
    '',
    (n, text) => n + text,
    (a, b) => a + b,
  ),
).is<string>();
of(pairs.scanLeftValues(0, (a, b) => a + b)).is<[string, number]>();
of(
  numbers
    .map((n) => [[n, n], n])
    .prefixSum2D()
    .values(),
).is<number>();
of(pairs.compareByKey(pairs).aOnly).is<[[string, number], number]>();

const sorted = pairs.groupSort({ orderBy: (n) => -n });
of(
  sorted
    .mapValues((n) => `${n}`)
    .filter(([, text]) => text)
    .foldLeftByKey(0, (sum, text) => sum + text.length),
).is<[string, number]>();
of(
  sorted.mapStreamByKey(
    () => new Set<number>(),
    (seen, ns) => [...ns].map((n) => seen.has(n)),
  ),
).is<[string, boolean]>();
of(sorted.mergeJoinInner(flags.groupSort({ compare: (a, b) => +a - +b })).keys()).is<string>();
of(
  pairs
    .toDataset()
    .groupSort({ reverse: true })
    .reduceLeftByKey((a, b) => a + b),
).is<[string, number]>();

export const wider: [
  Rdd<unknown>,
  Rdd<[string, number]>,
  GroupSorted<string, number>,
  Dataset<{ id: unknown }>,
] = [numbers, sorted, sorted.cache(), session.range(1)];

// Outside `of`, whose parameter would tell the compiler that a tuple is wanted.
const counted = pairs.mapValues((n) => [n, 1]);
const tuples = [
  counted.reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]]),
  counted.foldByKey([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]]),
  counted.scanLeftValues([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]]),
  pairs.aggregateByKey(
    [0, 0],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
  pairs.combineByKey(
    (n) => [n, 1],
    ([sum, count], n) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
  pairs.scanRightValues(
    [0, 0],
    (n, [sum, count]) => [sum + n, count + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
  sorted.foldLeftByKey([0, 0], ([sum, count], n) => [sum + n, count + 1]),
  sorted.scanLeftByKey([0, 0], ([sum, count], n) => [sum + n, count + 1]),
];
of(tuples[0]).is<[string, [number, number]]>();
void counted.reduceByKeyLocally((a, b) => [a[0] + b[0], a[1] + b[1]]);
pairs.combineByKey(
  (n): number[] => [n],
  (all, n) => [...all, n],
  (a, b) => [...a, ...b],
);
pairs.groupSort({ orderBy: (n) => `${n}`, compare: (a, b) => a.localeCompare(b) });
