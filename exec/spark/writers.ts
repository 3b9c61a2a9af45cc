/** Which of Spark's writers a write takes, set so that our readers take the files back. */
import type { WriteTarget } from '../embedded/write.js';
import type { FormatName } from '../formats/registry.js';
import { notOnSpark } from './refusal.js';

export interface SparkWriter {
  readonly source: string;
  readonly options: Readonly<Record<string, string>>;
  /** Set if Node prints the lines, with this writer of ours, and Spark only stores them. */
  readonly printer?: Readonly<{ format: FormatName; options: unknown }>;
}

/** Those of all formats. */
interface Options {
  readonly compression?: string;
  readonly codec?: string;
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly forSpreadsheet?: boolean;
}

const TIMES = { timeZone: 'UTC', timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'" };
const CSV = { escape: '"', ignoreLeadingWhiteSpace: 'false', ignoreTrailingWhiteSpace: 'false' };

export function writerFor({
  format: name,
  options: given,
  arrange = {},
}: WriteTarget): SparkWriter {
  const { codec, delimiter = ',', header = true, ...options } = given as Options;
  const [format, suffix] = name.split('.');
  const compression = suffix ? 'gzip' : (codec ?? 'none');
  const locally = 'Leave it out, or write with a local session.';
  if (arrange.bucketBy) throw notOnSpark('bucketBy', locally);
  if (options.forSpreadsheet) throw notOnSpark('forSpreadsheet', locally);
  switch (format) {
    case 'parquet':
      return { source: format, options: { compression: options.compression ?? 'snappy' } };
    case 'json':
      return { source: format, options: { ...TIMES, compression, ignoreNullFields: 'false' } };
    case 'csv': {
      const sep = delimiter === '\\' ? '\\\\' : delimiter;
      return {
        source: format,
        options: { ...TIMES, ...CSV, compression, sep, header: String(header) },
      };
    }
    case 'text':
    case 'lines':
      if (arrange.partitionBy) throw notOnSpark('partitionBy for text', locally);
      return { source: 'text', options: { compression }, printer: { format, options } };
    default:
      throw notOnSpark(`Writing ${format} files`, 'Write Parquet instead.');
  }
}
