/** Paths, folders and globs to the files that they stand for, in the order of their names. */
import { type Dirent, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { AnalysisError, DataError, messageOf, SortframeError } from '../../../planner/errors.js';
import { recoverFrom, recoverPath } from '../folders/commit.js';
import { entriesOf } from '../folders/disk.js';
import { isHidden, isMarker, UNFINISHED } from '../folders/names.js';
import type { InputFile } from '../format.js';
import { type FormatName, hasExtension } from '../registry.js';
import { stampOf } from './unchanged.js';

export interface ListedFile extends InputFile {
  /** Tells a file from an earlier one of the same name and size. */
  readonly changed: string;
  /** The folders that lead to it from the path that the user gave. */
  readonly folders: string;
}

export async function listFiles(
  paths: readonly string[],
  format: FormatName,
): Promise<ListedFile[]> {
  const found: ListedFile[][] = [];
  for (const path of paths) {
    try {
      found.push(await expand(path, format));
    } catch (cause) {
      if (cause instanceof SortframeError) throw cause;
      throw new DataError('UNREADABLE_FILE', messageOf(cause), { file: path }, { cause });
    }
  }
  return found.flat().sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

async function expand(path: string, format: FormatName): Promise<ListedFile[]> {
  recoverPath(path);
  // A name such as `sales[2024].csv` is a file before it is a pattern.
  const exists = statSync(path, { throwIfNoEntry: false }) !== undefined;
  const { base, matches } = exists ? { base: path, matches: [path] } : await matchGlob(path);
  const files = matches.flatMap((match) => filesIn(match, format, base));
  if (files.length > 0) return files;
  const problem = exists ? `The folder ${path} has no files.` : `No file matches ${path}.`;
  throw new AnalysisError('PATH_NOT_FOUND', problem);
}

/** `base` is the part of the pattern before its first wildcard. */
async function matchGlob(pattern: string): Promise<{ base: string; matches: string[] }> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const options = { absolute: true, onlyFiles: false, expandDirectories: false };
  const levels: string[] = [];
  let base = pattern;
  for (; isDynamicPattern(base) && base !== dirname(base); base = dirname(base)) levels.push(base);
  if (levels.length === 0) return { base, matches: [] };

  // A commit that was cut short may be keeping files from where the pattern looks for them.
  const leftovers = levels.map((level) => `${dirname(level)}/${UNFINISHED}*`);
  for (const leftover of await glob(leftovers, options)) recoverFrom(leftover);
  const matches = await glob(pattern, options);
  // `**` matches a folder as well as the files in it, which must not be read twice.
  const kept = pattern.includes('**') ? matches.filter((match) => !match.endsWith('/')) : matches;
  return { base, matches: kept.filter((match) => !isMarker(basename(match))) };
}

/** A folder gives its files of the format, or all its files if none has the extension. */
export function filesIn(path: string, format: FormatName, base: string = path): ListedFile[] {
  const files = walk(path, base);
  const named = files.filter((file) => hasExtension(file.path.replace(/\.gz$/, ''), format));
  return named.length > 0 ? named : files;
}

function walk(path: string, base: string): ListedFile[] {
  const stats = statSync(path);
  if (!stats.isDirectory()) return [listed(path, stats, base)];
  const entries = recoveredEntries(path).filter((entry) => !isHidden(entry));
  return entries.flatMap(({ name }) => walk(join(path, name), base));
}

function recoveredEntries(folder: string): Dirent[] {
  const entries = entriesOf(folder);
  const recovered = entries.filter(({ name }) => recoverFrom(join(folder, name)));
  return recovered.length > 0 ? entriesOf(folder) : entries;
}

function listed(path: string, stats: Stats, base: string): ListedFile {
  if (!stats.isFile()) {
    throw new DataError('UNREADABLE_FILE', 'Only regular files can be read.', { file: path });
  }
  return {
    path,
    bytes: stats.size,
    changed: stampOf(stats),
    folders: dirname(relative(base, path)),
  };
}
