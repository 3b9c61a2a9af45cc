import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The compressed size of the server's last shuffle, from the files that its executors still hold. */
export function lastShuffle(scratch) {
  const files = readdirSync(scratch, { recursive: true }).flatMap((path) => {
    const id = /shuffle_(\d+)_\d+_\d+\.data$/.exec(path)?.[1];
    return id === undefined ? [] : { id: Number(id), path: join(scratch, path) };
  });
  const last = Math.max(...files.map(({ id }) => id));
  const sizes = files.filter(({ id }) => id === last).map(({ path }) => statSync(path).size);
  return { shuffled: sizes.length > 0 ? sizes.reduce((a, b) => a + b) : NaN };
}
