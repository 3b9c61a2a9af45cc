/** Reading files by position, with errors that name the file. */
import { closeSync, openSync, readSync } from 'node:fs';
import { DataError, messageOf } from '../../../planner/errors.js';

export class FileSource {
  private readonly descriptor: number;

  constructor(readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, 'r'));
  }

  /** Fills `target`. A file that ends too early has changed since it was opened, or is cut short. */
  read(target: Uint8Array, position: number): Uint8Array {
    for (let filled = 0; filled < target.length;) {
      const count = this.attempt(() =>
        readSync(this.descriptor, target, filled, target.length - filled, position + filled),
      );
      if (count === 0) {
        const problem = `The file ends before byte ${position + target.length}.`;
        throw new DataError('MALFORMED_FILE', problem, { file: this.path });
      }
      filled += count;
    }
    return target;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      const problem = `Cannot read the file: ${messageOf(cause)}`;
      throw new DataError('UNREADABLE_FILE', problem, { file: this.path }, { cause });
    }
  }
}
