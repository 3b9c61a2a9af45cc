/** The file formats, each loaded when first used. */
import { DataError } from '../../planner/errors.js';
import type { FormatReader, FormatWriter } from './format.js';

interface Format {
  /** A format with none reads every file of a folder, and always writes a folder. */
  readonly extensions: readonly string[];
  reader(): Promise<{ reader: FormatReader }>;
  writer(): Promise<{ writer: FormatWriter }>;
}

const FORMATS = {
  csv: {
    extensions: ['.csv', '.tsv'],
    reader: () => import('./csv/reader.js'),
    writer: () => import('./csv/writer.js'),
  },
  json: {
    extensions: ['.json', '.jsonl', '.ndjson'],
    reader: () =>
      Promise.reject(new DataError('UNSUPPORTED_FILE', 'JSON can be written, but not read.')),
    writer: () => import('./json/writer.js'),
  },
  parquet: {
    extensions: ['.parquet', '.pq'],
    reader: () => import('./parquet/reader.js'),
    writer: () => import('./parquet/writer.js'),
  },
  sequence: {
    extensions: [],
    reader: () => import('./sequence/reader.js'),
    writer: () => import('./sequence/writer.js'),
  },
  text: {
    extensions: [],
    reader: () => import('./text/reader.js'),
    writer: () => import('./text/writer.js'),
  },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export async function loadReader(name: FormatName): Promise<FormatReader> {
  return (await FORMATS[name].reader()).reader;
}

export async function loadWriter(name: FormatName): Promise<FormatWriter> {
  return (await FORMATS[name].writer()).writer;
}

export function extensionOf(name: FormatName): string {
  return FORMATS[name].extensions[0] ?? '';
}

export function allExtensions(): string[] {
  return Object.values<Format>(FORMATS).flatMap(({ extensions }) => extensions);
}

export function hasExtension(path: string, name: FormatName): boolean {
  return FORMATS[name].extensions.some((extension: string) =>
    path.toLowerCase().endsWith(extension),
  );
}
