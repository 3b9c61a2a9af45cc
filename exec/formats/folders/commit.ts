/**
 * Changes a folder all at once, though a rename can neither replace a full folder nor move many
 * files. One rename decides each commit, and the names on the disk say whether it has happened:
 *
 *   overwrite   out → .sortframe-old-out,   new → out (decides),   .sortframe-old-out → trash
 *   append      new → out/.sortframe-append (decides),   each file → its place in out
 *
 * Recovery undoes an overwrite that was not decided, and finishes an append that was. It is safe
 * while the writer is still alive, so nobody holds a lock or needs to know who has died.
 */
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ABSENT, entriesOf, flushFolder, linkTarget, OCCUPIED, succeeds } from './disk.js';
import { isPartitionFolder, isWrittenFile, UNFINISHED } from './names.js';

const DISPLACED = `${UNFINISHED}old-`;
const APPENDED = `${UNFINISHED}append`;
/** A name has at most 255 bytes, prefix included. */
const MAX_KEPT_NAME_BYTES = 240;
/** A step is repeated only when another process has just taken one. */
const MAX_ATTEMPTS = 100;

/** False if `target` holds something by now. */
export function createFolder(staged: string, target: string): boolean {
  // Windows cannot rename onto an empty folder.
  succeeds(() => rmdirSync(target), [...ABSENT, ...OCCUPIED]);
  if (!succeeds(() => renameSync(staged, target), OCCUPIED)) return false;
  flushFolder(dirname(target));
  return true;
}

/** What `target` held ends up in the folder `trash`. */
export function replaceFolder(staged: string, target: string, trash: string): void {
  const displaced = displacedPath(target);
  const dropDisplaced = (): boolean =>
    succeeds(() => renameSync(displaced, join(trash, randomUUID())), ABSENT);
  try {
    persist(() => {
      if (existsSync(target)) dropDisplaced();
      succeeds(() => renameSync(target, displaced), [...ABSENT, ...OCCUPIED]);
      // A reader may have put the old folder back already.
      return succeeds(() => renameSync(staged, target), OCCUPIED);
    });
  } catch (error) {
    restoreDisplaced(target);
    throw error;
  }
  flushFolder(dirname(target));
  try {
    dropDisplaced();
  } catch {
    // The overwrite is decided, and the next one drops what this one could not.
  }
}

/** The parts in `staged` must have names that `target` lacks. Markers replace the old ones. */
export function appendToFolder(staged: string, target: string): void {
  persist(() => {
    finishAppend(target);
    return succeeds(() => renameSync(staged, join(target, APPENDED)), OCCUPIED);
  });
  try {
    flushFolder(target);
    finishAppend(target);
  } catch {
    // The append is decided. To report a failure would invite a retry, which would add it twice.
  }
}

/** Recovers `path` and the folders above it, as a commit to any of them may have changed it. */
export function recoverPath(path: string, recovered: Set<string> = new Set()): void {
  if (recovered.has(path) || dirname(path) === path) return;
  recovered.add(path);
  recoverPath(dirname(path), recovered);
  recoverPath(linkTarget(path), recovered);
  restoreDisplaced(path);
  finishAppend(path);
}

/** Recovers from the commit that left `path` behind. False if no commit leaves such a name. */
export function recoverFrom(path: string): boolean {
  const [folder, name] = [dirname(path), basename(path)];
  if (name === APPENDED) finishAppend(folder);
  else if (name.startsWith(DISPLACED)) restoreDisplaced(join(folder, name.slice(DISPLACED.length)));
  else return false;
  return true;
}

function displacedPath(target: string): string {
  const name = basename(target);
  const fits = Buffer.byteLength(name) <= MAX_KEPT_NAME_BYTES;
  const hashed = (): string => `${UNFINISHED}${createHash('sha256').update(name).digest('hex')}`;
  return join(dirname(target), fits ? DISPLACED + name : hashed());
}

function restoreDisplaced(target: string): void {
  const displaced = displacedPath(target);
  if (!existsSync(displaced)) return;
  // A script may have made the folder again, empty, before it ran the job again.
  const isTaken = existsSync(target) && (!isFolder(target) || entriesOf(target).length > 0);
  if (!isTaken) succeeds(() => renameSync(displaced, target), [...ABSENT, ...OCCUPIED]);
}

function finishAppend(target: string): void {
  const appended = join(target, APPENDED);
  if (existsSync(appended) && isFolder(appended)) moveContents(appended, target);
}

/** Any number of processes may do this at once, each moving the files that it reaches first. */
function moveContents(from: string, to: string): void {
  for (const entry of entriesOf(from)) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory() && isPartitionFolder(entry.name)) {
      mkdirSync(target, { recursive: true });
      moveContents(source, target);
    } else if (entry.isFile() && isWrittenFile(entry.name)) {
      succeeds(() => renameSync(source, target), ABSENT);
    }
  }
  flushFolder(to);
  succeeds(() => rmdirSync(from), [...ABSENT, ...OCCUPIED]);
}

function isFolder(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function persist(step: () => boolean): void {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) if (step()) return;
  throw new Error('Another process keeps changing the folder.');
}
