/** The hidden folder in which a write makes its files. Its name says which process owns it. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readlinkSync, renameSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { removeTemporary, trackTemporary } from '../../memory/lease.js';
import { ABSENT, FORBIDDEN, succeeds } from './disk.js';
import { UNFINISHED } from './names.js';

/** Makes the folder in `parent`, and removes those of writers that were killed. */
export function makeStaging(parent: string, id: string): string {
  const prefix = `${UNFINISHED}${machineTag()}-`;
  const staging = join(parent, `${prefix}${process.pid}-${id}`);
  trackTemporary(staging);
  mkdirSync(staging);
  for (const name of namesIn(parent)) {
    if (!name.startsWith(prefix) || isRunning(parseInt(name.slice(prefix.length)))) continue;
    // Were its writer alive after all, it must find all of its files gone, and not some of them.
    const take = (): void => renameSync(join(parent, name), join(staging, name));
    if (succeeds(take, [...ABSENT, ...FORBIDDEN])) removeTemporary(join(staging, name));
  }
  return staging;
}

/** A process id means something only on its host, and there only in its container. */
function machineTag(): string {
  const hash = createHash('sha256').update(hostname());
  succeeds(() => hash.update(readlinkSync('/proc/self/ns/pid')), [...ABSENT, ...FORBIDDEN]);
  return hash.digest('hex').slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** A folder may take files and yet refuse to be listed. */
function namesIn(folder: string): string[] {
  let names: string[] = [];
  succeeds(() => (names = readdirSync(folder)), FORBIDDEN);
  return names;
}
