/** Readers seek and read twice, so standard input is copied to a file that only this user can read. */
import { createWriteStream, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { startLease } from '../../exec/memory/lease.js';
import { DataError, messageOf, ResourceError } from '../../planner/errors.js';

export function isStdin(path: string): boolean {
  return path === '-' || path === '/dev/stdin';
}

/** Resolves to the copy, whose first bytes give its format. It is removed when the process ends. */
export async function spoolStdin(tempDir: string = tmpdir()): Promise<string> {
  const { directory } = startLease(tempDir);
  const path = join(directory, 'stdin');
  let size: number;
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const copy = createWriteStream(path, { flags: 'wx', mode: 0o600 });
    await pipeline(process.stdin, copy);
    size = copy.bytesWritten;
  } catch (cause) {
    const message = `Cannot copy standard input to ${tempDir}: ${messageOf(cause)}`;
    throw new ResourceError('SPILL_FAILED', message, { cause });
  }
  // Most often the command before the pipe has failed.
  if (size === 0) throw new DataError('MALFORMED_FILE', 'Standard input is empty.');
  return path;
}
