import { megabytes, printTable } from '../print.js';

export function report({ title, questions }, results) {
  const peers = results.filter(({ isPeer }) => isPeer);
  const rows = [['case', 'engine', 'median', 'cold', 'peak memory', 'speed vs best peer']];
  for (const question of questions) {
    const best = Math.min(...peers.map((peer) => peer.questions[question].median ?? Infinity));
    for (const result of results) {
      const { median, cold, failure } = result.questions[question];
      const times = [median, cold].map((seconds) => failure ?? `${seconds.toFixed(2)} s`);
      const speed = failure || best === Infinity ? '-' : `${(best / median).toFixed(2)}x`;
      rows.push([question, result.name, ...times, megabytes(result.peakMB), speed]);
    }
  }
  printTable(title, rows, 2);
}
