import { generated } from '../generate.js';

const ROWS = 10_000_000;
const KEYS = 100_000;
const START = Date.UTC(2024, 0, 1);
/** Each event has a slot of its own within 30 days, which makes the times distinct. */
const SLOT_MS = Math.floor((30 * 86_400_000) / ROWS);

export const title = 'Sorted groups: visits and a moving average, 10M events, 100,000 keys';

export const engines = [
  { name: 'sortframe, portable', module: 'sortframe.js', variant: 'portable' },
  { name: 'sortframe, closure', module: 'sortframe.js', variant: 'closure' },
  { name: 'DuckDB', module: 'duckdb.js', isPeer: true },
  { name: 'Polars', module: 'polars.js', isPeer: true },
];

export async function generate() {
  const events = await generated(
    'events',
    `SELECT (hash(i || 'uid') % ${KEYS})::INT AS uid,
            (${START} + i * ${SLOT_MS} + hash(i || 'ts') % ${SLOT_MS})::DOUBLE AS ts,
            (hash(i || 'value') % 100000000)::DOUBLE / 1e6 AS value
     FROM range(${ROWS}) t(i) ORDER BY hash(i || 'order')`,
  );
  return { events };
}
