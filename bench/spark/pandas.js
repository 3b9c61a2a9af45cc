import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { PYTHON } from '../../scripts/spark/install.js';
import { digest } from '../sorted-groups/answer.js';
import { lastShuffle } from './shuffled.js';

const SCRIPT = fileURLToPath(new URL('apply_in_pandas.py', import.meta.url));

/** One Python process serves all runs, so that only the first is cold. */
export async function load(files, { file }) {
  const python = spawn(PYTHON, [SCRIPT, files.remote, files[file]], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  const answer = async () => {
    python.stdout.ref();
    const { value, done } = await lines.next();
    python.stdout.unref();
    if (done) throw new Error('Python has ended.');
    return JSON.parse(value);
  };
  const ask = (command) => {
    python.stdin.write(`${command}\n`);
    return answer();
  };
  python.unref();
  await answer();
  return {
    run: () => ask('run'),
    digest: async () => digest(await ask('rows')),
    figures: () => lastShuffle(files.scratch),
  };
}
