import { generated, ROWS } from '../generate.js';

export { report } from './report.js';

const KEYS = Math.ceil(ROWS / 100);
const START = Date.UTC(2024, 0, 1);
/** Each event has a slot of its own within 30 days, which makes the times distinct. */
const SLOT_MS = Math.floor((30 * 86_400_000) / ROWS);

export const title = `Sorted groups: visits and a moving average, ${ROWS.toLocaleString('en')} events, ${KEYS.toLocaleString('en')} keys`;

export const questions = ['memory'];

export const engines = [
  { name: 'sortframe, portable', module: 'sortframe.js', variant: 'portable' },
  { name: 'sortframe, closure', module: 'sortframe.js', variant: 'closure' },
  { name: 'DuckDB', module: 'duckdb.js', isPeer: true },
  { name: 'Polars', module: 'polars.js', isPeer: true },
];

export async function generate() {
  const events = await generated(
    `events_${ROWS}`,
    `SELECT (hash(i || 'uid') % ${KEYS})::INT AS uid,
            (${START} + i * ${SLOT_MS} + hash(i || 'ts') % ${SLOT_MS})::DOUBLE AS ts,
            (hash(i || 'value') % 100000000)::DOUBLE / 1e6 AS value
     FROM range(${ROWS}) t(i) ORDER BY hash(i || 'order')`,
  );
  return { events };
}
