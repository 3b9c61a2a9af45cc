/** The hidden folder in which a write makes its files. Its name says which process owns it. */
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import {
  abandonedIn,
  ownedName,
  removeTemporary,
  trackTemporary,
} from '../../memory/temporaries.js';
import { ABSENT, FORBIDDEN, succeeds } from './disk.js';
import { UNFINISHED } from './names.js';

/** Makes the folder in `parent`, and removes those of writers that were killed. */
export function makeStaging(parent: string, id: string): string {
  const staging = join(parent, ownedName(UNFINISHED, id));
  trackTemporary(staging);
  mkdirSync(staging);
  for (const name of abandonedIn(parent, UNFINISHED)) {
    // Were its writer alive after all, it must find all of its files gone, and not some of them.
    const take = (): void => renameSync(join(parent, name), join(staging, name));
    if (succeeds(take, [...ABSENT, ...FORBIDDEN])) removeTemporary(join(staging, name));
  }
  return staging;
}
