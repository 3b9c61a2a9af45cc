/** Tells which reader a path needs, where the user has not said. */
import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { AnalysisError } from '../../planner/errors.js';
import { recoverPath } from './folders/commit.js';
import { hasExtension } from './registry.js';

const READABLE = ['csv', 'parquet'] as const;
export type ReadableFormat = (typeof READABLE)[number];

const PARQUET_MAGIC = 'PAR1';

/** Goes by the extension, then by the names in a folder, then by a file's first bytes. */
export function formatOfPath(path: string): ReadableFormat {
  const format = byName(path) ?? byContents(path);
  if (format) return format;
  const message = `Cannot tell the format of ${path}. Only CSV and Parquet files can be read here.`;
  throw new AnalysisError('UNKNOWN_FORMAT', message);
}

function byName(path: string): ReadableFormat | undefined {
  return READABLE.find((format) => hasExtension(path.replace(/\.gz$/i, ''), format));
}

function byContents(path: string): ReadableFormat | undefined {
  if (/\.(json|jsonl|ndjson|arrows?|feather|xlsx?|orc|avro)(\.gz)?$/i.test(path)) return undefined;
  try {
    recoverPath(path);
    const stats = statSync(path);
    if (stats.isFile()) return startsWith(path, PARQUET_MAGIC) ? 'parquet' : 'csv';
    const names = readdirSync(path).filter((name) => !/^[._]/.test(name));
    return names.map(byName).find(Boolean) ?? byContents(join(path, names[0] ?? '.none'));
  } catch {
    // A glob with no extension could be anything. Of other paths, the reader says what is wrong.
    return /[*?[{]/.test(path) ? undefined : 'csv';
  }
}

function startsWith(path: string, magic: string): boolean {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.alloc(magic.length);
    readSync(descriptor, head);
    return head.toString('latin1') === magic;
  } finally {
    closeSync(descriptor);
  }
}
