/** Paths, folders and globs to the files that they stand for, in the order of their names. */
import { readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { AnalysisError, DataError, messageOf, SortframeError } from '../../planner/errors.js';
import type { InputFile } from './format.js';
import { type FormatName, hasExtension } from './registry.js';

/** `changed` tells a file from an earlier one of the same name and size. */
export type ListedFile = InputFile & Readonly<{ changed: string }>;

/** Markers and unfinished output, such as `_SUCCESS` and `.part-0.crc`. */
const HIDDEN_NAME = /^[._]/;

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
  // A name such as `sales[2024].csv` is a file before it is a pattern.
  const exists = statSync(path, { throwIfNoEntry: false }) !== undefined;
  const matches = exists ? [path] : await matchGlob(path);
  const files = matches.flatMap((match) => filesAt(match, format));
  if (files.length > 0) return files;
  const problem = exists ? `The folder ${path} has no files.` : `No file matches ${path}.`;
  throw new AnalysisError('PATH_NOT_FOUND', problem);
}

async function matchGlob(pattern: string): Promise<string[]> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(pattern)) return [];
  const options = { absolute: true, onlyFiles: false, expandDirectories: false };
  const matches = await glob(pattern, options);
  // `**` matches a folder as well as the files in it, which must not be read twice.
  const kept = pattern.includes('**') ? matches.filter((match) => !match.endsWith('/')) : matches;
  return kept.filter((match) => !/\/_SUCCESS$/.test(match));
}

/** A folder gives its files of the format, or all its files if none has the extension. */
function filesAt(path: string, format: FormatName): ListedFile[] {
  const files = walk(path);
  const named = files.filter((file) => hasExtension(file.path.replace(/\.gz$/, ''), format));
  return named.length > 0 ? named : files;
}

function walk(path: string): ListedFile[] {
  const stats = statSync(path);
  if (!stats.isDirectory()) return [listed(path, stats)];
  const names = readdirSync(path).filter((name) => !HIDDEN_NAME.test(name));
  return names.flatMap((name) => walk(join(path, name)));
}

function listed(path: string, stats: Stats): ListedFile {
  if (!stats.isFile()) {
    throw new DataError('UNREADABLE_FILE', 'Only regular files can be read.', { file: path });
  }
  return { path, bytes: stats.size, changed: `${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs}` };
}
