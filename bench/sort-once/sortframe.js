import { $, createSession, portable } from '../../dist/src/index.js';
import { digest } from '../sorted-groups/answer.js';
import { summarize } from '../sorted-groups/sortframe.js';

export function load(paths, { fn, files }) {
  const groups = createSession()
    .read.parquet(paths[files])
    .groupBySorted($('uid'))($('ts'))
    .flatMapSortedGroups(fn === 'portable' ? portable(summarize) : summarize);
  return { groups: { run: () => groups.collect(), digest } };
}
