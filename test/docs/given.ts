/** What the examples in the manual take for granted. Each export is a global to them. */
import { createSession } from 'sortframe';
import { z } from 'zod';

export { $, createSession, portable, types, Window } from 'sortframe';
export * as F from 'sortframe/functions';
export { z };

const time = new Date('2024-03-01T10:00:00Z');
const price = 2.5;

export const session = createSession({ threads: 1 });

export const events = session.createDataset([
  {
    user: 'ada',
    uid: 1,
    time,
    ts: time,
    seq: 1,
    day: 1,
    shop: 'north',
    price,
    value: 1,
    year: 2024,
  },
]);
export const quotes = session.createDataset([{ ticker: 'ABC', time, price }]);
export const sales = session.createDataset([
  { shop: 'north', item: 1, day: time, price, count: 2, year: 2024 },
]);
export const items = session.createDataset([{ item: 1, name: 'tea' }]);
export const staff = session.createDataset([{ id: 1, name: 'Ada', boss: 1 }]);
export const users = session.createDataset([{ mail: 'ada@example.com' }]);
export const posts = session.createDataset([{ id: 1, tags: ['b', 'a', 'b'] }]);
export const dataset = quotes;

export const since = time;
export const weights = [1, 2];
export const schema = z.object({ id: z.int32() });

export function* visits(user: unknown, rows: Iterable<unknown>) {
  yield { user, rows: [...rows].length };
}
export const ema = visits;

quotes.createOrReplaceTempView('quotes');
