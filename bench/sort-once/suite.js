import { createSession } from '../../dist/src/index.js';
import { ROWS } from '../generate.js';
import { megabytes, printTable } from '../print.js';
import { generate as generateEvents } from '../sorted-groups/suite.js';

export const title = `Sort once: the sorted groups of ${ROWS.toLocaleString('en')} events, from Parquet`;

export const questions = ['groups'];

export const engines = ['portable', 'closure'].flatMap((fn) =>
  ['plain', 'layout'].map((files) => ({
    name: `sortframe, ${fn}, ${files}`,
    module: 'sortframe.js',
    variant: { fn, files },
  })),
);

/** Both are written by us, so that they differ only in where the rows lie. */
export async function generate() {
  const { events } = await generateEvents();
  const session = createSession();
  const paths = {};
  for (const [name, options] of [
    ['plain', {}],
    ['layout', { bucketBy: 'uid', sortBy: 'ts' }],
  ]) {
    paths[name] = events.replace(/\.parquet$/, `_${name}`);
    const start = performance.now();
    await session.read
      .parquet(events)
      .write.parquet(paths[name], { mode: 'overwrite', ...options });
    console.log(
      `Writing the ${name} files took ${((performance.now() - start) / 1000).toFixed(2)} s.`,
    );
  }
  await session.close();
  return paths;
}

export function report(_, results) {
  const rows = results.map(({ name, variant, questions: { groups }, peakMB }) => {
    const plain = results.find((other) => other.variant.fn === variant.fn).questions.groups;
    const times = [groups.median, groups.cold].map(
      (time) => groups.failure ?? `${time.toFixed(2)} s`,
    );
    const gain =
      groups.failure || plain.failure ? '-' : `${(plain.median / groups.median).toFixed(2)}x`;
    return [name, ...times, megabytes(peakMB), gain];
  });
  printTable(title, [['engine', 'median', 'cold', 'peak memory', 'speed vs plain'], ...rows], 1);
}
