/** A run as text. The figures come first, so that they line up whatever the steps are called. */
import { adviceFor } from './advice.js';
import { formatTotals, type Report, type Step } from './report.js';
import { formatBytes, formatCount, formatTime } from '../units.js';

const HEADER = ['Rows', 'Time', 'Spill', 'Step'];

export function textOf(report: Report): string {
  const lines = [HEADER, ...report.roots.flatMap((root) => linesOf(root, 0))];
  const widths = HEADER.slice(0, -1).map((_, i) =>
    lines.reduce((most, line) => Math.max(most, line[i].length), 0),
  );
  const table = lines.map((line) =>
    line.map((cell, i) => cell.padStart(widths[i] ?? 0)).join('  '),
  );
  const advice = adviceFor(report).map(({ title, text }) => `${title}: ${text}`);
  return [table.join('\n'), formatTotals(report.totals!), ...advice].join('\n\n');
}

function linesOf({ name, figures, inputs }: Step, depth: number): string[][] {
  const { rows, ms, spilledBytes } = figures!;
  const spill = spilledBytes > 0 ? formatBytes(spilledBytes) : '-';
  return [
    [formatCount(rows), formatTime(ms), spill, '  '.repeat(depth) + name],
    ...inputs.flatMap((input) => linesOf(input, depth + 1)),
  ];
}
