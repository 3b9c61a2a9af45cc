/** A session's options, and the sizes that follow from its memory limit. */
import type { Sizing } from '../planner/physical/sizing.js';
import type { FormatSettings } from './formats/format.js';

export interface Limits {
  readonly memoryLimit: number;
  readonly threads: number;
  readonly tempDir: string;
  readonly timeZone: string;
}

export interface Settings extends Limits, Sizing, FormatSettings {
  /** The part of the limit that stored rows may take. The rest is the threads' working memory. */
  readonly storageLimit: number;
  /** The size of the pieces in which a sorted run is written and read back. */
  readonly frameBytes: number;
  /** What an aggregate's table may take: half of a thread's share, as finishing it takes as much. */
  readonly groupTableBytes: number;
  /** The most runs that one merge reads. */
  readonly fanIn: number;
  /** A stage that is expected to be smaller starts no worker unless it turns out slow. */
  readonly parallelBytes: number;
  /** Makes the calling thread wait for workers, so that even a tiny query runs on them. */
  readonly preferWorkers: boolean;
  /** Off only to test that the optimizer changes no result. */
  readonly optimize: boolean;
}

const KB = 1024;
const MB = KB * KB;
/** Sorting a chunk takes the rows, their keys and the permutation: about three times its size. */
const CHUNKS_PER_THREAD = 3;
const MAX_CHUNK = 16 * MB;

function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(value, most)));
}

/** `overrides` lets tests force tiny batches, early spills and many merge passes. */
export function settingsFor(limits: Limits, overrides: Partial<Settings> = {}): Settings {
  const { memoryLimit, threads } = limits;
  const working = Math.min(memoryLimit / 2, threads * CHUNKS_PER_THREAD * 2 * MAX_CHUNK);
  const chunkBytes = clamp(working / threads / CHUNKS_PER_THREAD, 16 * KB, MAX_CHUNK);
  return {
    ...limits,
    storageLimit: memoryLimit - working,
    chunkBytes,
    bucketBytes: clamp(chunkBytes / 4, 0, MB),
    // An expression's intermediate columns are as long as the batch, however narrow that is.
    batchRows: clamp(chunkBytes / 256, 64, 64 * KB),
    groupTableBytes: working / threads / 2,
    tableBytes: chunkBytes / 4,
    broadcastBytes: chunkBytes / 4,
    batchBytes: chunkBytes >> 3,
    frameBytes: clamp(chunkBytes / 768, 2 * KB, 64 * KB),
    fanIn: 512,
    parallelBytes: 2 * MB,
    preferWorkers: false,
    optimize: true,
    ...overrides,
  };
}
