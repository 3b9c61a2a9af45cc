import { z } from 'zod';
import { $, createSession, portable } from '../../lib/src/index.js';
import { digest, digestColumns } from './answer.js';
import { annotate, summarize, summarizeDates, summarizeWide } from './functions.js';

function functionFor({ everyRow, shape = {} }) {
  if (everyRow) return annotate;
  if (shape.isWide) return summarizeWide;
  return shape.time === 'timestamp' ? summarizeDates : summarize;
}

function digestTable({ batches }) {
  const arrays = (batch) =>
    ['uid', 'visits', 'ema'].map((name) => [name, batch.getChild(name).toArray()]);
  return digestColumns(batches.map((batch) => Object.fromEntries(arrays(batch))));
}

export async function eventsOf(files, variant) {
  const { file, fromFile, memoryLimit, threads, shape = {}, before } = variant;
  const session = createSession({ memoryLimit, threads });
  await before?.(session);
  const events = session.read[shape.format ?? 'parquet'](files[file]);
  if (fromFile) return events;
  const cached = events.cache();
  await cached.count();
  return cached;
}

export async function load(files, variant) {
  const groups = (await eventsOf(files, variant)).groupBySorted($('uid'))($('ts'));
  const fn = variant.isClosure ? functionFor(variant) : portable(functionFor(variant));
  if (variant.everyRow) {
    const schema = z.object({ uid: z.int32(), visits: z.int32(), ema: z.number() });
    return { run: () => groups.flatMapSortedGroups(fn, { schema }).toArrow(), digest: digestTable };
  }
  const summaries = groups.flatMapSortedGroups(fn);
  const figures = variant.countsSpill ? () => summaries.profile() : undefined;
  return { run: () => summaries.collect(), digest, figures };
}
