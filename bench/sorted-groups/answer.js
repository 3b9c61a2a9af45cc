/** Weighs each row by its key, so that a result under the wrong key shows. */
function weightOf(uid) {
  return ((typeof uid === 'string' ? parseInt(uid.slice(0, 6), 16) : uid) % 97) + 1;
}

export function digest(rows) {
  const sum = (value) => rows.reduce((total, row) => total + value(row) * weightOf(row.uid), 0);
  return [rows.length, sum((row) => row.visits), sum((row) => row.ema)];
}

/** For a result of typed arrays, in batches. */
export function digestColumns(batches) {
  const sums = [0, 0, 0];
  for (const { uid, visits, ema } of batches) {
    sums[0] += uid.length;
    for (let i = 0; i < uid.length; i++) {
      sums[1] += visits[i] * weightOf(uid[i]);
      sums[2] += ema[i] * weightOf(uid[i]);
    }
  }
  return sums;
}
