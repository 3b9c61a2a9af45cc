/** Notices a file that changes while a job reads it. Its parts would no longer belong together. */
import { type Stats, statSync } from 'node:fs';
import { DataError } from '../../../planner/errors.js';

/** Tells a file from an earlier one of the same name. */
export function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** Passes on only what was read while the file still had this stamp. */
export function* whileUnchanged<T>(
  path: string,
  stamp: string,
  read: () => Iterable<T>,
): Generator<T, void, void> {
  try {
    for (const item of read()) {
      requireStamp(path, stamp);
      yield item;
    }
  } catch (error) {
    // What looks like damage is then only the change.
    requireStamp(path, stamp);
    throw error;
  }
  requireStamp(path, stamp);
}

function requireStamp(path: string, stamp: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && stampOf(stats) === stamp) return;
  const problem = `The file was ${stats ? 'changed' : 'removed'} while the job was reading it. Run the job again, or on a copy.`;
  throw new DataError('INPUT_CHANGED', problem, { file: path });
}
