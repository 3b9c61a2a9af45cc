/** The file formats, each loaded when first used. */
import type { FormatReader, FormatWriter } from './format.js';

interface Format {
  /** A format with none reads every file of a folder, and always writes a folder. */
  readonly extensions: readonly string[];
  reader(): Promise<{ reader: FormatReader }>;
  writer(): Promise<{ writer: FormatWriter }>;
}

const CSV: Format = {
  extensions: ['.csv', '.tsv'],
  reader: () => import('./csv/reader.js'),
  writer: () => import('./csv/writer.js'),
};
const JSON_LINES: Format = {
  extensions: ['.json', '.jsonl', '.ndjson'],
  reader: () => import('./json/reader.js'),
  writer: () => import('./json/writer.js'),
};
/** A dataset's text, which unlike Hadoop's has an extension. */
const LINES: Format = {
  extensions: ['.txt'],
  reader: () => import('./text/reader.js'),
  writer: () => import('./text/column-writer.js'),
};

const FORMATS = {
  arrow: {
    extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
    reader: () => import('./arrow/reader.js'),
    writer: () => import('./arrow/writer.js'),
  },
  csv: CSV,
  'csv.gz': inGzip(CSV),
  json: JSON_LINES,
  'json.gz': inGzip(JSON_LINES),
  lines: LINES,
  'lines.gz': inGzip(LINES),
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

/** For writing. Readers find out for themselves whether a file is compressed. */
function inGzip({ extensions, reader, writer }: Format): Format {
  return {
    extensions: [...extensions.map((extension) => `${extension}.gz`), ...extensions],
    reader,
    writer: async () => (await import('./files/gzipped.js')).gzipped(await writer()),
  };
}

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
