import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as F from '../../dist/src/functions.js';
import { newFolder } from './sessions.js';

/** A dataset with exactly these partitions, of JS values unless there is a schema. */
export function partitioned(session, partitions: unknown[][], options?) {
  const indices = partitions.map((_, index) => session.range(1).select(F.lit(index).as('index')));
  return indices.reduce((a, b) => a.union(b)).flatMap(({ index }) => partitions[index], options);
}

export function textFile(session, path, options?) {
  return session.textFile(path, options).toDataset();
}

export function sequenceFile(session, path, options?) {
  return session.sequenceFile(path, options).toDataset();
}

/** Saves to a new folder, unless a path is given, and resolves to it. */
export async function save(method, dataset, options?, path = join(newFolder(), 'out')) {
  await dataset.rdd[method](path, options);
  return path;
}

export function partitionsOf(dataset) {
  return dataset.rdd.collectPartitions();
}

export function namesIn(folder: string) {
  return readdirSync(folder).sort();
}

export function firstPart(folder: string) {
  return readFileSync(join(folder, namesIn(folder)[1]));
}

export function fileOf(bytes: Uint8Array | string, name = 'file') {
  const path = join(newFolder(), name);
  writeFileSync(path, bytes);
  return path;
}
