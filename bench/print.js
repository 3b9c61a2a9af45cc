/** The first `labels` columns are aligned left, and the figures right. */
export function printTable(title, rows, labels) {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (cell, i) => (i < labels ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  console.log(`\n${title}\n`);
  for (const row of rows) console.log(row.map(pad).join('   ').trimEnd());
  console.log();
}

export function megabytes(peakMB) {
  return peakMB === undefined ? '-' : `${peakMB.toFixed(0)} MB`;
}
