import pl from 'nodejs-polars';
import { digest, SortedLoop } from './answer.js';

export function load({ events }) {
  const table = pl.readParquet(events).rechunk();
  const run = () => {
    const sorted = table.sort(['uid', 'ts']);
    const loop = new SortedLoop();
    loop.feed(...['uid', 'ts', 'value'].map((name) => sorted.getColumn(name).toTypedArray()));
    return loop.finish();
  };
  return { memory: { run, digest } };
}
