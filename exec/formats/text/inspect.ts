/** Finds how a file of CSV or JSON is compressed and encoded. */
import { isAscii } from 'node:buffer';
import { bufferOf } from '../../values/strings.js';
import { type CodecName, codecOfPath } from '../codecs/names.js';
import type { Span } from '../files/cut.js';
import { Fault, within } from '../fault.js';
import { FileSource } from '../files/file.js';
import type { Guess, InputFile } from '../format.js';
import { markedEncoding, PROBE_BYTES, UTF8 } from './encoding.js';
import { unmarkedUtf16, utf8OrWestern } from './guess-encoding.js';
import { contentsOf, isPlain, type TextFile, TextSource } from './source.js';

const STRETCH_BYTES = 1 << 16;
/** To look further for a first accent would mean decompressing the file once more. */
const COMPRESSED_PROBE_BYTES = 1 << 20;
const BLOCK_BYTES = 1 << 18;

/** First bytes, as Latin-1. */
const CODEC_MARKS: readonly (readonly [string, CodecName])[] = [
  ['\x1f\x8b', 'gzip'],
  ['\x28\xb5\x2f\xfd', 'zstd'],
  ...Array.from('123456789', (level) => [`BZh${level}1AY&SY`, 'bzip2'] as const),
];
const NOT_TEXT: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', 'is a zip archive or a workbook. Extract it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'is a workbook. Save it as CSV'],
  ['\xfd7zXZ', 'is compressed with xz. Decompress it first'],
  ['PAR1\x15', 'is Parquet. Use read.parquet()'],
  ['ARROW1\0', 'is Arrow. Use read.arrow()'],
];

export function inspectText({ path, bytes }: InputFile, named: string | undefined): TextFile {
  const source = new FileSource(path);
  try {
    const first = source.read(new Uint8Array(Math.min(bytes, PROBE_BYTES)), 0);
    const codec = markedCodec(first) ?? unmarkedCodec(path, bytes);
    return within({ file: path }, () => {
      const head = codec ? firstBytes(contentsOf(source, bytes, codec)) : first;
      const stated = statedEncoding(head, named);
      if (stated) return { path, bytes, codec, ...stated };
      const file = { path, bytes, codec, encoding: UTF8, markBytes: 0 };
      if (codec) return { ...file, encoding: encodingOfHead(head) };
      return { ...file, isUndecided: true };
    });
  } finally {
    source.close();
  }
}

export function markedCodec(head: Uint8Array): CodecName | undefined {
  return matching(CODEC_MARKS, head);
}

function matching<T>(marks: readonly (readonly [string, T])[], head: Uint8Array): T | undefined {
  const start = bufferOf(head).toString('latin1', 0, PROBE_BYTES);
  return marks.find(([mark]) => start.startsWith(mark))?.[1];
}

/** Other codecs go by their bytes alone, since a download may be decompressed and keep its name. */
function unmarkedCodec(path: string, bytes: number): CodecName | undefined {
  const codec = codecOfPath(path);
  return bytes > 0 && (codec === 'deflate' || codec === 'snappy') ? codec : undefined;
}

function firstBytes(chunks: Iterable<Uint8Array>): Uint8Array {
  const taken: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    taken.push(chunk);
    if ((length += chunk.length) >= COMPRESSED_PROBE_BYTES) break;
  }
  return Buffer.concat(taken);
}

/** A byte-order mark wins over what the user named. */
function statedEncoding(
  head: Uint8Array,
  named: string | undefined,
): Pick<TextFile, 'encoding' | 'markBytes'> | undefined {
  const complaint = matching(NOT_TEXT, head);
  if (complaint) throw new Fault('UNSUPPORTED_FILE', `The file ${complaint}.`);
  const marked = markedEncoding(head);
  const encoding = marked?.name ?? named ?? unmarkedUtf16(head);
  if (encoding) return { encoding, markBytes: marked?.markBytes ?? 0 };
  const [firstLine] = bufferOf(head)
    .toString('latin1', 0, PROBE_BYTES)
    .split(/[\r\n]/, 1);
  if (!firstLine.includes('\0')) return undefined;
  const problem =
    'The file has zero bytes, so it is binary. If it is text, set the option encoding.';
  throw new Fault('UNSUPPORTED_FILE', problem);
}

function encodingOfHead(head: Uint8Array): string {
  if (isAscii(head)) return UTF8;
  const stretch = head.subarray(firstOutsideAscii(head)).subarray(0, STRETCH_BYTES);
  return utf8OrWestern(
    stretch,
    stretch.length === STRETCH_BYTES || head.length >= COMPRESSED_PROBE_BYTES,
  );
}

function firstOutsideAscii(bytes: Uint8Array): number {
  return bytes.findIndex((byte) => byte >= 0x80);
}

/**
 * Reads through a span of a plain file, and returns the file with what that showed of its encoding.
 * `visit` sees each block, unless the file turns out not to be plain. Without it, reading stops as
 * soon as the encoding is known.
 */
export async function scanText(
  given: TextFile,
  { start, end }: Span,
  breathe: () => Promise<void>,
  visit?: (block: Buffer, position: number) => void,
  blockBytes: number = BLOCK_BYTES,
): Promise<TextFile> {
  let file = given;
  const isWanted = (): boolean => isPlain(file) && (visit !== undefined || !!file.isUndecided);
  if (!isWanted()) return file;
  const source = new TextSource(file);
  try {
    const buffer = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, blockBytes, end - start));
    for (let position = start; position < end && isWanted(); position += buffer.length) {
      const block = buffer.subarray(0, source.read(buffer.subarray(0, end - position), position));
      if (file.isUndecided && !isAscii(block)) {
        file = decided(source, position + firstOutsideAscii(block));
      }
      visit?.(block, position);
      await breathe();
    }
    return file;
  } finally {
    source.close();
  }
}

function decided(source: TextSource, position: number): TextFile {
  const stretch = new Uint8Array(STRETCH_BYTES);
  const length = source.read(stretch, position);
  const encoding = utf8OrWestern(stretch.subarray(0, length), length === STRETCH_BYTES);
  return { ...source.file, encoding, isUndecided: false };
}

export function encodingGuess({ path, encoding }: TextFile): Guess {
  return { file: path, option: 'encoding', value: encoding };
}

export type Cut = Readonly<{ file: TextFile; spans: readonly Span[] }>;

/** The parts that begin at `borders`, which were found as the scan of `given` made `file` of it. */
export function cutAt(
  given: TextFile,
  file: TextFile,
  body: Span,
  borders: readonly number[],
): Cut {
  const starts = borders.filter((border) => border < body.end);
  if (isPlain(file) || starts.length === 0) {
    return { file, spans: starts.map((start, i) => ({ start, end: starts[i + 1] ?? body.end })) };
  }
  // In its new encoding the text has another length.
  return { file, spans: [isPlain(given) ? { start: body.start, end: Infinity } : body] };
}
