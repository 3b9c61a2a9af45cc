import { z } from 'zod';
import type { Engine } from '../../exec/embedded/engine.js';
import type { FormatName } from '../../exec/formats/registry.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import type { Query } from '../../planner/logical/query.js';
import { ACTION_OPTIONS, optionsOf } from '../arguments.js';
import { ARRANGE_OPTIONS, arrangementOf, type ArrangeOptions } from './arrangement.js';
import { Delimiter, localPath, type Path } from './paths.js';

export interface SaveOptions extends ActionOptions {
  /** What to do if the path exists. `'error'` by default. */
  readonly mode?: 'error' | 'overwrite' | 'append';
}

export interface WriteOptions extends SaveOptions, ArrangeOptions {}

export interface CsvWriteOptions extends WriteOptions {
  /** A comma by default, or a tab in a `.tsv` file. */
  readonly delimiter?: string;
  /** Whether the first line names the columns. True by default. */
  readonly header?: boolean;
}

export interface ParquetWriteOptions extends WriteOptions {
  /** `'snappy'` by default. */
  readonly compression?: 'snappy' | 'gzip' | 'none';
}

export const Save = z.strictObject({
  ...ACTION_OPTIONS,
  mode: z.enum(['error', 'overwrite', 'append']).default('error'),
});
const Write = Save.extend(ARRANGE_OPTIONS);
const CsvWrite = Write.extend({ delimiter: Delimiter.optional(), header: z.boolean().optional() });
const ParquetWrite = Write.extend({ compression: z.enum(['snappy', 'gzip', 'none']).optional() });

/**
 * A path with the format's extension gives one file, and any other a folder of parts.
 * A write that fails or is cancelled leaves the path as it was.
 */
export class Writer {
  readonly #engine: Engine;
  readonly #query: Query;

  /** @internal */
  constructor(engine: Engine, query: Query) {
    this.#engine = engine;
    this.#query = query;
  }

  /** Writes UTF-8 text. Null is an empty cell, and the empty string is `""`. */
  async csv(path: Path, options?: CsvWriteOptions): Promise<void> {
    const checked = optionsOf(CsvWrite, options, 'write.csv');
    if (/\.tsv$/i.test(String(path))) checked.delimiter ??= '\t';
    await this.#write('csv', path, checked);
  }

  /** Writes every column type, with statistics. */
  async parquet(path: Path, options?: ParquetWriteOptions): Promise<void> {
    await this.#write('parquet', path, optionsOf(ParquetWrite, options, 'write.parquet'));
  }

  #write(format: FormatName, path: Path, checked: z.output<typeof Write>): Promise<void> {
    const { mode, signal, onProgress, partitionBy, bucketBy, sortBy, buckets, ...options } =
      checked;
    const method = `write.${format}`;
    const arrange = arrangementOf({ partitionBy, bucketBy, sortBy, buckets }, method);
    const target = { format, path: localPath(path, method), mode, options, arrange };
    return this.#engine.write(this.#query, target, { signal, onProgress });
  }
}
