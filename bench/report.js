/** Sums of doubles depend on their order, so engines may differ in the last digits. */
const TOLERANCE = 1e-9;

function agree(a, b) {
  const close = (x, y) => Math.abs(x - y) <= TOLERANCE * Math.max(Math.abs(x), 1);
  return a.length === b.length && a.every((value, i) => close(value, b[i]));
}

function printTable(rows) {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell, i) => (i < 2 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  for (const row of rows) console.log(row.map(pad).join('   '));
}

export function report({ title }, results) {
  const peers = results.filter(({ isPeer }) => isPeer);
  const rows = [['case', 'engine', 'median', 'cold', 'peak memory', 'speed vs best peer']];
  for (const question of Object.keys(results[0].questions)) {
    const best = Math.min(...peers.map(({ questions }) => questions[question].median));
    const expected = peers[0].questions[question].answer;
    for (const { name, questions, peakMB } of results) {
      const { median, cold, answer } = questions[question];
      if (!agree(answer, expected)) {
        throw new Error(
          `${name} answers ${answer} to ${question}, but ${peers[0].name} ${expected}.`,
        );
      }
      const times = [median, cold].map((seconds) => `${seconds.toFixed(2)} s`);
      rows.push([
        question,
        name,
        ...times,
        `${peakMB.toFixed(0)} MB`,
        `${(best / median).toFixed(2)}x`,
      ]);
    }
  }
  console.log(`\n${title}\n`);
  printTable(rows);
}
