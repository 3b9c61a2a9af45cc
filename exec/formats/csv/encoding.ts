/** Only UTF-8 is read. Anything else is refused by name, before it can turn into wrong text. */
import { isUtf8 } from 'node:buffer';
import { DataError } from '../../../planner/errors.js';
import { bufferOf } from '../../values/strings.js';
import type { FileSource } from '../file.js';
import { isLineEnd } from './syntax.js';

const PROBE_BYTES = 512;
const UTF8_MARK = '\xef\xbb\xbf';

/** First bytes, as Latin-1, and what to say of a file that has them. */
const SIGNATURES: readonly (readonly [string, string])[] = [
  ['\xff\xfe', 'is in UTF-16. Save it as UTF-8'],
  ['\xfe\xff', 'is in UTF-16. Save it as UTF-8'],
  ['\x1f\x8b', 'is compressed with gzip. Decompress it first'],
  ['\x28\xb5\x2f\xfd', 'is compressed with zstd. Decompress it first'],
  ['PK\x03\x04', 'is a zip archive or a workbook. Extract it, or save it as CSV'],
  ['PAR1\x15', 'is Parquet. Use read.parquet()'],
  ['ARROW1\0\0', 'is Arrow. Use read.arrow()'],
];

export const NOT_UTF8 =
  'The text is not valid UTF-8. If the file is in another encoding, such as Windows-1252, ' +
  'save it as UTF-8.';

/** Where the text starts: after the byte-order mark, if there is one. */
export function textStart(source: FileSource, size: number): number {
  const probe = source.read(new Uint8Array(Math.min(size, PROBE_BYTES)), 0);
  const start = bufferOf(probe).toString('latin1');
  const complaint = complaintAbout(start);
  if (complaint !== undefined) {
    throw new DataError('UNSUPPORTED_FILE', `The file ${complaint}.`, { file: source.path });
  }
  return start.startsWith(UTF8_MARK) ? UTF8_MARK.length : 0;
}

function complaintAbout(start: string): string | undefined {
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) return known[1];
  const [firstLine] = start.split(/[\r\n]/, 1);
  return firstLine.includes('\0') ? 'is binary or in UTF-16, and CSV must be UTF-8' : undefined;
}

/** The start of the first line that is not UTF-8, or -1 if all are. */
export function firstInvalidLine(bytes: Uint8Array, start: number, end: number): number {
  if (isUtf8(bytes.subarray(start, end))) return -1;
  let line = start;
  for (let at = start; at < end; at++) {
    if (!isLineEnd(bytes[at])) continue;
    if (!isUtf8(bytes.subarray(line, at))) break;
    line = at + 1;
  }
  return line;
}
