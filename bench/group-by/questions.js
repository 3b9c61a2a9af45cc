export const questions = [
  '1. sum by id1',
  '2. sum by id1, id2',
  '3. sum, mean by id3',
  '4. means by id4',
  '5. sums by id6',
  '6. median, stddev by id4, id5',
  '7. max - min by id3',
  '8. largest two by id6',
  '9. squared correlation by id2, id4',
  '10. sum, count by all ids',
];

export const IDS = ['id1', 'id2', 'id3', 'id4', 'id5', 'id6'];

/** Names an engine's queries, which are in the order of the questions. */
export function named(queries) {
  return Object.fromEntries(queries.map((query, i) => [questions[i], query]));
}
