import { $, portable } from '../../lib/src/index.js';
import * as F from '../../lib/src/functions.js';
import { z } from 'zod';
import { digest } from '../sorted-groups/answer.js';
import { eventsOf } from '../sorted-groups/sortframe.js';

const Pair = z.tuple([z.int32(), z.object({ ts: z.number(), value: z.number() })]);

function step(state, { ts, value }) {
  if (ts - state.last > 30 * 60_000) state.visits++;
  state.last = ts;
  state.ema = 0.9 * state.ema + 0.1 * value;
  return state;
}

/** Both faces start from their own form of the events: rows there, and pairs here. */
export async function load(files, variant) {
  const events = await eventsOf(files, { ...variant, fromFile: true });
  let pairs = events.select($('uid'), F.struct('ts', 'value')).as(Pair).rdd;
  if (!variant.fromFile) await (pairs = pairs.cache()).count();
  const folded = pairs
    .groupSort({ orderBy: (event) => event.ts })
    .foldLeftByKey(
      { visits: 0, last: -Infinity, ema: 0 },
      variant.isClosure ? step : portable(step),
    );
  return {
    run: () => folded.collect(),
    digest: (results) => digest(results.map(([uid, state]) => ({ uid, ...state }))),
  };
}
