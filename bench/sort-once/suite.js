import { createSession } from '../../lib/src/index.js';
import { eventsFile } from '../events.js';
import { ROWS } from '../generate.js';

export { report } from '../report.js';

export const title = `Sort once: the sorted groups of ${ROWS.toLocaleString('en')} events, from Parquet`;
export const reference = 'plain';

const LAYOUTS = { plain: {}, layout: { bucketBy: 'uid', sortBy: 'ts' } };

export const questions = ['portable', 'closure'];

export const engines = questions.flatMap((question) =>
  Object.keys(LAYOUTS).map((file) => ({
    name: `sortframe, ${file}`,
    module: '../sorted-groups/sortframe.js',
    isBaseline: file === 'plain',
    question,
    variant: { file, fromFile: true, isClosure: question === 'closure' },
  })),
);

/** Both are written by us, so that they differ only in where the rows lie. */
export async function generate() {
  const events = await eventsFile();
  const session = createSession();
  const paths = {};
  for (const [name, options] of Object.entries(LAYOUTS)) {
    paths[name] = events.replace(/\.parquet$/, `_${name}`);
    const start = performance.now();
    await session.read
      .parquet(events)
      .write.parquet(paths[name], { mode: 'overwrite', ...options });
    const seconds = (performance.now() - start) / 1000;
    console.log(`Writing the ${name} files took ${seconds.toFixed(2)} s.`);
  }
  await session.close();
  return paths;
}
