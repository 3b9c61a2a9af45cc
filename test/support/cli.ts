/** Runs the command line as a process, in a folder and with a temporary folder of its own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { newFolder } from './sessions.js';

export const BIN = fileURLToPath(new URL('../../dist/src/cli/bin.js', import.meta.url));

export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const [cwd, temp] = [newFolder(), newFolder()];
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), contents);
  }

  /** A string is split at its spaces. The process leads a group, as a shell's job does. */
  function start(args: string | string[]) {
    const argv = typeof args === 'string' ? args.split(' ') : args;
    const env = { ...process.env, TMPDIR: temp };
    const child = spawn(process.execPath, [BIN, ...argv], { cwd, env, detached: true });
    // A command that fails early leaves its input unread.
    child.stdin.on('error', () => undefined);
    const ended = Promise.all([once(child, 'exit'), text(child.stderr)]);
    return { child, ended: ended.then(([[status], stderr]) => ({ status, stderr })) };
  }

  /** With no `input`, standard input stays open, so a command that read it would never end. */
  async function run(args: string | string[], input?: string | Uint8Array) {
    const { child, ended } = start(args);
    if (input !== undefined) child.stdin.end(input);
    return { stdout: await text(child.stdout), ...(await ended) };
  }

  return {
    start,
    run,
    path: (name: string) => join(cwd, name),
    files: () => readdirSync(cwd).sort(),
    tempFiles: () => readdirSync(temp, { recursive: true }).map((name) => join(temp, String(name))),
  };
}

export function succeeded(...lines: string[]) {
  return { status: 0, stderr: '', stdout: lines.map((line) => `${line}\n`).join('') };
}
