import { megabytes, printTable } from '../print.js';

function named(results, name) {
  return results.find((result) => result.name === name);
}

/** Our time over a peer's, on each question that both finished. */
function ratios(results, peer) {
  const [ours, theirs] = ['sortframe', peer].map((name) => named(results, name)?.questions ?? {});
  return Object.keys(ours)
    .map((question) => ours[question].median / theirs[question]?.median)
    .filter(Number.isFinite);
}

function printMeans(suites) {
  const asked = suites.flatMap(([first]) => Object.keys(first.questions)).length;
  for (const peer of ['DuckDB', 'Polars']) {
    const logs = suites.flatMap((results) => ratios(results, peer)).map(Math.log);
    if (logs.length === 0) continue;
    const mean = Math.exp(logs.reduce((a, b) => a + b) / logs.length);
    const scope = logs.length === asked ? asked : `${logs.length} of ${asked}`;
    console.log(`Our time over ${peer}, geometric mean of ${scope} questions: ${mean.toFixed(2)}x`);
  }
}

function verdict(ours, theirs) {
  if (ours.failure) return 'no';
  if (theirs.failure) return 'unfinished';
  return ours.median < theirs.median ? 'yes' : 'no';
}

export function report({ title, questions }, results) {
  const [ours, arquero] = ['sortframe', 'Arquero'].map((name) => named(results, name));
  const columns = results.map((result) => [
    result.name,
    ...questions.map((question) => {
      const { failure, median } = result.questions[question];
      return failure ?? `${median.toFixed(3)} s`;
    }),
    megabytes(result.peakMB),
  ]);
  if (ours && arquero) {
    const verdicts = questions.map((q) => verdict(ours.questions[q], arquero.questions[q]));
    columns.push(['we beat Arquero', ...verdicts, '']);
  }
  const labels = ['question', ...questions, 'peak memory'];
  printTable(
    title,
    labels.map((label, i) => [label, ...columns.map((column) => column[i])]),
    1,
  );
  for (const { name, warmRuns } of results) {
    if (warmRuns === 0)
      console.log(`${name}'s times are single cold runs, not medians of warm ones.`);
  }
  printMeans([results]);
}

/** `suites` holds the results of each. */
export function reportOverall(suites) {
  console.log('\nGroup-by and join together\n');
  printMeans(suites);
}
