// Runs an engine in a process of its own, and in a new one after each question that ends it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { clearTimeout, setTimeout } from 'node:timers';
import { fileURLToPath } from 'node:url';

const MEASURE = fileURLToPath(new URL('./measure.js', import.meta.url));
/** For one timed run of a peer. */
const RUN_SECONDS = 60;
/** For loading and digests, so that a peer that hangs there cannot hold up the rest. */
const UNTIMED_SECONDS = 600;

/** Adds to `result`. Returns why the process ended early, and on which question if on any. */
async function attempt(suite, engine, files, result) {
  const description = JSON.stringify({ ...engine, files, settled: Object.keys(result.questions) });
  const child = spawn(
    process.execPath,
    [...(engine.nodeFlags ?? []), MEASURE, suite, description],
    {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
    },
  );
  let current, timer, overrun;
  const allow = (seconds) => {
    clearTimeout(timer);
    if (!engine.isPeer) return;
    timer = setTimeout(() => {
      overrun = { failure: `over ${seconds} s` };
      child.kill('SIGKILL');
    }, seconds * 1000);
  };
  allow(UNTIMED_SECONDS);
  createInterface({ input: child.stdio[3] }).on('line', (line) => {
    const { question, timed, outcome, peakMB } = JSON.parse(line);
    result.peakMB = Math.max(result.peakMB ?? 0, peakMB);
    if (outcome) result.questions[question] = outcome;
    current = outcome ? undefined : question;
    allow(timed ? RUN_SECONDS : UNTIMED_SECONDS);
  });
  const [code, signal] = await once(child, 'close');
  clearTimeout(timer);
  if (code === 0) return {};
  const crash = { failure: 'crashed', reason: signal ?? `exit code ${code}` };
  return { question: current, outcome: overrun ?? crash };
}

/** Each of `questions` gets either `{ cold, median, answer }` or `{ failure, reason }`. */
export async function supervise(suite, engine, files, questions) {
  const result = { ...engine, questions: {} };
  const open = () => questions.filter((question) => !(question in result.questions));
  while (open().length > 0) {
    const { question, outcome = { failure: 'not run' } } = await attempt(
      suite,
      engine,
      files,
      result,
    );
    // What goes wrong outside a question, such as loading, would only do so again.
    for (const lost of question ? [question] : open()) result.questions[lost] = outcome;
  }
  return result;
}
