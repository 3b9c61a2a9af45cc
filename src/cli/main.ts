/** The process that does the work, and the ways in which it ends. `bin.ts` starts it. */
import { CommanderError } from 'commander';
import { watchTemporaries } from '../../exec/memory/temporaries.js';
import type { Notice } from './bin.js';
import { describeFailure, UsageError } from './failure.js';
import { eraseProgress } from './output/progress.js';
import { ClosedPipe } from './output/stdout.js';
import { createProgram } from './program.js';

const Status = { ok: 0, failed: 1, usage: 2 } as const;

/** Exits by force, since a user's module may have left a timer or a socket open. */
async function exit(status: number, message: string = ''): Promise<never> {
  eraseProgress();
  await new Promise((resolve) => process.stdout.write('', resolve));
  await new Promise((resolve) => process.stderr.write(message, resolve));
  process.exit(status);
}

function fail(error: unknown): Promise<never> {
  if (error instanceof ClosedPipe) return exit(Status.ok);
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return exit(error.exitCode ? Status.usage : Status.ok);
  return exit(error instanceof UsageError ? Status.usage : Status.failed, describeFailure(error));
}

/** SQL that begins with a comment would pass for a flag. */
function shielded(argument: string): string {
  return /^--(?![\w-]+=).*[\r\n]/.test(argument) ? ` ${argument}` : argument;
}

watchTemporaries((temporary) => process.send?.({ temporary } satisfies Notice));
process.on('disconnect', () => process.exit(Status.failed));
process.channel?.unref();

// A write that fails tells its own callback.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', (error) => void fail(error));
process.on('beforeExit', () => void fail('The job waits for a promise that never settles.'));

await createProgram()
  .parseAsync(process.argv.map(shielded))
  .then(() => exit(Status.ok), fail);
