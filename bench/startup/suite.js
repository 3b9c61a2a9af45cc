// Whole processes, taken in turns so that a busy moment falls on both alike.
import { execFileSync } from 'node:child_process';
import { printTable } from '../print.js';

const ROUNDS = 21;
const PROJECT = new URL('../..', import.meta.url);

const BASELINE = `import 'zod'; import 'apache-arrow';`;
const JOB = `
  import { $, createSession } from 'sortframe';
  const rows = Array.from({ length: 1000 }, (_, i) => ({ uid: i % 10, ts: 1000 - i }));
  const counts = await createSession()
    .createDataset(rows)
    .groupBySorted($('uid'))($('ts'))
    .flatMapSortedGroups((uid, events) => [{ uid, count: [...events].length }])
    .collect();
  if (counts.length !== 10 || counts.some(({ count }) => count !== 100)) throw new Error('Wrong');`;
const TELL_CPU = `process.on('exit', () => console.log(JSON.stringify(process.cpuUsage())));`;

export const questions = ['startup'];
export const engines = [{ name: 'sortframe' }];

function timesOf(source) {
  const start = performance.now();
  const args = ['--input-type=module', '--eval', source + TELL_CPU];
  const { user, system } = JSON.parse(execFileSync(process.execPath, args, { cwd: PROJECT }));
  return { elapsed: performance.now() - start, cpu: (user + system) / 1000 };
}

function medians(runs) {
  const median = (name) => runs.map((times) => times[name]).sort((a, b) => a - b)[ROUNDS >> 1];
  return [median('elapsed'), median('cpu')];
}

export function runAlone() {
  const rounds = Array.from({ length: ROUNDS }, () => [BASELINE, JOB].map(timesOf));
  const [baseline, job] = [0, 1].map((i) => medians(rounds.map((round) => round[i])));
  const row = (name, times) => [name, ...times.map((ms) => `${ms.toFixed(0)} ms`)];
  const rows = [
    ['process', 'elapsed', 'CPU'],
    row('imports zod and apache-arrow', baseline),
    row('imports sortframe, and groups 1,000 rows', job),
    row('difference', [job[0] - baseline[0], job[1] - baseline[1]]),
  ];
  printTable(`Start-up: the median of ${ROUNDS} runs`, rows, 1);
}
