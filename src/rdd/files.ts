/** The files of an Rdd: lines of text and SequenceFiles, in Hadoop's folders. */
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Engine } from '../../exec/embedded/engine.js';
import type { WriteTarget } from '../../exec/embedded/write.js';
import { codecExtension, WRITTEN_CODECS } from '../../exec/formats/codecs/names.js';
import { SYNC_BYTES } from '../../exec/formats/sequence/header.js';
import { WRITABLE_NAMES, type WritableName } from '../../exec/formats/sequence/writables.js';
import type { SequenceOptions } from '../../exec/formats/sequence/writer.js';
import type { TextOptions } from '../../exec/formats/text/writer.js';
import type { Query } from '../../planner/logical/query.js';
import { optionsOf } from '../arguments.js';
import { Encoding, pathIn, type Path, pathsOf } from '../io/paths.js';
import { Save as SaveCommon, type SaveOptions } from '../io/writer.js';

/** What `textFile` takes. */
export interface TextFileOptions {
  /** A name that `TextDecoder` knows, for files with no byte-order mark. UTF-8 by default. */
  readonly encoding?: string;
}

/** What `sequenceFile` takes. */
export interface SequenceFileOptions {
  /** The JS type of LongWritable and VLongWritable. `'number'` by default. */
  readonly int64?: 'number' | 'bigint';
}

/** What `saveAsTextFile` takes. */
export interface SaveTextOptions extends SaveOptions {
  /** Nothing is compressed by default. */
  readonly codec?: 'deflate' | 'gzip' | 'snappy';
}

/** What `saveAsSequenceFile` takes. */
export interface SaveSequenceOptions extends SaveTextOptions {
  /** Whether the codec is applied to blocks of records, the default, or to each value. */
  readonly compression?: 'block' | 'record';
  /** By default the class follows the keys' type. */
  readonly keyClass?: WritableName;
  /** By default the class follows the values' type. */
  readonly valueClass?: WritableName;
}

/** What `saveAsHadoopFile` takes. */
export type SaveHadoopOptions =
  | (SaveTextOptions & { readonly format: 'text' })
  | (SaveSequenceOptions & { readonly format: 'sequence' });

const TextFile = z.strictObject({ encoding: Encoding.optional() });
const SequenceFile = z.strictObject({ int64: z.enum(['number', 'bigint']).optional() });

const Codec = z.enum(
  WRITTEN_CODECS,
  `The codecs that can be written are ${WRITTEN_CODECS.join(', ')}`,
);
const SaveText = SaveCommon.extend({ codec: Codec.optional() });
const SaveSequence = SaveText.extend({
  compression: z.enum(['block', 'record']).optional(),
  keyClass: z.enum(WRITABLE_NAMES).optional(),
  valueClass: z.enum(WRITABLE_NAMES).optional(),
}).refine(({ codec, compression }) => codec !== undefined || compression === undefined, {
  path: ['compression'],
  message: 'It needs a codec',
});
const HadoopFormat = z.looseObject({ format: z.enum(['text', 'sequence']) });

/** Rows are strings, one for each line. */
export function textFileQuery(
  engine: Engine,
  path: Path | readonly Path[],
  options?: TextFileOptions,
): Query {
  const checked = optionsOf(TextFile, options, 'textFile');
  return {
    kind: 'source',
    spec: { format: 'text', paths: pathsOf(path, 'textFile', engine), ...checked },
  };
}

/** Rows are `[key, value]`, or the elements that `saveAsSequenceFile` serialized. */
export function sequenceFileQuery(
  engine: Engine,
  path: Path | readonly Path[],
  options?: SequenceFileOptions,
): Query {
  const checked = optionsOf(SequenceFile, options, 'sequenceFile');
  const paths = pathsOf(path, 'sequenceFile', engine);
  return { kind: 'source', spec: { format: 'sequence', paths, ...checked } };
}

export async function saveAsTextFile(
  engine: Engine,
  query: Query,
  path: Path,
  options?: SaveTextOptions,
): Promise<void> {
  await saveText({ engine, query, path, method: 'saveAsTextFile', onlyPairs: false }, options);
}

/** Elements that are not all pairs of Writables are serialized, unless a class is chosen. */
export async function saveAsSequenceFile(
  engine: Engine,
  query: Query,
  path: Path,
  options?: SaveSequenceOptions,
): Promise<void> {
  await saveSequence(
    { engine, query, path, method: 'saveAsSequenceFile', onlyPairs: false },
    options,
  );
}

/** Writes only what Hadoop itself could have written. */
export async function saveAsHadoopFile(
  engine: Engine,
  query: Query,
  path: Path,
  options: SaveHadoopOptions,
): Promise<void> {
  const method = 'saveAsHadoopFile';
  const { format, ...rest } = optionsOf(HadoopFormat, options, method);
  const save = format === 'text' ? saveText : saveSequence;
  await save({ engine, query, path, method, onlyPairs: true }, rest);
}

type Save = Readonly<{
  engine: Engine;
  query: Query;
  path: Path;
  method: string;
  onlyPairs: boolean;
}>;

function saveText(save: Save, given: unknown): Promise<void> {
  const { codec, ...common } = optionsOf(SaveText, given, save.method);
  const options: TextOptions = { codec, asPairs: save.onlyPairs };
  const hadoop = { extension: codec ? codecExtension(codec) : '' };
  return write(save, { format: 'text', options, hadoop }, common);
}

function saveSequence(save: Save, given: unknown): Promise<void> {
  const { codec, compression, keyClass, valueClass, ...common } = optionsOf(
    SaveSequence,
    given,
    save.method,
  );
  const options: SequenceOptions = {
    codec,
    inBlocks: codec !== undefined && compression !== 'record',
    keyClass,
    valueClass,
    maySerialize: !save.onlyPairs && !keyClass && !valueClass,
    sync: randomBytes(SYNC_BYTES),
  };
  return write(save, { format: 'sequence', options, hadoop: { extension: '' } }, common);
}

function write(
  { engine, query, path, method }: Save,
  target: Omit<WriteTarget, 'path' | 'mode'>,
  { mode, ...action }: z.output<typeof SaveCommon>,
): Promise<void> {
  return engine.write(query, { ...target, path: pathIn(engine, path, method), mode }, action);
}
