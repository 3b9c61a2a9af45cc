import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { z } from 'zod';
import type { Limits } from '../exec/settings.js';
import { parseAddress } from '../exec/spark/address.js';
import type { Remote } from '../exec/spark/remote.js';
import { TimeZone } from '../exec/values/time/zone.js';
import { optionsOf } from './arguments.js';

/** What `createSession` takes. */
export interface SessionOptions {
  /** Bytes, or a size such as `'512MB'`. By default half of what the process may use. */
  readonly memoryLimit?: number | string;
  /** All threads that do work, the calling one included. By default one for each core. */
  readonly threads?: number;
  /** Where rows go that do not fit in memory. By default the system's temporary folder. */
  readonly tempDir?: string;
  /** For times as text and for calendar functions, such as `'Europe/Paris'`. By default UTC. */
  readonly timeZone?: string;
  /** Runs queries on Spark: `'sc://host:15002'`, or `'sc://host:15002/;token=...'`. */
  readonly remote?: string;
  /** Matters only with `remote`. */
  readonly spark?: SparkOptions;
}

/** Settings of a session that runs on Spark. */
export interface SparkOptions {
  /** Certificates to trust, as PEM text, in place of Node's own. */
  readonly ca?: string;
  /** The path of Node on the executors. By default their `SORTFRAME_NODE`, or else `node`. */
  readonly node?: string;
  /** The `memoryLimit` of each Node process on the executors. `'256MB'` by default. */
  readonly taskMemory?: number | string;
  /** Spark's settings for this session, such as `spark.sql.shuffle.partitions`. */
  readonly config?: Readonly<Record<string, string | number | boolean>>;
}

const SIZE = /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?\s*$/i;
const MIN_MEMORY = 64 * 1024;
const MAX_THREADS = 1024;

function bytesIn(size: number | string): number {
  if (typeof size === 'number') return size;
  const [, amount, unit] = SIZE.exec(size) ?? [];
  return Number(amount) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0);
}

function isTimeZone(name: string): boolean {
  try {
    TimeZone.named(name);
    return true;
  } catch {
    return false;
  }
}

const Memory = z
  .union([z.number(), z.string()])
  .refine(
    (size) => bytesIn(size) >= MIN_MEMORY,
    "Expected bytes or a size like '512MB', of at least 64KB",
  );

const Spark = z.strictObject({
  ca: z.string().includes('-----BEGIN', 'Expected the text of a PEM file').optional(),
  node: z.string().min(1).optional(),
  taskMemory: Memory.default('256MB'),
  config: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
    .optional(),
});

const Options = z.strictObject({
  memoryLimit: Memory.optional(),
  threads: z.int().min(1).max(MAX_THREADS).optional(),
  tempDir: z.string().min(1).optional(),
  timeZone: z.string().refine(isTimeZone, "Expected a time zone like 'Europe/Paris'").optional(),
  // It may hold a token, and zod's errors would quote it.
  remote: z.unknown().optional(),
  spark: Spark.prefault({}),
});

/** @internal */
export const OPTION_SCHEMAS = Options.shape;

export function limitsFrom(options: SessionOptions | undefined): Limits {
  const { memoryLimit, threads, tempDir, timeZone } = optionsOf(Options, options, 'createSession');
  // Outside a container the constraint is missing, zero, or larger than any machine.
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    memoryLimit: Math.floor(memoryLimit === undefined ? available / 2 : bytesIn(memoryLimit)),
    threads: threads ?? availableParallelism(),
    tempDir: tempDir ?? tmpdir(),
    timeZone: timeZone ?? 'UTC',
  };
}

export function remoteFrom(options: SessionOptions | undefined): Remote | undefined {
  const { remote, spark } = optionsOf(Options, options, 'createSession');
  if (remote === undefined) return undefined;
  const address = parseAddress(String(remote));
  return { ...spark, address, taskMemory: Math.floor(bytesIn(spark.taskMemory)) };
}
