/** Where a write goes. Files are made aside and moved into place whole, or not at all. */
import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { AnalysisError, messageOf, ResourceError } from '../../planner/errors.js';
import { removeTemporary, trackTemporary } from '../memory/lease.js';
import { extensionOf, type FormatName, hasExtension } from './registry.js';

export type WriteMode = 'error' | 'overwrite' | 'append';

/** A folder as Hadoop leaves it: `part-00000` and on, each with `extension`, and `_SUCCESS`. */
export type HadoopLayout = Readonly<{ extension: string }>;

const SUCCESS = '_SUCCESS';
const PART_NAME = /^part-(\d+)/;
/** What writers, ours and Spark's, leave in a folder of parts. */
const WRITTEN_NAME = /^(\.?part-\d+.*|\.?_SUCCESS.*|\.DS_Store)$/;

export class Destination {
  readonly isFolder: boolean;
  private readonly staging: string;
  private readonly id: string = randomBytes(6).toString('hex');
  private readonly files: string[] = [];
  /** The outermost parent folder that had to be made. */
  private madeParent: string | undefined;

  constructor(
    private readonly path: string,
    private readonly format: FormatName,
    private readonly mode: WriteMode,
    private readonly hadoop?: HadoopLayout,
  ) {
    this.isFolder = !hasExtension(path, format);
    // Beside the target, so that moving it is a rename, and hidden, so that readers skip it.
    this.staging = join(dirname(path), `.sortframe-${this.id}`);
    this.check();
  }

  nextFile(): string {
    if (this.files.length === 0) this.attempt(() => this.makeStaging());
    this.files.push(join(this.staging, 'new', this.partName(this.files.length)));
    return this.files[this.files.length - 1];
  }

  commit(): void {
    this.check();
    this.attempt(() => {
      if (this.hadoop) writeFileSync(join(this.staging, 'new', SUCCESS), '');
      if (!this.isFolder) renameSync(this.files[0], this.path);
      else if (!existsSync(this.path)) renameSync(join(this.staging, 'new'), this.path);
      else if (this.mode === 'append') this.addParts();
      else this.replaceFolder();
    });
    this.madeParent = undefined;
  }

  /** Removes whatever was not committed. */
  discard(): void {
    removeTemporary(this.staging);
    if (this.madeParent === undefined) return;
    try {
      const outside = dirname(this.madeParent);
      for (let at = dirname(this.path); at !== outside; at = dirname(at)) rmdirSync(at);
    } catch {
      // Someone else has put a file there since.
    }
  }

  attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      const message = `Cannot write ${this.path}: ${messageOf(cause)}`;
      throw new ResourceError('WRITE_FAILED', message, { cause });
    }
  }

  private check(): void {
    const { path, mode, isFolder } = this;
    const found = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (found === undefined) return;
    const refuse = (problem: string): never => {
      throw new AnalysisError('PATH_EXISTS', `${path} ${problem}`);
    };
    const names = found.isDirectory() ? this.attempt(() => readdirSync(path)) : undefined;
    if (isFolder && names?.length === 0) return;
    if (mode === 'error') refuse(`exists already. Use mode: 'overwrite' to replace it.`);
    if (this.hadoop && !names) refuse('is a file, and this write makes a folder.');
    if (isFolder && !names)
      refuse(`is a file. A path without ${extensionOf(this.format)} is a folder.`);
    if (!isFolder && !found.isFile()) refuse('is not a regular file.');
    if (!isFolder && mode === 'append')
      refuse('is one file. Only a folder of parts can be appended to.');
    const foreign = names?.find((name) => !WRITTEN_NAME.test(name));
    if (mode === 'overwrite' && foreign !== undefined) {
      refuse(`holds ${JSON.stringify(foreign)}, which is not a part file, so it is not replaced.`);
    }
  }

  private makeStaging(): void {
    this.madeParent = mkdirSync(dirname(this.path), { recursive: true });
    trackTemporary(this.staging);
    mkdirSync(join(this.staging, 'new'), { recursive: true });
  }

  /** The id keeps two appends that run at once from taking the same name. */
  private partName(index: number): string {
    const id = this.hadoop && this.mode !== 'append' ? '' : `-${this.id}`;
    const extension = this.hadoop?.extension ?? extensionOf(this.format);
    return `part-${String(index).padStart(5, '0')}${id}${extension}`;
  }

  /** New parts are numbered after the old ones, so that they are read after them. */
  private addParts(): void {
    const numbers = readdirSync(this.path).map((name) => Number(PART_NAME.exec(name)?.[1] ?? -1));
    const first = numbers.reduce((a, b) => Math.max(a, b), -1) + 1;
    const moved: string[] = [];
    try {
      for (const [i, file] of this.files.entries()) {
        const target = join(this.path, this.partName(first + i));
        renameSync(file, target);
        moved.push(target);
      }
      if (this.hadoop) renameSync(join(this.staging, 'new', SUCCESS), join(this.path, SUCCESS));
    } catch (error) {
      for (const file of moved) removeTemporary(file);
      throw error;
    }
  }

  private replaceFolder(): void {
    const old = join(this.staging, `old-${basename(this.path)}`);
    renameSync(this.path, old);
    try {
      renameSync(join(this.staging, 'new'), this.path);
    } catch (error) {
      renameSync(old, this.path);
      throw error;
    }
  }
}
