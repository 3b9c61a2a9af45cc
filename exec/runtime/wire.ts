/** What the calling thread and its workers say to each other. */
import type { MessagePort } from 'node:worker_threads';
import * as errors from '../../planner/errors.js';
import type { CostsHandle } from '../costs.js';
import type { Block } from '../memory/block.js';
import type { Lease } from '../memory/lease.js';
import type { PoolHandle, Segments } from '../memory/pool.js';
import type { Settings } from '../settings.js';
import { describeValue } from '../values/describe.js';
import type { Stage } from './stage.js';

export type WorkerStart = Readonly<{ entry: string; settings: Settings; pool: PoolHandle }>;

/** Asks a worker to take tasks of a stage until none is left. That share of it is a lane. */
export interface LaneOrder {
  readonly stage: Stage;
  /** Whether to finish a task without waiting for its output to be read. */
  readonly synchronous: boolean;
  readonly lease: Lease;
  readonly segments: Segments;
  readonly metrics: SharedArrayBuffer;
  readonly rowCounts: SharedArrayBuffer;
  readonly costs?: CostsHandle;
  /** A `Claim` for each task. */
  readonly claims: Int32Array;
  /** Indexed by `Control`. */
  readonly control: Int32Array;
  readonly port: MessagePort;
}

export const Claim = { open: 0, taken: 1, callerOnly: 2 } as const;
/** `backlog` is the kilobytes that the lane has sent and that have not been read. */
export const Control = { state: 0, backlog: 1 } as const;
export const LaneState = { ordered: 0, running: 1, cancelled: 2, stopped: 3 } as const;

export type Report =
  | Readonly<{ kind: 'block'; task: number; block: Block }>
  | Readonly<{ kind: 'note'; task: number; value: unknown }>
  | Readonly<{ kind: 'done'; task: number }>
  | Readonly<{ kind: 'failed'; task: number; error: SentValue }>
  | Readonly<{ kind: 'stopped' }>;

export function backlogOf({ bounds }: Block): number {
  // Even the smallest block takes a page, and a message.
  return 16 + (bounds[bounds.length - 1] >> 10);
}

/** Cloning an error would drop its class and its properties, so it is taken apart instead. */
export type SentValue =
  | Readonly<{ value: unknown }>
  | Readonly<{ name: string; properties: readonly (readonly [string, SentValue])[] }>;

const MAX_CAUSES = 8;

export function sendable(thrown: unknown, depth: number = 0): SentValue {
  if (thrown instanceof Error && depth < MAX_CAUSES) {
    const properties = [...new Set(['message', ...Object.getOwnPropertyNames(thrown)])].map(
      (key) => [key, sendable(Reflect.get(thrown, key), depth + 1)] as const,
    );
    return { name: thrown.name, properties };
  }
  try {
    return { value: structuredClone(thrown) };
  } catch {
    return { value: describeValue(thrown) };
  }
}

const ERROR_CLASSES: Record<string, unknown> = {
  ...errors,
  ...{ TypeError, RangeError, SyntaxError, ReferenceError, URIError },
};
const HIDDEN = new Set(['message', 'stack', 'cause']);

export function received(sent: SentValue): unknown {
  if ('value' in sent) return sent.value;
  const error = new Error();
  const known = sent.name.endsWith('Error') ? ERROR_CLASSES[sent.name] : undefined;
  if (typeof known === 'function') Object.setPrototypeOf(error, known.prototype);
  else error.name = sent.name;
  for (const [key, value] of sent.properties) {
    const flags = { writable: true, configurable: true, enumerable: !HIDDEN.has(key) };
    Object.defineProperty(error, key, { value: received(value), ...flags });
  }
  return error;
}
