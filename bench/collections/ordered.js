import { createSession, portable } from '../../lib/src/index.js';

/** Each step on the numbers below `n`, with the count of its results and the one at position `i`. */
const OPERATIONS = {
  scanRight: {
    step: (numbers) =>
      numbers.scanRight(
        0,
        portable((a, b) => a + b),
      ),
    count: (n) => n,
    at: (i, n) => ((n - 1 - i) * (n + i)) / 2,
  },
  reverse: { step: (numbers) => numbers.reverse(), count: (n) => n, at: (i, n) => n - 1 - i },
  sliding: {
    step: (numbers) => numbers.sliding(3),
    count: (n) => n - 2,
    at: (i) => [i, i + 1, i + 2],
  },
};

/** Reads every result, and keeps those at the borders. */
function* ends(results) {
  let [count, first, last] = [0];
  for (last of results) if (count++ === 0) first = last;
  if (count > 0) yield { count, first, last };
}

export function load(_, { operation, rows }) {
  const { step, count, at } = OPERATIONS[operation];
  const numbers = createSession({ memoryLimit: '128MB' })
    .range(rows)
    .rdd.map(portable(({ id }) => id));
  const digest = (partitions) => {
    let seen = 0;
    for (const { count, first, last } of partitions) {
      const expected = [at(seen, rows), at((seen += count) - 1, rows)];
      if (`${[first, last]}` !== `${expected}`) throw new Error(`Wrong results before ${seen}.`);
    }
    if (seen !== count(rows)) throw new Error(`There are ${seen} results.`);
    return [seen];
  };
  return { run: () => step(numbers).mapPartitions(portable(ends)).collect(), digest };
}
