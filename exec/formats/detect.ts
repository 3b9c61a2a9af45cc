/** Tells which reader a path needs, where the user has not said. */
import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { AnalysisError } from '../../planner/errors.js';
import { recoverPath } from './folders/commit.js';
import { hasExtension } from './registry.js';

const READABLE = ['csv', 'parquet', 'arrow'] as const;
export type ReadableFormat = (typeof READABLE)[number];

/** First bytes, as Latin-1. An Arrow stream has no name of its own, only the mark before a message. */
const SIGNATURES: readonly (readonly [string, ReadableFormat])[] = [
  ['PAR1', 'parquet'],
  ['ARROW1\0\0', 'arrow'],
  ['\xff\xff\xff\xff', 'arrow'],
];
const HEAD_BYTES = 8;

/** Goes by the extension, then by the names in a folder, then by a file's first bytes. */
export function formatOfPath(path: string): ReadableFormat {
  const format = byName(path) ?? byContents(path);
  if (format) return format;
  const message = `Cannot tell the format of ${path}. Only CSV, Parquet and Arrow files can be read here.`;
  throw new AnalysisError('UNKNOWN_FORMAT', message);
}

function byName(path: string): ReadableFormat | undefined {
  return READABLE.find((format) => hasExtension(path.replace(/\.gz$/i, ''), format));
}

function byContents(path: string): ReadableFormat | undefined {
  if (/\.(json|jsonl|ndjson|xlsx?|orc|avro)(\.gz)?$/i.test(path)) return undefined;
  try {
    recoverPath(path);
    const stats = statSync(path);
    if (stats.isFile()) return bySignature(path) ?? 'csv';
    const names = readdirSync(path).filter((name) => !/^[._]/.test(name));
    return names.map(byName).find(Boolean) ?? byContents(join(path, names[0] ?? '.none'));
  } catch {
    // A glob with no extension could be anything. Of other paths, the reader says what is wrong.
    return /[*?[{]/.test(path) ? undefined : 'csv';
  }
}

function bySignature(path: string): ReadableFormat | undefined {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    const start = head.toString('latin1', 0, readSync(descriptor, head));
    return SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
  } finally {
    closeSync(descriptor);
  }
}
