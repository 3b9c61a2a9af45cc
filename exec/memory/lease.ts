/** Everything that is stored belongs to a lease. Ending the lease frees it, wherever it lies. */
import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { Pool } from './pool.js';
import { abandonedIn, ownedName, removeTemporary, trackTemporary } from './temporaries.js';

/** `id` tags pages of the pool. `directory` is made only if something spills. */
export type Lease = Readonly<{ id: number; directory: string }>;

const PREFIX = 'sortframe-';
const MAX_ID = 2 ** 30 - 1;
let lastId = 0;

export function startLease(tempDir: string): Lease {
  const directory = join(resolve(tempDir), ownedName(PREFIX, randomBytes(6).toString('hex')));
  trackTemporary(directory);
  lastId = (lastId % MAX_ID) + 1;
  return { id: lastId, directory };
}

/** No thread may still be using the lease. */
export function endLease(lease: Lease, pool: Pool): void {
  pool.freeAll(lease.id);
  removeTemporary(lease.directory);
}

/** Removes the spill files of processes that were killed. */
export function sweepLeases(tempDir: string): void {
  for (const name of abandonedIn(tempDir, PREFIX)) removeTemporary(join(tempDir, name));
}
