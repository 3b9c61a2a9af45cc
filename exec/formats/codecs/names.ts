/** Hadoop's compression codecs. A text file names one by its extension, a SequenceFile by its class. */
const PACKAGE = 'org.apache.hadoop.io.compress.';

/** The first class is the one that is written. */
const CODECS = {
  deflate: { extension: '.deflate', classes: ['DefaultCodec', 'DeflateCodec'] },
  gzip: { extension: '.gz', classes: ['GzipCodec'] },
  snappy: { extension: '.snappy', classes: ['SnappyCodec'] },
  zstd: { extension: '.zst', classes: ['ZStandardCodec'] },
  bzip2: { extension: '.bz2', classes: ['BZip2Codec'] },
};

export type CodecName = keyof typeof CODECS;

export const CODEC_NAMES = Object.keys(CODECS) as CodecName[];
export const WRITTEN_CODECS = ['deflate', 'gzip', 'snappy'] as const;

export type WrittenCodec = (typeof WRITTEN_CODECS)[number];

export function codecExtension(name: CodecName): string {
  return CODECS[name].extension;
}

export function codecClass(name: CodecName): string {
  return PACKAGE + CODECS[name].classes[0];
}

export function codecOfPath(path: string): CodecName | undefined {
  return CODEC_NAMES.find((name) => path.toLowerCase().endsWith(codecExtension(name)));
}

export function codecOfClass(className: string): CodecName | undefined {
  return CODEC_NAMES.find((name) =>
    CODECS[name].classes.some((own) => PACKAGE + own === className),
  );
}
