/** Everything that is stored belongs to a lease. Ending the lease frees it, wherever it lies. */
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Pool } from './pool.js';

/** `id` tags pages of the pool. `directory` is made only if something spills. */
export type Lease = Readonly<{ id: number; directory: string }>;

const MAX_ID = 2 ** 30 - 1;
const pathsToRemove = new Set<string>();
let lastId = 0;
let watcher: ((path: string) => void) | undefined;

function removeAll(): void {
  for (const path of pathsToRemove) removeTemporary(path);
}

/** Makes sure that a path is gone when the process exits, even in the middle of an action. */
export function trackTemporary(path: string): void {
  if (pathsToRemove.size === 0) process.on('exit', removeAll);
  pathsToRemove.add(path);
  watcher?.(path);
}

/** Tells of each temporary path before it is made, so that it can be removed after a kill. */
export function watchTemporaries(listener: (path: string) => void): void {
  watcher = listener;
}

export function removeTemporary(path: string): void {
  pathsToRemove.delete(path);
  if (pathsToRemove.size === 0) process.off('exit', removeAll);
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // A path that could not be made cannot be removed either, and that error is the one to report.
  }
}

export function startLease(tempDir: string): Lease {
  const name = `sortframe-${process.pid}-${randomBytes(6).toString('hex')}`;
  const directory = join(resolve(tempDir), name);
  trackTemporary(directory);
  lastId = (lastId % MAX_ID) + 1;
  return { id: lastId, directory };
}

/** No thread may still be using the lease. */
export function endLease(lease: Lease, pool: Pool): void {
  pool.freeAll(lease.id);
  removeTemporary(lease.directory);
}
