import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inspect, promisify } from 'node:util';
import { afterAll, inject } from 'vitest';
import { createSession } from '../../../dist/src/index.js';
import { installSpark, PYTHON } from '../../../scripts/spark/install.js';

export const server = inject('spark');
const sessions = [];

afterAll(() => Promise.all(sessions.map((session) => session.close())));

export function sparkSession(options = {}) {
  return sessions[sessions.push(createSession({ remote: server.url, ...options })) - 1];
}

/** Runs a script of this folder with pyspark at hand, and gives the JSON that it prints. */
export async function python(script: string, ...args: string[]) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const options = { env: installSpark(), maxBuffer: 2 ** 28 };
  const { stdout } = await promisify(execFile)(PYTHON, [path, ...args], options);
  return JSON.parse(stdout.trim().split('\n').at(-1)!);
}

/** Rows in an order that depends only on their values. */
export function sorted(rows) {
  const texts = rows.map((row) => [inspect(row, { depth: null, maxArrayLength: null }), row]);
  return texts.sort(([a], [b]) => Number(a > b) - Number(a < b)).map(([, row]) => row);
}
