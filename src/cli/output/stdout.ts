import { messageOf, ResourceError } from '../../../planner/errors.js';
import { eraseProgress } from './progress.js';

/** Whoever read the output has had enough, as `head` does. */
export class ClosedPipe extends Error {}

/** Resolves once the system has taken the chunk, so a slow reader slows the job. */
export async function print(chunk: string | Uint8Array): Promise<void> {
  if (process.stdout.isTTY) eraseProgress();
  const cause = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
    process.stdout.write(chunk, resolve),
  );
  if (!cause) return;
  // A user's function may have been the first to meet the error, by logging.
  const { code } = (process.stdout.errored ?? cause) as NodeJS.ErrnoException;
  if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
  const message = `Cannot write to standard output: ${messageOf(cause)}`;
  throw new ResourceError('WRITE_FAILED', message, { cause });
}
