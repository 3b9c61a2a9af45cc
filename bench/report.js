import { megabytes, printTable } from './print.js';

function time(seconds) {
  return seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

/** For suites whose entries each answer one question. Speeds compare with the best peer or baseline. */
export function report({ title, questions, reference = 'best peer' }, results) {
  const rows = [['case', 'engine', 'median', 'cold', 'peak memory', `speed vs ${reference}`]];
  for (const question of questions) {
    const entries = results
      .filter((result) => result.question === question)
      .map((result) => ({ ...result, ...result.questions[question] }));
    const references = entries.filter(({ isPeer, isBaseline }) => isPeer || isBaseline);
    const best = Math.min(...references.map(({ median }) => median ?? Infinity));
    for (const { name, median, cold, failure, peakMB } of entries) {
      const times = [median, cold].map((seconds) => failure ?? time(seconds));
      const speed = failure || best === Infinity ? '-' : `${(best / median).toFixed(2)}x`;
      rows.push([question, name, ...times, megabytes(peakMB), speed]);
    }
  }
  printTable(title, rows, 2);
}
