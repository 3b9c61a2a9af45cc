import { entry, eventsFiles } from '../events.js';
import { ROWS } from '../generate.js';

export { report } from '../report.js';

const millions = (rows) => `${rows / 1e6}M`;

export const title = `Collections: ${millions(ROWS)} events by key, and numbers in order under 128 MB`;
export const reference = 'groupBySorted';

const BY_KEY = {
  'fold, portable': {},
  'fold, closure': { isClosure: true },
  'fold, one key under 128 MB': {
    fromFile: true,
    memoryLimit: '128MB',
    shape: { rows: ROWS * 4, keys: 1 },
  },
};
const FACES = [
  { name: 'sortframe, groupBySorted', module: '../sorted-groups/sortframe.js', isBaseline: true },
  { name: 'sortframe, groupSort', module: 'group-sort.js' },
];

export const engines = [
  ...Object.entries(BY_KEY).flatMap(([question, variant]) =>
    FACES.map((face) => entry(question, { ...face, isCold: variant.fromFile }, variant)),
  ),
  ...['scanRight', 'reverse', 'sliding'].flatMap((operation) =>
    [ROWS, ROWS * 5].map((rows) => ({
      name: 'sortframe',
      module: 'ordered.js',
      isCold: true,
      question: `${operation} of ${millions(rows)}`,
      variant: { operation, rows },
    })),
  ),
];

export const questions = [...new Set(engines.map(({ question }) => question))];

export function generate(chosen) {
  return eventsFiles(chosen.filter(({ variant }) => variant.file));
}
