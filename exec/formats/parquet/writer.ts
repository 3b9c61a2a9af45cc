/** Parquet files as a sink. Each fragment is one row group. */
import { AnalysisError } from '../../../planner/errors.js';
import type { FormatWriter, WriteRequest } from '../format.js';
import { type Capacity, requireWritable } from '../writable.js';
import { Codec, MAGIC } from './constants.js';
import { GroupEncoder, type GroupMeta } from './write/encoder.js';
import { writeFooter } from './write/footer.js';

const CODECS = new Map<string, number>([
  ['snappy', Codec.SNAPPY],
  ['gzip', Codec.GZIP],
  ['none', Codec.NONE],
]);
/** The nesting keeps levels within a byte, as each list adds up to two. */
const CAPACITY: Capacity = { format: 'Parquet', maxNesting: 90, holdsEmptyStructs: false };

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
  requireWritable(request.fields, CAPACITY);
}
