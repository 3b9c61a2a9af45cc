/** The outcomes of reading some files and blocks, in a process that may or may not have WebAssembly. */
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { decompressSnappy, snappySize } from '../../dist/exec/formats/codecs/raw-snappy.js';
import { createSession } from '../../dist/src/index.js';

export async function outcomesOf(paths) {
  const session = createSession({ threads: 1 });
  const outcomes = [];
  for (const path of paths) {
    try {
      const block = readFileSync(path);
      const outcome = path.endsWith('.csv')
        ? await session.read.csv(path, { delimiter: ',', header: true }).collect()
        : decompressSnappy(block, snappySize(block)).join();
      outcomes.push(inspect(outcome, { maxArrayLength: null, maxStringLength: null }));
    } catch (error) {
      outcomes.push(`failed: ${error.message}`);
    }
  }
  return outcomes;
}
