// One engine's process. It loads the data, runs each question, and tells `supervise.js` as it goes.
import { writeSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { peakMB } from './peak-memory.js';

const [suite, description] = process.argv.slice(2);
const { module, files, variant, question: only, settled, ...method } = JSON.parse(description);
/** With `isCold`, there is one run, and loading the library counts towards it. */
const { isCold, warmRuns = isCold ? 0 : 3 } = method;

/** Synchronous, since a query may then block the event loop for good. */
function tell(message) {
  writeSync(3, `${JSON.stringify({ ...message, peakMB: peakMB() })}\n`);
}

async function runOnce(question, { run, digest }) {
  tell({ question, timed: true });
  const start = performance.now();
  const result = await run();
  const seconds = (performance.now() - start) / 1000;
  tell({ question });
  return {
    seconds: seconds + (isCold ? loadSeconds : 0),
    answer: await digest(result),
    peak: peakMB(),
  };
}

async function measure(question, steps) {
  const runs = [];
  while (runs.length <= warmRuns) {
    // Under --expose-gc, this frees the last result. Native memory goes a turn after its wrapper.
    globalThis.gc?.();
    await setImmediate();
    runs.push(await runOnce(question, steps));
  }
  const [cold, ...warm] = runs.map(({ seconds }) => seconds);
  const median = warm.sort((a, b) => a - b)[warm.length >> 1] ?? cold;
  return {
    cold,
    median,
    coldPeakMB: runs[0].peak,
    answer: runs.at(-1).answer,
    ...(await steps.figures?.()),
  };
}

const loadStart = performance.now();
const { load } = await import(`./${suite}/${module}`);
const loaded = await load(files, variant);
const loadSeconds = (performance.now() - loadStart) / 1000;
for (const [question, steps] of Object.entries(only ? { [only]: loaded } : loaded)) {
  if (settled.includes(question)) continue;
  const outcome = await measure(question, steps).catch((error) => ({
    failure: 'failed',
    reason: String(error).split('\n')[0],
  }));
  tell({ question, outcome });
}
