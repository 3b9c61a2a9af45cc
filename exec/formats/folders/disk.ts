/** Steps on the file system that must outlast a crash, or that another process may take first. */
import {
  closeSync,
  type Dirent,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';

/** The codes of a path that is not there. */
export const ABSENT = ['ENOENT', 'ENOTDIR'];
/** The codes of a rename onto a folder that holds something. */
export const OCCUPIED = ['ENOTEMPTY', 'EEXIST'];
export const FORBIDDEN = ['EACCES', 'EPERM'];
/** Windows and some network file systems cannot flush a folder, and one may be unreadable. */
const UNFLUSHABLE = [...FORBIDDEN, 'EISDIR', 'EINVAL', 'ENOTSUP'];
/** As many as Linux follows before it reports a loop. */
const MAX_LINKS = 40;

/** False if the step fails with one of `codes`. Any other failure is thrown. */
export function succeeds(step: () => void, codes: readonly string[]): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

/** None, if there is no such folder. */
export function entriesOf(folder: string): Dirent[] {
  let entries: Dirent[] = [];
  succeeds(() => (entries = readdirSync(folder, { withFileTypes: true })), ABSENT);
  return entries;
}

/** Where a symbolic link leads, even if nothing is there. Any other path is returned as it is. */
export function linkTarget(path: string): string {
  let target = path;
  for (let links = 0; links < MAX_LINKS && isLink(target); links++) {
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  }
  return target;
}

function isLink(path: string): boolean {
  let found = false;
  succeeds(() => (found = lstatSync(path).isSymbolicLink()), [...ABSENT, ...FORBIDDEN]);
  return found;
}

export function writeFlushed(path: string, text: string): void {
  flushAfter(openSync(path, 'w'), (descriptor) => writeFileSync(descriptor, text));
}

/** A new name reaches the disk with its folder, and not with its file. */
export function flushFolder(path: string): void {
  succeeds(() => flushAfter(openSync(path, 'r')), [...UNFLUSHABLE, ...ABSENT]);
}

function flushAfter(descriptor: number, write?: (descriptor: number) => void): void {
  try {
    write?.(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * A marker only adds to what the data files say. So one that is missing, damaged, of another
 * version, or of a shape that makes `interpret` throw, is passed over.
 */
export function readMarker<T>(
  path: string,
  version: number,
  interpret: (json: Record<string, unknown>) => T,
): T | undefined {
  try {
    const json = JSON.parse(readFileSync(path, 'utf8')) as Record<string, unknown>;
    return json.version === version ? interpret(json) : undefined;
  } catch {
    return undefined;
  }
}
