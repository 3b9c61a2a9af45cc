/** Sets apart the rows of a word that most rows share, as those of a skewed key do. */
import { foldLoop } from '../codegen.js';

/** A word, and where its rows start and end. */
export type Dominant = Readonly<{ word: number; start: number; end: number }>;

const SAMPLES = 5;

/**
 * If over half of the words are equal, moves their rows between the lesser and the greater, each in
 * the order that they had.
 */
export function setApartDominant(
  rows: Int32Array,
  words: Int32Array,
  spare: Int32Array,
): Dominant | undefined {
  const { length } = rows;
  const word = words[length >> 1];
  if (!isCommonInSample(words, word)) return undefined;
  const others = listOthers(0, length, 0, words, word, spare);
  if (others * 2 >= length) return undefined;

  const places = spare.subarray(0, others);
  const rowsWhere = (test: (other: number) => boolean): Int32Array =>
    places.filter((place) => test(words[place])).map((place) => rows[place]);
  const [lesser, greater] = [
    rowsWhere((other) => other < word),
    rowsWhere((other) => other > word),
  ];
  const count = keepEqual(0, length, 0, words, word, rows);
  rows.copyWithin(lesser.length, 0, count);
  rows.set(lesser);
  rows.set(greater, lesser.length + count);
  return { word, start: lesser.length, end: lesser.length + count };
}

function isCommonInSample(words: Int32Array, word: number): boolean {
  let misses = 0;
  for (let i = 0; i < SAMPLES; i++) {
    if (words[Math.floor((words.length * (i + 0.3)) / SAMPLES)] !== word) misses++;
  }
  return misses <= 1;
}

const listOthers = foldLoop((count: number, i, words: Int32Array, word: number, to: Int32Array) => {
  if (words[i] !== word) to[count++] = i;
  return count;
});

const keepEqual = foldLoop(
  (count: number, i, words: Int32Array, word: number, rows: Int32Array) => {
    if (words[i] === word) rows[count++] = rows[i];
    return count;
  },
);
