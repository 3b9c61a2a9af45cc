import { z } from 'zod';
import { $, createSession } from '../../lib/src/index.js';
import { digest } from '../sorted-groups/answer.js';
import { summarize } from '../sorted-groups/functions.js';
import { lastShuffle } from './shuffled.js';

const schema = z.object({ uid: z.int32(), visits: z.int32(), ema: z.number() });

export function load(files, { file }) {
  const summaries = createSession({ remote: files.remote })
    .read.parquet(files[file])
    .groupBySorted($('uid'))($('ts'))
    .flatMapSortedGroups(summarize, { schema });
  return { run: () => summaries.collect(), digest, figures: () => lastShuffle(files.scratch) };
}
