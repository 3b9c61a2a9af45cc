import { z } from 'zod';
import { createSession, type Session } from '../session.js';
import { OPTION_SCHEMAS } from '../session-options.js';
import { checkedFlag } from './flags.js';

export interface SessionFlags {
  readonly memory?: string;
  readonly threads?: string;
  readonly tempDir?: string;
  readonly timeZone?: string;
  readonly remote?: string;
}

const Threads = z
  .string()
  .regex(/^\d+$/, 'Expected a whole number')
  .transform(Number)
  .pipe(OPTION_SCHEMAS.threads.unwrap());

/** The session needs no closing: the process ends with its command. */
export function sessionFor({ memory, threads, tempDir, timeZone, remote }: SessionFlags): Session {
  return createSession({
    memoryLimit: checkedFlag('--memory', memory, OPTION_SCHEMAS.memoryLimit),
    threads: checkedFlag('--threads', threads, Threads),
    tempDir: checkedFlag('--temp-dir', tempDir, OPTION_SCHEMAS.tempDir),
    timeZone: checkedFlag('--time-zone', timeZone, OPTION_SCHEMAS.timeZone),
    remote,
  });
}
