import { z } from 'zod';
import type { Engine } from '../../exec/embedded/engine.js';
import { AnalysisError } from '../../planner/errors.js';
import type { FileSpec } from '../../planner/logical/query.js';
import { optionsOf } from '../arguments.js';
import type { Row } from '../column/typing.js';
import { Dataset } from '../dataset/dataset.js';
import type { ResultOf, SchemaOptions } from '../dataset/results.js';
import { declareSchema, type Schema, SchemaOption } from '../schema/declare.js';
import { Encoding, type Path, pathsOf } from './paths.js';
import {
  CSV_OPTIONS,
  type CsvOptions,
  ONE_SOURCE_OF_TYPES,
  TEXT_TABLE_OPTIONS,
  type TextTableOptions,
} from './text-options.js';

/** What the readers of tables have in common. */
export interface ReadOptions<S extends Schema | undefined = undefined> extends SchemaOptions<S> {
  /** The JS type of 64-bit integers that the schema does not declare. */
  readonly int64?: 'number' | 'bigint';
}

/** What `read.csv` takes. Whatever is left out is detected. */
export interface CsvReadOptions<S extends Schema | undefined = undefined>
  extends ReadOptions<S>, CsvOptions {}

/** What `read.json` takes. */
export interface JsonReadOptions<S extends Schema | undefined = undefined>
  extends ReadOptions<S>, TextTableOptions {}

/** What `read.text` takes. */
export interface TextReadOptions<
  S extends Schema | undefined = undefined,
> extends SchemaOptions<S> {
  /** A name that `TextDecoder` knows, for files with no byte-order mark. UTF-8 by default. */
  readonly encoding?: string;
}

const TextRead = z.strictObject({ schema: SchemaOption, encoding: Encoding.optional() });
const Read = z.strictObject({
  schema: SchemaOption,
  int64: z.enum(['number', 'bigint']).optional(),
});
const CsvRead = Read.extend(CSV_OPTIONS).refine(...ONE_SOURCE_OF_TYPES);
const JsonRead = Read.extend(TEXT_TABLE_OPTIONS).refine(...ONE_SOURCE_OF_TYPES);

/** Each method takes a file, a folder, a glob or a list of them. Files are read in name order. */
export class Reader {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Without a schema, column types are inferred from all the rows. */
  csv<S extends Schema | undefined = undefined>(
    path: Path | readonly Path[],
    options?: CsvReadOptions<S>,
  ): Dataset<ResultOf<S, Row>> {
    const { schema, ...rest } = optionsOf(CsvRead, options, 'read.csv');
    return this.#read(
      { format: 'csv', paths: pathsOf(path, 'read.csv', this.#engine), ...rest },
      schema,
    );
  }

  /** Takes JSON Lines, an array, or values that follow one another. Types come from all the rows. */
  json<S extends Schema | undefined = undefined>(
    path: Path | readonly Path[],
    options?: JsonReadOptions<S>,
  ): Dataset<ResultOf<S, Row>> {
    const { schema, ...rest } = optionsOf(JsonRead, options, 'read.json');
    return this.#read(
      { format: 'json', paths: pathsOf(path, 'read.json', this.#engine), ...rest },
      schema,
    );
  }

  /** With a schema, only its columns are read. */
  parquet<S extends Schema | undefined = undefined>(
    path: Path | readonly Path[],
    options?: ReadOptions<S>,
  ): Dataset<ResultOf<S, Row>> {
    const { schema, ...rest } = optionsOf(Read, options, 'read.parquet');
    return this.#read(
      { format: 'parquet', paths: pathsOf(path, 'read.parquet', this.#engine), ...rest },
      schema,
    );
  }

  /** Reads Arrow IPC files and streams, and Feather. With a schema, only its columns are read. */
  arrow<S extends Schema | undefined = undefined>(
    path: Path | readonly Path[],
    options?: ReadOptions<S>,
  ): Dataset<ResultOf<S, Row>> {
    const { schema, ...rest } = optionsOf(Read, options, 'read.arrow');
    return this.#read(
      { format: 'arrow', paths: pathsOf(path, 'read.arrow', this.#engine), ...rest },
      schema,
    );
  }

  /** A row for each line, in the column `value`. A schema of one string may rename and refine it. */
  text<S extends Schema | undefined = undefined>(
    path: Path | readonly Path[],
    options?: TextReadOptions<S>,
  ): Dataset<ResultOf<S, { value: string }>> {
    const { schema, encoding } = optionsOf(TextRead, options, 'read.text');
    const [line, other] = declareSchema(schema)?.row.fields ?? [];
    if (schema && (line?.type.kind !== 'string' || other)) {
      throw new AnalysisError('UNSUPPORTED_SCHEMA', 'The schema of text must have one string.');
    }
    const column = line?.name ?? 'value';
    return this.#read(
      { format: 'text', paths: pathsOf(path, 'read.text', this.#engine), encoding, column },
      schema,
    );
  }

  #read<T>(spec: FileSpec, given: Schema | undefined): Dataset<T> {
    const schema = declareSchema(given);
    if (schema && schema.row.form !== 'object') {
      throw new AnalysisError('UNSUPPORTED_SCHEMA', `The schema of a file must be a z.object().`);
    }
    return new Dataset(this.#engine, { kind: 'source', spec, schema });
  }
}
