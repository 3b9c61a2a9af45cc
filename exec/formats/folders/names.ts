/** The names of what a write leaves in a folder. */
import type { Dirent } from 'node:fs';
import { CODEC_NAMES, codecExtension } from '../codecs/names.js';
import { allExtensions } from '../registry.js';

export const SUCCESS = '_SUCCESS';
export const LAYOUT_MANIFEST = '_layout.json';
/** It has no extension, so that another tool's `*.json` does not take it for data. */
export const PARTITION_TYPES = '_partitions';
/** Begins the name of whatever belongs to a write that has not finished. */
export const UNFINISHED = '.sortframe-';

const MARKERS = [SUCCESS, LAYOUT_MANIFEST, PARTITION_TYPES];
/** A number, then the ids that we and Spark add, then any extensions. */
const PART = /^part-(\d+)(?:[-_.][0-9a-f]+)*((?:\.\w+)*)$/;
const PART_EXTENSIONS = [...allExtensions(), ...CODEC_NAMES.map(codecExtension)];
/** Spark's other text files, and the codecs that it names in a Parquet file's extension. */
const SPARK_EXTENSIONS = ['.txt', '.lz4', '.lz4raw', '.lz4hadoop', '.zstd', '.br'];
const EXTENSIONS = new Set([...PART_EXTENSIONS, ...SPARK_EXTENSIONS]);
const DIGITS = 5;

export function padded(number: number): string {
  return String(number).padStart(DIGITS, '0');
}

export function partNumber(name: string): number | undefined {
  const digits = /^part-(\d+)/.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** A file that describes its folder, and holds no rows. */
export function isMarker(name: string): boolean {
  return MARKERS.includes(name);
}

/** Whether writers, ours or Spark's, leave a file of this name in a folder of parts. */
export function isWrittenFile(name: string): boolean {
  const checksummed = /^\.(.+)\.crc$/.exec(name)?.[1];
  if (checksummed !== undefined) return isWrittenFile(checksummed);
  if (isMarker(name) || name === '.DS_Store') return true;
  const extensions = PART.exec(name)?.[2].split('.').slice(1);
  return extensions?.every((extension) => EXTENSIONS.has(`.${extension}`)) ?? false;
}

export function isPartitionFolder(name: string): boolean {
  return name.indexOf('=') > 0 && !name.startsWith('.');
}

/** Markers and unfinished output, such as `_SUCCESS` and `.part-0.crc`, but not `_1=a`. */
export function isHidden(entry: Dirent): boolean {
  return /^[._]/.test(entry.name) && (entry.isFile() || !isPartitionFolder(entry.name));
}
