import { $, createSession, portable } from '../../dist/src/index.js';
import { digest } from './answer.js';

export function* summarize(uid, rows) {
  let visits = 0;
  let last = -Infinity;
  let ema = 0;
  for (const { ts, value } of rows) {
    if (ts - last > 30 * 60_000) visits++;
    last = ts;
    ema = 0.9 * ema + 0.1 * value;
  }
  yield { uid, visits, ema };
}

export async function load({ events }, variant) {
  const cached = createSession().read.parquet(events).cache();
  await cached.count();
  const fn = variant === 'portable' ? portable(summarize) : summarize;
  const run = () => cached.groupBySorted($('uid'))($('ts')).flatMapSortedGroups(fn).collect();
  return { memory: { run, digest } };
}
