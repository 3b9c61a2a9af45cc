/** Draws the README's chart: the times of the main sorted-groups cases, each on a scale of its own. */
import { writeFileSync } from 'node:fs';

const TITLES = {
  memory: 'In memory',
  'string keys': 'String keys',
  skewed: 'One key has 90%',
  Parquet: 'From Parquet',
  CSV: 'From CSV',
  '128 MB': 'Under 128 MB',
};
const [WIDTH, TOP, NAMES_END, LONGEST_BAR, BAR, GAP] = [680, 44, 220, 340, 17, 14];
const [OURS, THEIRS, INK] = ['#2563eb', '#b6bdc7', '#1f2937'];

function text(x, y, content, attributes = '') {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
}

function bar({ name, isPeer, seconds }, y, times) {
  const width = Math.round((seconds / times.slowest) * LONGEST_BAR);
  const speed = isPeer ? '' : `, ${(times.bestPeer / seconds).toFixed(1)}x as fast`;
  const fill = isPeer ? THEIRS : OURS;
  return [
    text(NAMES_END - 8, y + 12, name.split(',')[0], 'text-anchor="end"'),
    `<rect x="${NAMES_END}" y="${y + 1}" width="${width}" height="${BAR - 3}" fill="${fill}"/>`,
    text(NAMES_END + width + 6, y + 12, `${seconds.toFixed(2)} s${speed}`),
  ];
}

export function drawChart(path, title, results) {
  const shapes = [text(16, 26, title, 'font-size="14" font-weight="bold"')];
  let y = TOP;
  for (const [question, label] of Object.entries(TITLES)) {
    const entries = results
      .filter((result) => result.question === question && !result.variant.isClosure)
      .map((result) => ({ ...result, seconds: result.questions[question].median }));
    const times = {
      slowest: Math.max(...entries.map(({ seconds }) => seconds)),
      bestPeer: Math.min(...entries.filter(({ isPeer }) => isPeer).map(({ seconds }) => seconds)),
    };
    shapes.push(text(16, y + 12, label, 'font-weight="bold"'));
    shapes.push(...entries.flatMap((entry, i) => bar(entry, y + i * BAR, times)));
    y += entries.length * BAR + GAP;
  }
  const frame = `width="${WIDTH}" height="${y}"`;
  const style = `font-family="sans-serif" font-size="12" fill="${INK}"`;
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${frame} ${style}>`,
    `<rect ${frame} rx="6" fill="white"/>`,
    ...shapes,
    '</svg>\n',
  ];
  writeFileSync(path, lines.join('\n'));
}
