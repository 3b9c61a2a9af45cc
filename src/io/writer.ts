import { z } from 'zod';
import type { Engine } from '../../exec/embedded/engine.js';
import type { FormatName } from '../../exec/formats/registry.js';
import type { ActionOptions } from '../../exec/runtime/job.js';
import { AnalysisError } from '../../planner/errors.js';
import type { Query } from '../../planner/logical/query.js';
import { ACTION_OPTIONS, optionsOf } from '../arguments.js';
import { ARRANGE_OPTIONS, arrangementOf, type ArrangeOptions } from './arrangement.js';
import { Delimiter, pathIn, type Path } from './paths.js';

export interface SaveOptions extends ActionOptions {
  /** What to do if the path exists. `'error'` by default. */
  readonly mode?: 'error' | 'overwrite' | 'append';
}

/** What every writer takes. */
export interface WriteOptions extends SaveOptions, ArrangeOptions {}

/** What the writers of text formats take. */
export interface TextWriteOptions extends WriteOptions {
  /** `'gzip'` if the path ends in `.gz`, and otherwise `'none'`. */
  readonly compression?: 'gzip' | 'none';
}

/** What `write.csv` takes. */
export interface CsvWriteOptions extends TextWriteOptions {
  /** A comma by default, or a tab in a `.tsv` file. */
  readonly delimiter?: string;
  /** Whether the first line names the columns. True by default. */
  readonly header?: boolean;
  /** Adds a byte-order mark, and an apostrophe before text that would run as a formula. */
  readonly forSpreadsheet?: boolean;
}

/** What `write.parquet` takes. */
export interface ParquetWriteOptions extends WriteOptions {
  /** `'snappy'` by default. */
  readonly compression?: 'snappy' | 'gzip' | 'none';
}

/** What `write.arrow` takes. */
export interface ArrowWriteOptions extends WriteOptions {
  /** `'none'` by default. */
  readonly compression?: 'lz4' | 'none';
}

export const Save = z.strictObject({
  ...ACTION_OPTIONS,
  mode: z.enum(['error', 'overwrite', 'append']).default('error'),
});
const Write = Save.extend(ARRANGE_OPTIONS);
const TextWrite = Write.extend({ compression: z.enum(['gzip', 'none']).optional() });
const CsvWrite = TextWrite.extend({
  delimiter: Delimiter.optional(),
  header: z.boolean().optional(),
  forSpreadsheet: z.boolean().optional(),
});
const ParquetWrite = Write.extend({ compression: z.enum(['snappy', 'gzip', 'none']).optional() });
const ArrowWrite = Write.extend({ compression: z.enum(['lz4', 'none']).optional() });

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
    if (/\.tsv(\.gz)?$/i.test(String(path))) checked.delimiter ??= '\t';
    await this.#writeText('csv', path, checked);
  }

  /** Writes JSON Lines: an object for each row, on a line of its own. */
  async json(path: Path, options?: TextWriteOptions): Promise<void> {
    await this.#writeText('json', path, optionsOf(TextWrite, options, 'write.json'));
  }

  /** Writes one column of strings, a line for each. The extension is `.txt`. */
  async text(path: Path, options?: TextWriteOptions): Promise<void> {
    await this.#writeText('lines', path, optionsOf(TextWrite, options, 'write.text'));
  }

  /** Writes every column type, with statistics. */
  async parquet(path: Path, options?: ParquetWriteOptions): Promise<void> {
    await this.#write('parquet', path, optionsOf(ParquetWrite, options, 'write.parquet'));
  }

  /** Writes every column type as Arrow IPC: a stream if the path ends in `.arrows`, else the file form. */
  async arrow(path: Path, options?: ArrowWriteOptions): Promise<void> {
    const isStream = /\.arrows$/i.test(String(path));
    const checked = { ...optionsOf(ArrowWrite, options, 'write.arrow'), isStream };
    await this.#write('arrow', path, checked);
  }

  #writeText(
    format: 'csv' | 'json' | 'lines',
    path: Path,
    { compression, ...rest }: z.output<typeof TextWrite>,
  ): Promise<void> {
    const isNamedGzip = /\.gz$/i.test(String(path));
    if (isNamedGzip && compression === 'none') {
      throw new AnalysisError(
        'INVALID_ARGUMENT',
        `A path that ends in .gz needs compression: 'gzip'.`,
      );
    }
    return this.#write(isNamedGzip || compression === 'gzip' ? `${format}.gz` : format, path, rest);
  }

  #write(format: FormatName, path: Path, checked: z.output<typeof Write>): Promise<void> {
    const { mode, signal, onProgress, partitionBy, bucketBy, sortBy, buckets, ...options } =
      checked;
    const method = `write.${format.replace('.gz', '').replace('lines', 'text')}`;
    const arrange = arrangementOf({ partitionBy, bucketBy, sortBy, buckets }, method);
    const target = { format, path: pathIn(this.#engine, path, method), mode, options, arrange };
    return this.#engine.write(this.#query, target, { signal, onProgress });
  }
}
