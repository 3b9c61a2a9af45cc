/** Tells which reader a path needs, where the user has not said. */
import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { AnalysisError } from '../../planner/errors.js';
import { recoverPath } from './folders/commit.js';
import { hasExtension } from './registry.js';

const READABLE = ['csv', 'json', 'parquet', 'arrow'] as const;
export type ReadableFormat = (typeof READABLE)[number];

/** First bytes, as Latin-1. An Arrow stream has no name of its own, only the mark before a message. */
const SIGNATURES: readonly (readonly [string, ReadableFormat])[] = [
  ['PAR1', 'parquet'],
  ['ARROW1\0\0', 'arrow'],
  ['\xff\xff\xff\xff', 'arrow'],
];
const HEAD_BYTES = 512;
const GZIP = '\x1f\x8b';
/** Byte-order marks, and the zeros of UTF-16. */
const NOT_LETTERS = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g;
const JSON_START = /^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$/;

/** Goes by the extension, then by the names in a folder, then by a file's first bytes. */
export function formatOfPath(path: string): ReadableFormat {
  const format = byName(path) ?? byContents(path);
  if (format) return format;
  const message = `Cannot tell the format of ${path}. Only CSV, JSON, Parquet and Arrow files can be read here.`;
  throw new AnalysisError('UNKNOWN_FORMAT', message);
}

function byName(path: string): ReadableFormat | undefined {
  return READABLE.find((format) => hasExtension(path.replace(/\.gz$/i, ''), format));
}

function byContents(path: string): ReadableFormat | undefined {
  if (/\.(xlsx?|orc|avro)(\.gz)?$/i.test(path)) return undefined;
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
    const bytes = head.subarray(0, readSync(descriptor, head));
    const start = bytes.toString('latin1');
    const signed = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1];
    const text = start.startsWith(GZIP)
      ? gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH })
      : bytes;
    return (
      signed ??
      (JSON_START.test(text.toString('latin1').replace(NOT_LETTERS, '')) ? 'json' : undefined)
    );
  } finally {
    closeSync(descriptor);
  }
}
