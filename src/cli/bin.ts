#!/usr/bin/env node
/**
 * Runs the command in a child process, and removes what that leaves behind. A process cannot
 * handle Ctrl-C while it is stuck in a user's function, so the one that handles it runs none.
 */
import { fork } from 'node:child_process';
import { constants } from 'node:os';
import { removeTemporary } from '../../exec/memory/temporaries.js';
import { ERASE_LINE, isTerminal } from './output/progress.js';

/** What the child says before it makes a temporary file or folder. */
export type Notice = Readonly<{ temporary?: string }>;

const STOP_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

const temporaries = new Set<string>();
let received: NodeJS.Signals | undefined;

for (const signal of STOP_SIGNALS) {
  process.on(signal, () => {
    received ??= signal;
    // Output appears by one rename, so there is no moment at which a kill does harm.
    child.kill('SIGKILL');
  });
}

const child = fork(new URL('./main.js', import.meta.url), process.argv.slice(2));

child.on('message', ({ temporary }: Notice) => {
  if (temporary !== undefined) temporaries.add(temporary);
});

child.on('error', ({ message }) => {
  console.error(`sortframe: Cannot start: ${message}`);
  process.exit(1);
});

child.on('close', (code, killedBy) => {
  for (const path of temporaries) removeTemporary(path);
  const signal = received ?? killedBy;
  // The child had no chance to erase its progress bar. After a hangup there is no terminal.
  if (signal && signal !== 'SIGHUP' && isTerminal()) process.stderr.write(ERASE_LINE);
  if (signal && !STOP_SIGNALS.includes(signal)) {
    console.error(`sortframe: Stopped by ${signal}. If memory ran out, lower --memory.`);
  }
  process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 1);
});
