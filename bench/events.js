// The events that most suites read: `{ uid, ts, value }`, and variations on them.
import { generated, ROWS } from './generate.js';

const START = Date.UTC(2024, 0, 1);
const SPAN_MS = 30 * 86_400_000;

export const PAYLOAD = Array.from({ length: 9 }, (_, i) => `p${i}`);

/** SQL for the key of row `i`, given a uniform choice among the keys. */
const KEYS = {
  int: (choice) => `${choice}::INT`,
  string: (choice) => `md5(${choice}::TEXT)[:24]`,
  skewed: (choice) => `(CASE WHEN hash(i || 'skew') % 10 > 0 THEN 0 ELSE ${choice} END)::INT`,
};
const TIMES = {
  double: (ms) => `${ms}::DOUBLE`,
  int64: (ms) => `${ms}::BIGINT`,
  timestamp: (ms) => `make_timestamp(${ms}::BIGINT * 1000)`,
};

/** Writes the file, unless an earlier run has, and gives its path. */
export function eventsFile(shape = {}) {
  const { rows = ROWS, keys = Math.ceil(rows / 100), key = 'int', time = 'double' } = shape;
  const { isWide = false, isSorted = false, format = 'parquet' } = shape;
  // Each event has a slot of its own within the span, which makes the times distinct.
  const slot = Math.floor(SPAN_MS / rows);
  const value = (name) => `(hash(i || '${name}') % 100000000)::DOUBLE / 1e6 AS ${name}`;
  const columns = [
    `${KEYS[key](`(hash(i || 'uid') % ${keys})`)} AS uid`,
    `${TIMES[time](`(${START} + i * ${slot} + hash(i || 'ts') % ${slot})`)} AS ts`,
    ...['value', ...(isWide ? PAYLOAD : [])].map(value),
  ];
  const order = isSorted ? 'uid, ts' : `hash(i || 'order')`;
  const name = ['events', rows, keys, key, time, isWide && 'wide', isSorted && 'sorted'];
  const query = `SELECT ${columns} FROM range(${rows}) t(i) ORDER BY ${order}`;
  return generated(name.filter(Boolean).join('_'), query, format);
}

/** The files that these entries read, each under its `variant.file`. */
export async function eventsFiles(engines) {
  const files = {};
  for (const { variant } of engines) files[variant.file] ??= await eventsFile(variant.shape);
  return files;
}

/** An entry of a suite that answers one question over events of some shape. */
export function entry(question, engine, variant) {
  const file = JSON.stringify(variant.shape ?? {});
  return { ...engine, question, variant: { ...engine.variant, ...variant, file } };
}
