// Runs each engine in a process of its own, checks that the answers agree, and prints the times.
// Usage: [BENCH_ROWS=1e5] npm run bench [-- [suite ...] [--engines sortframe,DuckDB] [--cases memory,CSV]]
// `--chart docs/speed.svg` also draws the README's chart.
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { problemsOf } from './check.js';
import { supervise } from './supervise.js';
import { reportOverall } from './tables/report.js';

const SUITES = [
  'sorted-groups',
  'growth',
  'sort-once',
  'collections',
  'group-by',
  'join',
  'startup',
];
const ONLY_BY_NAME = ['spark'];

function requireKnown(kind, chosen, known) {
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new Error(`Unknown ${kind} "${unknown}". The ${kind}s are ${known.join(', ')}.`);
}

/** "sortframe" also chooses "sortframe, portable". */
function familyOf({ name }) {
  return name.split(',')[0].toLowerCase();
}

const { values, positionals } = parseArgs({
  options: { engines: { type: 'string' }, cases: { type: 'string' }, chart: { type: 'string' } },
  allowPositionals: true,
});
requireKnown('suite', positionals, [...SUITES, ...ONLY_BY_NAME]);
const suites = new Map();
for (const name of positionals.length > 0 ? positionals : SUITES) {
  suites.set(name, await import(`./${name}/suite.js`));
}
const families = [...new Set([...suites.values()].flatMap(({ engines }) => engines.map(familyOf)))];
const chosen = values.engines?.toLowerCase().split(',') ?? families;
requireKnown('engine', chosen, families);
const cases = [...suites.values()].flatMap(({ questions }) => questions);
const asked = values.cases?.split(',') ?? cases;
requireKnown('case', asked, cases);

/** An entry with a `question` has a process to itself, and answers only that. */
function isChosen(engine) {
  return chosen.includes(familyOf(engine)) && asked.includes(engine.question ?? asked[0]);
}

const finished = {};
for (const [name, suite] of suites) {
  const engines = suite.engines.filter(isChosen);
  if (engines.length === 0) continue;
  if (suite.runAlone) {
    if (suite.questions.some((question) => asked.includes(question))) suite.runAlone();
    continue;
  }
  const files = await suite.generate(engines);
  const results = [];
  for (const engine of engines) {
    const questions = engine.question ? [engine.question] : suite.questions;
    results.push(await supervise(name, engine, files, questions));
  }
  await suite.close?.();
  suite.report(suite, results);
  for (const { text, isFatal } of problemsOf(suite.questions, results)) {
    console.log(text);
    if (isFatal) process.exitCode = 1;
  }
  if (values.chart && name === 'sorted-groups') drawChart(values.chart, suite.title, results);
  finished[name] = results;
}
if (finished['group-by'] && finished.join) reportOverall([finished['group-by'], finished.join]);
