/** The manifest of a sorted layout. docs/formats/sorted-layout.md defines the format. */
import { createHash } from 'node:crypto';
import { join, relative, sep } from 'node:path';
import type { Direction } from '../../../planner/expressions/syntax.js';
import { FileSource } from '../files/file.js';
import type { InputFile } from '../format.js';
import { readMarker } from './disk.js';
import { LAYOUT_MANIFEST } from './names.js';

/** `encoding` is what `encodingOf` says of the column's type. */
export type LayoutColumn = Readonly<{ name: string; encoding: string }>;

/** Each file holds rows of one bucket, sorted by `bucketBy` and then by `sortBy`. */
export interface LayoutSpec {
  readonly buckets: number;
  readonly bucketBy: readonly LayoutColumn[];
  readonly sortBy: readonly (LayoutColumn & Direction)[];
}

/** What tells a file from any other, wherever it is copied to. */
export type Fingerprint = Readonly<{ bytes: number; footerBytes: number; footerSha256: string }>;
/** `decodedBytes` is about what its rows take in memory. */
export type FileSummary = Fingerprint & Readonly<{ decodedBytes: number }>;
export type LayoutFile = Readonly<{ path: string; bucket: number }> & FileSummary;
export type Manifest = LayoutSpec & Readonly<{ files: readonly LayoutFile[] }>;

const VERSION = 1;
const HASH = 'murmur3_x86_32';
export const MAX_BUCKETS = 4096;

/** A line for each file, so that people and `diff` can read it. */
export function manifestText({ files, ...spec }: Manifest): string {
  const head = JSON.stringify({ version: VERSION, hash: HASH, ...spec }).slice(0, -1);
  return `${head},"files":[\n${files.map((file) => JSON.stringify(file)).join(',\n')}\n]}\n`;
}

export function readManifest(folder: string): Manifest | undefined {
  return readMarker(join(folder, LAYOUT_MANIFEST), VERSION, (json) => {
    const { buckets, bucketBy, sortBy, files } = json as unknown as Manifest;
    const manifest = { buckets, bucketBy, sortBy, files };
    return json.hash === HASH && isSound(manifest) ? manifest : undefined;
  });
}

function isSound({ buckets, bucketBy, sortBy, files }: Manifest): boolean {
  const isBelow = (value: number, end: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < end;
  const isColumn = ({ name, encoding }: LayoutColumn): boolean =>
    typeof name === 'string' && typeof encoding === 'string';
  const isDirection = ({ descending, nullsFirst }: Direction): boolean =>
    typeof descending === 'boolean' && typeof nullsFirst === 'boolean';
  return (
    buckets > 0 &&
    isBelow(buckets, MAX_BUCKETS + 1) &&
    bucketBy.length > 0 &&
    [...bucketBy, ...sortBy].every(isColumn) &&
    sortBy.every(isDirection) &&
    files.every(({ decodedBytes }) => isBelow(decodedBytes, Infinity)) &&
    files.every((file) => isBelow(file.bucket, buckets) && isBelow(file.footerBytes, file.bytes))
  );
}

/** The writer puts a random id in each footer, so no file that was written again has the same. */
export function fingerprintOf(bytes: number, footer: Uint8Array): Fingerprint {
  return {
    bytes,
    footerBytes: footer.length,
    footerSha256: createHash('sha256').update(footer).digest('hex'),
  };
}

/** Each file's entry, by its path. Nothing, unless `files` are exactly those of the manifest. */
export async function matchingEntries(
  manifest: Manifest,
  folder: string,
  files: readonly InputFile[],
  breathe: () => Promise<void>,
): Promise<Map<string, LayoutFile> | undefined> {
  if (files.length !== manifest.files.length) return undefined;
  const listed = new Map(manifest.files.map((file) => [file.path, file]));
  const entries = new Map<string, LayoutFile>();
  for (const file of files) {
    const entry = listed.get(relative(folder, file.path).replaceAll(sep, '/'));
    if (entry === undefined || !hasFingerprint(file, entry)) return undefined;
    entries.set(file.path, entry);
    await breathe();
  }
  return entries.size === files.length ? entries : undefined;
}

function hasFingerprint({ path, bytes }: InputFile, expected: Fingerprint): boolean {
  if (bytes !== expected.bytes) return false;
  const source = new FileSource(path);
  try {
    const footer = source.read(new Uint8Array(expected.footerBytes), bytes - expected.footerBytes);
    return fingerprintOf(bytes, footer).footerSha256 === expected.footerSha256;
  } finally {
    source.close();
  }
}
