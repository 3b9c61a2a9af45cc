// The sorted-groups job on the local Spark server. It needs Java and Python, so it runs only by name.
import { startServer } from '../../scripts/spark/server.js';
import { entry, eventsFiles } from '../events.js';
import { ROWS } from '../generate.js';
import { printTable } from '../print.js';

/** The server has two executors of one core each. */
const CORES = 2;

export const title = `On Spark: visits and a moving average, ${ROWS.toLocaleString('en')} events from Parquet`;

const CASES = { 'small groups': {}, 'large groups': { keys: 100 } };
const ENGINES = [
  { name: 'sortframe, on Spark', module: 'sortframe.js' },
  // A run may take minutes, which a peer would not be allowed.
  { name: 'PySpark, applyInPandas', module: 'pandas.js', isBaseline: true, warmRuns: 1 },
];

export const questions = Object.keys(CASES);

export const engines = Object.entries(CASES).flatMap(([question, shape]) =>
  ENGINES.map((engine) => entry(question, engine, { shape })),
);

let server;

export async function generate(chosen) {
  const files = await eventsFiles(chosen);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
  server = await startServer();
  return { ...files, remote: server.url, scratch: server.scratch };
}

export function close() {
  return server.stop();
}

export function report(_, results) {
  const rows = [
    ['case', 'engine', 'median', 'cold', 'rows/s for each core', 'shuffled bytes a row'],
  ];
  for (const { name, question, questions: outcomes } of results) {
    const { median, cold, shuffled, failure } = outcomes[question];
    const figures = () => [
      ...[median, cold].map((seconds) => `${seconds.toFixed(2)} s`),
      Math.round(ROWS / median / CORES).toLocaleString('en'),
      (shuffled / ROWS).toFixed(1),
    ];
    rows.push([question, name, ...(failure ? Array(4).fill(failure) : figures())]);
  }
  printTable(title, rows, 2);
}
