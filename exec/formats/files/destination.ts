/** Where a write goes. Files are made aside and moved into place whole, or not at all. */
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  type Dirent,
  mkdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join, posix } from 'node:path';
import {
  AnalysisError,
  messageOf,
  ResourceError,
  SortframeError,
} from '../../../planner/errors.js';
import { removeTemporary } from '../../memory/temporaries.js';
import { appendToFolder, createFolder, recoverPath, replaceFolder } from '../folders/commit.js';
import {
  entriesOf,
  FORBIDDEN,
  flushFolder,
  linkTarget,
  succeeds,
  writeFlushed,
} from '../folders/disk.js';
import {
  isMarker,
  isPartitionFolder,
  isWrittenFile,
  padded,
  partNumber,
  UNFINISHED,
} from '../folders/names.js';
import { makeStaging } from '../folders/staging.js';
import { extensionOf, type FormatName, hasExtension } from '../registry.js';

export type WriteMode = 'error' | 'overwrite' | 'append';

/** A folder as Hadoop leaves it: `part-00000` and on, each with `extension`, and `_SUCCESS`. */
export type HadoopLayout = Readonly<{ extension: string }>;

/** Where a part belongs: in `key=value` folders such as `a=1/b=2`, or in none, and in a bucket. */
export type Placement = Readonly<{ folder: string; bucket?: number }>;

/**
 * The text of the files that describe a folder, by name. `paths` are the new parts' final paths
 * within the folder, in the order in which they were made. It may throw to stop the commit.
 */
export type Markers = (paths: readonly string[], isAppend: boolean) => Record<string, string>;

/** `number` counts within the folder. The buckets of one write share theirs. */
type Part = Placement & Readonly<{ number: number }>;

const PERMISSION_BITS = 0o7777;

export class Destination {
  readonly path: string;
  readonly isFolder: boolean;
  private readonly id: string = randomBytes(6).toString('hex');
  private readonly parts: Part[] = [];
  /** Each folder that has been made for parts, with the number of its next one. */
  private readonly folders = new Map([['', 0]]);
  private staging: string | undefined;
  /** The outermost parent folder that had to be made. */
  private madeParent: string | undefined;

  constructor(
    path: string,
    private readonly format: FormatName,
    private readonly mode: WriteMode,
    private readonly hadoop?: HadoopLayout,
  ) {
    this.isFolder = !hasExtension(path, format);
    this.path = path;
    // A link often leads to a larger disk, which is where the output is wanted.
    this.path = this.attempt(() => linkTarget(path));
    this.attempt(() => this.check());
  }

  /** Whether the write adds to what the folder holds. */
  get isAppend(): boolean {
    return this.mode === 'append' && contentsOf(this.path).length > 0;
  }

  /** Comes before the query runs, so that a place that cannot be written is found at once. */
  stage(): void {
    this.attempt(() => {
      this.staging = makeStaging(this.stagingParent(), this.id);
      mkdirSync(this.staged(''));
    });
  }

  /** The path at which to make the next part. */
  nextFile(placement: Placement): string {
    const { folder, bucket } = placement;
    this.attempt(() => this.makeFolder(folder));
    const part = { ...placement, number: this.folders.get(folder)! };
    if (bucket === undefined) this.folders.set(folder, part.number + 1);
    this.parts.push(part);
    return this.staged(this.pathOf(part));
  }

  commit(markers: Markers): void {
    this.attempt(() => {
      this.check();
      if (!this.isFolder) this.commitFile();
      else if (!this.commitFolder(markers)) this.commitAfterRival(markers);
      for (const parent of this.madeParents()) flushFolder(dirname(parent));
    });
    this.madeParent = undefined;
  }

  /** Removes whatever was not committed, and whatever was replaced. */
  discard(): void {
    if (this.staging !== undefined) removeTemporary(this.staging);
    try {
      for (const parent of this.madeParents()) rmdirSync(parent);
    } catch {
      // Someone else has put a file there since.
    }
  }

  attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      if (cause instanceof SortframeError) throw cause;
      const message = `Cannot write ${this.path}: ${messageOf(cause)}`;
      throw new ResourceError('WRITE_FAILED', message, { cause });
    }
  }

  private check(): void {
    const { path, mode, isFolder } = this;
    recoverPath(path);
    const found = statSync(path, { throwIfNoEntry: false });
    if (found === undefined) return;
    const refuse = (problem: string): never => {
      throw new AnalysisError('PATH_EXISTS', `${path} ${problem}`);
    };
    const isFile = !found.isDirectory();
    if (isFolder && !isFile && contentsOf(path).length === 0) return;
    if (mode === 'error') refuse(`exists already. Use mode: 'overwrite' to replace it.`);
    if (this.hadoop && isFile) refuse('is a file, and this write makes a folder.');
    if (isFolder && isFile)
      refuse(`is a file. A path without ${extensionOf(this.format)} is a folder.`);
    if (!isFolder && !found.isFile()) refuse('is not a regular file.');
    if (!isFolder && mode === 'append')
      refuse('is one file. Only a folder of parts can be appended to.');
    if (!isFolder || mode !== 'overwrite') return;
    const foreign = firstForeign(path);
    if (foreign !== undefined) {
      refuse(`holds ${JSON.stringify(foreign)}, which is not a part file, so it is not replaced.`);
    }
  }

  private commitFile(): void {
    const file = this.staged(this.pathOf(this.parts[0]));
    this.keepPermissions(file);
    renameSync(file, this.path);
    flushFolder(dirname(this.path));
  }

  /** False if another writer has filled the folder meanwhile. */
  private commitFolder(markers: Markers): boolean {
    const { path, isAppend } = this;
    const paths = isAppend ? this.numberAfterOldParts() : this.parts.map((p) => this.pathOf(p));
    for (const [name, text] of Object.entries(markers(paths, isAppend))) {
      writeFlushed(this.staged(name), text);
    }
    for (const folder of this.folders.keys()) flushFolder(this.staged(folder));

    const staged = this.staged('');
    if (isAppend || dirname(this.staging!) === path) {
      appendToFolder(staged, path);
      return true;
    }
    this.keepPermissions(staged);
    if (this.mode !== 'overwrite') return createFolder(staged, path);
    replaceFolder(staged, path, this.staging!);
    return true;
  }

  /** Now that the folder exists, the mode decides again: the write is refused, or appended. */
  private commitAfterRival(markers: Markers): void {
    this.check();
    for (const { name } of entriesOf(this.staged('')))
      if (isMarker(name)) rmSync(this.staged(name));
    if (!this.commitFolder(markers)) throw new Error('Another write is using the folder.');
  }

  /** New parts are read after the old ones. Returns their paths. */
  private numberAfterOldParts(): string[] {
    const firsts = new Map(
      [...this.folders.keys()].map((f) => [f, nextNumber(join(this.path, f))]),
    );
    const paths = this.parts.map((part) =>
      this.pathOf({ ...part, number: firsts.get(part.folder)! + part.number }),
    );
    // From the last, so that no part takes a name that another has yet to give up.
    for (let i = paths.length - 1; i >= 0; i--) {
      renameSync(this.staged(this.pathOf(this.parts[i])), this.staged(paths[i]));
    }
    return paths;
  }

  /** Output that was private stays private. */
  private keepPermissions(staged: string): void {
    const old = statSync(this.path, { throwIfNoEntry: false });
    if (old)
      succeeds(() => chmodSync(staged, old.mode & PERMISSION_BITS), [...FORBIDDEN, 'ENOTSUP']);
  }

  /** One level at a time, so that where case is ignored, `k=A` after `k=a` is an error. */
  private makeFolder(folder: string): void {
    if (this.folders.has(folder)) return;
    this.makeFolder(folder.slice(0, Math.max(folder.lastIndexOf('/'), 0)));
    mkdirSync(this.staged(folder));
    this.folders.set(folder, 0);
  }

  /** Beside the target, unless that is another disk's folder, to which nothing could be renamed. */
  private stagingParent(): string {
    const { path } = this;
    this.madeParent = mkdirSync(dirname(path), { recursive: true });
    const found = statSync(path, { throwIfNoEntry: false });
    const isMounted = found?.isDirectory() && found.dev !== statSync(dirname(path)).dev;
    const onlyAdds = this.mode !== 'overwrite' || contentsOf(path).length === 0;
    return isMounted && onlyAdds ? path : dirname(path);
  }

  private *madeParents(): Iterable<string> {
    if (this.madeParent === undefined) return;
    const outside = dirname(this.madeParent);
    for (let at = dirname(this.path); at !== outside; at = dirname(at)) yield at;
  }

  private staged(path: string): string {
    return join(this.staging!, 'new', path);
  }

  /** The id keeps two appends that run at once from taking the same name. */
  private pathOf({ folder, number, bucket }: Part): string {
    const id = this.hadoop && this.mode !== 'append' ? '' : `-${this.id}`;
    const suffix = bucket === undefined ? '' : `-b${padded(bucket)}`;
    const extension = this.hadoop?.extension ?? extensionOf(this.format);
    return posix.join(folder, `part-${padded(number)}${id}${suffix}${extension}`);
  }
}

function contentsOf(folder: string): Dirent[] {
  return entriesOf(folder).filter(({ name }) => !name.startsWith(UNFINISHED));
}

function nextNumber(folder: string): number {
  return entriesOf(folder).reduce(
    (next, { name }) => Math.max(next, (partNumber(name) ?? -1) + 1),
    0,
  );
}

/** The first file or folder, at any depth, that no writer of parts would have left. */
function firstForeign(folder: string): string | undefined {
  for (const entry of contentsOf(folder)) {
    const { name } = entry;
    if (entry.isFile() && isWrittenFile(name)) continue;
    if (!entry.isDirectory() || !isPartitionFolder(name)) return name;
    const inner = firstForeign(join(folder, name));
    if (inner !== undefined) return join(name, inner);
  }
  return undefined;
}
