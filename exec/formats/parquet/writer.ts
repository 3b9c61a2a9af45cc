/** Parquet files as a sink. Each fragment is one row group. */
import { AnalysisError } from '../../../planner/errors.js';
import { childFields, type DataType } from '../../../planner/types/data-type.js';
import type { FormatWriter, WriteRequest } from '../format.js';
import { Codec, MAGIC } from './constants.js';
import { GroupEncoder, type GroupMeta } from './write/encoder.js';
import { writeFooter } from './write/footer.js';

const CODECS = new Map<string, number>([
  ['snappy', Codec.SNAPPY],
  ['gzip', Codec.GZIP],
  ['none', Codec.NONE],
]);
/** Keeps levels within a byte, as each list adds up to two. */
const MAX_NESTING = 90;

export type ParquetWriteOptions = Readonly<{ compression?: 'snappy' | 'gzip' | 'none' }>;

type Request = WriteRequest<ParquetWriteOptions>;

export const writer: FormatWriter<ParquetWriteOptions, GroupMeta> = {
  check,
  encoder: (request) =>
    new GroupEncoder(request.fields, codecOf(request), request.settings.chunkBytes),
  header: () => new TextEncoder().encode(MAGIC),
  footer: (request, groups, id) => writeFooter(request.fields, codecOf(request), groups, id),
};

function codecOf({ options: { compression = 'snappy' } }: Request): number {
  const codec = CODECS.get(compression);
  if (codec !== undefined) return codec;
  const choices = Array.from(CODECS.keys(), (name) => `'${name}'`).join(', ');
  const message = `Parquet compression must be one of ${choices}, not '${compression}'.`;
  throw new AnalysisError('INVALID_ARGUMENT', message);
}

function check(request: Request): void {
  codecOf(request);
  if (request.fields.length === 0) {
    throw new AnalysisError('UNSUPPORTED_TYPE', 'A Parquet file needs at least one column.');
  }
  for (const { name, type } of request.fields) {
    const obstacle = obstacleIn(type, 0);
    if (obstacle === undefined) continue;
    const message = `Cannot write column ${JSON.stringify(name)} to Parquet: it holds ${obstacle}.`;
    throw new AnalysisError('UNSUPPORTED_TYPE', message);
  }
}

function obstacleIn(type: DataType, depth: number): string | undefined {
  if (type.kind === 'live' || type.kind === 'serialized') {
    return 'JS values of no column type. Declare a schema for them';
  }
  if (type.kind === 'struct' && type.fields.length === 0) return 'a struct with no fields';
  if (depth > MAX_NESTING) return `more than ${MAX_NESTING} levels of nesting`;
  return childFields(type)
    .map((child) => obstacleIn(child.type, depth + 1))
    .find((obstacle) => obstacle !== undefined);
}
