/** Functions with imports of their own, for `portable.from`. */
import { appendFileSync, existsSync, renameSync, writeFileSync } from 'node:fs';
import process from 'node:process';
import { setInterval } from 'node:timers';
import { basename } from 'node:path';
import { distance } from 'fastest-levenshtein';

export function* distances(key, rows, word) {
  for (const { s } of rows) yield { key, distance: distance(basename(`/a/${s}`), word) };
}

/** Leaves a line in `log` for each call. */
export function logged(row, log) {
  appendFileSync(log, `${process.pid}\n`);
  return row;
}

/** The first call for the key 0 leaves its process id in `marker`, and never returns. */
export async function* sumAfterStall(key, rows, marker) {
  if (key === 0 && !existsSync(marker)) {
    writeFileSync(`${marker}.new`, String(process.pid));
    renameSync(`${marker}.new`, marker);
    await new Promise(() => setInterval(() => undefined, 1000));
  }
  let [count, hash] = [0, 0];
  for (const { id } of rows) [count, hash] = [count + 1, (hash * 31 + id) % 1_000_003];
  yield { key, count, hash };
}
