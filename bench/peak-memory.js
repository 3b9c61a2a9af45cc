import { existsSync, readFileSync } from 'node:fs';

/** This process's own peak. On Linux, `maxRSS` starts at the size of the parent process. */
export function peakMB() {
  const status = '/proc/self/status';
  if (!existsSync(status)) return process.resourceUsage().maxRSS / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1]) / 1024;
}
