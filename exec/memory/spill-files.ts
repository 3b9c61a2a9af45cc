/** One thread's open spill files. It appends to one file for each lease, and reads any. */
import { closeSync, mkdirSync, openSync, readSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { messageOf, ResourceError } from '../../planner/errors.js';

export type FilePlace = Readonly<{ path: string; position: number }>;

const MAX_OPEN_FOR_READING = 8;
let filesMade = 0;

export class SpillFiles {
  private readonly writers = new Map<string, { path: string; descriptor: number; size: number }>();
  private readonly readers = new Map<string, number>();

  /** Consecutive appends to one directory lie next to each other. */
  append(directory: string, bytes: Uint8Array): FilePlace {
    return attempt('write', directory, () => {
      let file = this.writers.get(directory);
      if (!file) {
        // Spilled rows are the user's data, and a temporary folder is often shared.
        mkdirSync(directory, { recursive: true, mode: 0o700 });
        const path = join(directory, `${threadId}-${filesMade++}.spill`);
        file = { path, descriptor: this.open(path, 'wx'), size: 0 };
        this.writers.set(directory, file);
      }
      const position = file.size;
      for (let done = 0; done < bytes.length;) {
        done += writeSync(file.descriptor, bytes, done, bytes.length - done, position + done);
      }
      file.size += bytes.length;
      return { path: file.path, position };
    });
  }

  read(path: string, position: number, target: Uint8Array): Uint8Array {
    return attempt('read', dirname(path), () => {
      const descriptor = this.readerOf(path);
      for (let done = 0; done < target.length;) {
        const count = readSync(descriptor, target, done, target.length - done, position + done);
        if (count === 0) throw damaged(path, 'it has been cut short');
        done += count;
      }
      return target;
    });
  }

  close(): void {
    for (const { descriptor } of this.writers.values()) closeSync(descriptor);
    this.writers.clear();
    this.closeReaders();
  }

  private readerOf(path: string): number {
    let descriptor = this.readers.get(path);
    if (descriptor === undefined) {
      if (this.readers.size === MAX_OPEN_FOR_READING) this.closeReaders();
      descriptor = this.open(path, 'r');
      this.readers.set(path, descriptor);
    }
    return descriptor;
  }

  /** Descriptors that are only kept for speed give way when the process has none left. */
  private open(path: string, flags: 'r' | 'wx'): number {
    try {
      return openSync(path, flags, 0o600);
    } catch (error) {
      if (!isOutOfDescriptors(error) || this.readers.size === 0) throw error;
      this.closeReaders();
      return this.open(path, flags);
    }
  }

  private closeReaders(): void {
    for (const descriptor of this.readers.values()) closeSync(descriptor);
    this.readers.clear();
  }
}

export function damaged(path: string, reason: string): ResourceError {
  const message = `The spill file ${path} is damaged: ${reason}. Check the disk, and that nothing else cleans tempDir.`;
  return new ResourceError('SPILL_FAILED', message);
}

function isOutOfDescriptors(error: unknown): boolean {
  return ['EMFILE', 'ENFILE'].includes((error as NodeJS.ErrnoException).code ?? '');
}

function attempt<T>(verb: string, directory: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    if (cause instanceof ResourceError) throw cause;
    const advice = isOutOfDescriptors(cause)
      ? 'Raise the limit on open files (ulimit -n), or use fewer threads.'
      : 'Free some space there, choose another tempDir, or raise memoryLimit.';
    const message = `Cannot ${verb} a spill file in ${dirname(directory)}: ${messageOf(cause)}. ${advice}`;
    throw new ResourceError('SPILL_FAILED', message, { cause });
  }
}
