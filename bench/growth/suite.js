import { entry } from '../events.js';
import { ROWS } from '../generate.js';
import { megabytes, printTable } from '../print.js';

export { eventsFiles as generate } from '../events.js';

const ROW_BYTES = 20;
const GROUPS = { name: 'sortframe', module: '../sorted-groups/sortframe.js' };
const LIMITED = { fromFile: true, memoryLimit: '128MB', countsSpill: true };

const limited = (question, rows) =>
  entry(question, { ...GROUPS, warmRuns: 1 }, { ...LIMITED, shape: { rows, keys: ROWS / 100 } });

/** `versus` names the case that a time is compared with. */
export const engines = [
  limited('under 128 MB', ROWS),
  { ...limited('ten times the rows under 128 MB', ROWS * 10), versus: 'under 128 MB' },
  entry('two threads', { ...GROUPS, warmRuns: 5 }, { threads: 2 }),
  entry('one thread', { ...GROUPS, warmRuns: 5, versus: 'two threads' }, { threads: 1 }),
  entry(
    'after 40 other jobs',
    { ...GROUPS, module: 'used.js', warmRuns: 5, versus: 'two threads' },
    { threads: 2 },
  ),
];

export const questions = engines.map(({ question }) => question);

export function report(_, results) {
  const outcomeOf = (name) => results.find(({ question }) => question === name)?.questions[name];
  const rows = results.map(({ question, versus, variant, peakMB }) => {
    const { median, failure, spilledBytes, coldPeakMB } = outcomeOf(question);
    const other = outcomeOf(versus)?.median;
    return [
      question,
      failure ?? `${median.toFixed(2)} s`,
      other && median ? `${(median / other).toFixed(2)}x ${versus}` : '-',
      megabytes(coldPeakMB),
      megabytes(peakMB),
      spilledBytes ? `${(spilledBytes / variant.shape.rows / ROW_BYTES).toFixed(2)}x` : '-',
    ];
  });
  printTable(
    'Growth',
    [
      ['case', 'median', 'time', 'peak memory, first run', 'all runs', 'spill vs raw size'],
      ...rows,
    ],
    1,
  );
}
