/** The program that bridge.py starts on an executor, once for each partition. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { functionsOf } from '../../../planner/physical/plan.js';
import { nodesOf } from '../../../planner/tree.js';
import { Job, resourcesFor } from '../../runtime/job.js';
import { sendable } from '../../runtime/wire.js';
import { settingsFor } from '../../settings.js';
import { Pipe } from './pipe.js';
import { TaskRun } from './run-task.js';
import type { Task } from './task.js';

const [descriptor, uploads, tempDir] = process.argv.slice(2);
const pipe = new Pipe(Number(descriptor));

async function main(): Promise<void> {
  const task = deserialize(pipe.receive()) as Task;
  const functions = task.work.kind === 'plan' ? nodesOf(task.work.plan).flatMap(functionsOf) : [];
  // A module is named by its bundle, whose folder only the executor knows.
  for (const fn of new Set(functions))
    if (fn.kind === 'module') Object.assign(fn, { url: pathToFileURL(join(uploads, fn.url)).href });
  const settings = settingsFor({ ...task.limits, threads: 1, tempDir });
  await new TaskRun(task, pipe, new Job(resourcesFor(settings), {})).run();
}

function fail(error: unknown): void {
  pipe.send('error', serialize(sendable(error)));
  process.exit(1);
}

process.on('uncaughtException', fail);
main().then(() => pipe.send('done'), fail);
