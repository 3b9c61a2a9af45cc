/** A task as the Python function that Spark's `mapInArrow` takes, and its failures as errors. */
import { deserialize, serialize } from 'node:v8';
import { ResourceError } from '../../../planner/errors.js';
import { structOf } from '../../../planner/types/data-type.js';
import { received, type SentValue } from '../../runtime/wire.js';
import { SparkFailure } from '../connect/failures.js';
import type { Message } from '../connect/protocol.js';
import { batchEncoder } from '../ipc.js';
import { expression } from '../translate/relations.js';
import { typeSql } from '../translate/sql.js';
import type { Task } from './task.js';

/** What the executors have: bridge.py as a module, main.ts as a file, and their own programs. */
export type Installed = Readonly<{ module: string; program: string; node: string; python: string }>;

const MAP_IN_ARROW = 207;

/** `label` names the step in Spark's plan. */
export function taskAsFunction(
  task: Task,
  label: string,
  { module, program, node, python }: Installed,
): Message {
  const args = [
    Buffer.from(program),
    Buffer.from(node),
    batchEncoder(task.output)(),
    serialize(task),
  ];
  return {
    functionName: label,
    deterministic: true,
    arguments: task.input.map(({ name }) => expression(name)),
    pythonUdf: {
      outputType: { unparsed: { dataTypeString: typeSql(structOf(task.output)) } },
      evalType: MAP_IN_ARROW,
      command: pickledCall(module, 'create', args),
      pythonVer: python,
    },
  };
}

/** Pickle's opcodes for protocol 3, a global, a tuple of byte strings, a call, and the end. */
function pickledCall(module: string, name: string, args: readonly Uint8Array[]): Uint8Array {
  const pickledArgs = args.flatMap((bytes) => {
    const header = Buffer.alloc(5, 'B');
    header.writeUInt32LE(bytes.length, 1);
    return [header, bytes];
  });
  const start = Buffer.from(`\x80\x03c${module}\n${name}\n(`, 'latin1');
  return Buffer.concat([start, ...pickledArgs, Buffer.from('tR.')]);
}

/** Spark refuses a function that names another Python than its workers', and says which they have. */
export function pythonNamedIn(error: unknown): string | undefined {
  const text = error instanceof SparkFailure ? error.text : '';
  return /PYTHON_VERSION_MISMATCH\D*(\d+)(?:\.|, )(\d+)/.exec(text)?.slice(1).join('.');
}

/** What bridge.py raised comes back within Spark's own message, in brackets. */
export function unwrapped(error: unknown): unknown {
  if (!(error instanceof SparkFailure)) return error;
  const [, kind, detail] = /RuntimeError: \[sortframe-([a-z-]+) ([^{\n]*)\]/.exec(error.text) ?? [];
  switch (kind) {
    case 'error':
      return received(deserialize(Buffer.from(detail, 'base64')) as SentValue);
    case 'no-node':
      return new ResourceError(
        'SPARK_NO_NODE',
        `Spark's executors have no program "${detail}". Install Node 20.19 or later on each. ` +
          'If it is not on their PATH, give its path in the option spark.node, or in SORTFRAME_NODE there.',
      );
    case 'exit':
      return new ResourceError(
        'WORKER_LOST',
        `Node ended on an executor with ${detail.startsWith('-') ? `signal ${detail.slice(1)}` : `status ${detail}`}, ` +
          "before its task was done. It may be out of memory, or older than 20.19: see the executor's stderr.",
      );
    default:
      return error;
  }
}
