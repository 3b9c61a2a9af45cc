/** One line on standard error that shows how far the job is. Only a terminal gets it. */
import { formatRows } from '../../../exec/units.js';
import type { ActionOptions, Progress } from '../../../exec/runtime/job.js';

export const ERASE_LINE = '\r\x1b[K';
/** A job that ends sooner shows no bar. */
const QUIET_MS = 300;
const BAR_CELLS = 20;

let isDrawn = false;

export function isTerminal(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb';
}

/** The options that make an action draw the bar. */
export function withProgress({ progress }: Readonly<{ progress?: boolean }>): ActionOptions {
  if (progress === false || !isTerminal()) return {};
  const due = performance.now() + QUIET_MS;
  return {
    onProgress: (state) => {
      if (performance.now() < due) return;
      // A line that wrapped could not be erased.
      const line = lineFor(state).slice(0, (process.stderr.columns || 80) - 1);
      process.stderr.write(`${ERASE_LINE}${line}\r`);
      isDrawn = true;
    },
  };
}

/** Comes before anything else is printed. */
export function eraseProgress(): void {
  if (isDrawn) process.stderr.write(ERASE_LINE);
  isDrawn = false;
}

/** All in ASCII, so that its length is its width. */
function lineFor({ stage, rows, fraction }: Progress): string {
  const bar = '#'.repeat(Math.floor(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '-');
  const percent = `${Math.floor(fraction * 100)}%`.padStart(4);
  return `[${bar}] ${percent}  ${formatRows(rows)}  ${stage.replace(/[^ -~]/gu, '?')}`;
}
