/** Files whose bytes Spark has fetched. Our readers want paths, so they go to the executor's disk. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DataError } from '../../../planner/errors.js';
import type { DeclaredSchema, FileSpec } from '../../../planner/logical/query.js';
import type { Relation } from '../../../planner/logical/relation.js';
import type { Batch } from '../../columns/column.js';
import { openFiles } from '../../embedded/open-source.js';
import type { Job } from '../../runtime/job.js';
import { valuesOf } from '../../values/reader.js';
import { baseOf, segmentsOf } from '../sources/paths.js';

export class Fetched {
  /** The original path of each copy. */
  private readonly originals = new Map<string, string>();
  private folder: string | undefined;

  constructor(private readonly job: Job) {}

  /** `files` have `FILE_FIELDS`. They replace the ones before. */
  open(files: Iterable<Batch>, spec: FileSpec, schema?: DeclaredSchema): Promise<Relation> {
    if (this.folder) rmSync(this.folder, { recursive: true });
    this.originals.clear();
    this.folder = mkdtempSync(join(this.job.resources.settings.tempDir, 'files-'));
    const paths: string[] = [];
    for (const {
      columns: [names, { values, offsets }],
    } of files) {
      for (const [row, original] of (valuesOf(names, 'path') as string[]).entries()) {
        // A copy keeps its name, which may tell its codec, and its folders, which may give columns.
        const folder = join(this.folder, String(paths.length).padStart(9, '0'));
        const segments = segmentsOf(original);
        const copy = join(folder, ...segments);
        const base = spec.paths
          .map(baseOf)
          .find((each) => each.every((name, i) => name === segments[i]));
        paths.push(join(folder, ...(base ?? segments)));
        mkdirSync(dirname(copy), { recursive: true });
        writeFileSync(copy, values.subarray(offsets[row], offsets[row + 1]));
        this.originals.set(copy, original);
      }
    }
    const copies = { ...spec, paths };
    return openFiles({ kind: 'source', spec: copies, schema }, copies, this.job);
  }

  /** Makes an error name the user's file, and not its copy. */
  restoreNames(error: unknown): void {
    if (!(error instanceof Error)) return;
    for (const [copy, original] of this.originals) {
      error.message = error.message.replaceAll(copy, () => original);
      error.stack = error.stack?.replaceAll(copy, () => original);
      if (error instanceof DataError && error.file === copy)
        Object.assign(error, { file: original });
    }
  }
}
