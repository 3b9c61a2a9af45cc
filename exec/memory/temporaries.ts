/** Temporary folders: their names, and their removal however the process ends. */
import { createHash } from 'node:crypto';
import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';

const tracked = new Set<string>();
let watcher: ((path: string) => void) | undefined;
let machine: string | undefined;

export function removeAllTemporaries(): void {
  for (const path of tracked) removeTemporary(path);
}

/** Makes sure that a path is gone when the process exits, even in the middle of an action. */
export function trackTemporary(path: string): void {
  if (tracked.size === 0) process.on('exit', removeAllTemporaries);
  tracked.add(path);
  watcher?.(path);
}

/** Tells of each temporary path before it is made, so that it can be removed after a kill. */
export function watchTemporaries(listener: (path: string) => void): void {
  watcher = listener;
}

export function removeTemporary(path: string): void {
  tracked.delete(path);
  if (tracked.size === 0) process.off('exit', removeAllTemporaries);
  // A path that could not be made cannot be removed either, and that error is the one to report.
  unlessFailing(() => rmSync(path, { recursive: true, force: true }));
}

/** A name that says which process owns it. `id` is in hex. */
export function ownedName(prefix: string, id: string): string {
  return `${prefix}${machineTag()}-${process.pid}-${id}`;
}

/** The names in a folder that `ownedName` gave to processes which are certainly gone. */
export function abandonedIn(folder: string, prefix: string): string[] {
  const ours = `${prefix}${machineTag()}-`;
  // A folder may take files and yet refuse to be listed.
  return (unlessFailing(() => readdirSync(folder)) ?? []).filter((name) => {
    const pid = name.startsWith(ours) && /^(\d+)-[\da-f-]+$/.exec(name.slice(ours.length))?.[1];
    return pid && !isRunning(Number(pid));
  });
}

/** A process id means something only on its host, and there only in its container. */
function machineTag(): string {
  machine ??= createHash('sha256')
    .update(hostname() + (unlessFailing(() => readlinkSync('/proc/self/ns/pid')) ?? ''))
    .digest('hex')
    .slice(0, 8);
  return machine;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

function unlessFailing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
