import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { BIN, workspace } from '../support/cli.js';

const { run, path } = workspace({
  'in.csv': 'k,v\na,1\na,2\nb,3\n',
  'slow.mjs': `export default async (k) => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    return [{ k }];
  };`,
});
const JOB = 'groups in.csv --key k --order v --fn slow.mjs --threads 1';
const ERASE = '\r\x1b[K';
const hasScript = spawnSync('script', ['--version']).stdout?.includes('util-linux');

async function onTerminal(args: string) {
  const command = `stty cols 50; "$NODE" "$BIN" ${args}`;
  const env = { ...process.env, TERM: 'xterm', NODE: process.execPath, BIN };
  const options = { cwd: path('.'), env };
  return (await promisify(execFile)('script', ['-qec', command, '/dev/null'], options)).stdout;
}

test.skipIf(!hasScript)(
  'a terminal gets a bar that fits, and is erased before the rows',
  async () => {
    const [screen, quiet] = await Promise.all([
      onTerminal(JOB),
      onTerminal(`${JOB} --no-progress`),
    ]);
    const bars = screen.split(ERASE).filter((part) => part.startsWith('['));
    expect(bars.join('')).toMatch(/\[#{20}\] 100% {2}2 rows {2}FlatMap/);
    expect(bars.filter((bar) => !/^[ -~]{1,49}\r$/.test(bar))).toEqual([]);
    expect(
      screen
        .split(ERASE)
        .filter((part) => !bars.includes(part))
        .join(''),
    ).toBe(quiet);
    expect(quiet).toContain('|a  |');
  },
);

test('a pipe gets no bar, and --analyze reports the run', async () => {
  const [text, page] = await Promise.all([
    run(`${JOB} --analyze`),
    run(['sql', 'SELECT 1', '--html']),
  ]);
  expect(text).toEqual({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/^ +2 +.* FlatMapSortedGroups/m),
  });
  expect(page.stdout).toMatch(/^<!doctype html>/);
});
