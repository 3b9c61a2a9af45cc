/** What the top of a file tells: its delimiter, its columns and where its rows start. */
import { isUtf8 } from 'node:buffer';
import type { CsvOptions } from '../../../../planner/logical/query.js';
import type { Field } from '../../../../planner/types/data-type.js';
import { HEAP } from '../../../columns/allocator.js';
import { describeValue } from '../../../values/describe.js';
import { type Span, USUAL_COMPRESSION } from '../../files/cut.js';
import { UTF8 } from '../../text/encoding.js';
import { errorIn, malformed, NOT_UTF8 } from '../../text/flaws.js';
import { type TextFile, TextSource, wholeText } from '../../text/source.js';
import { TextWindow } from '../../text/window.js';
import {
  columnNames,
  findHeader,
  fittedToRows,
  quotesEverything,
  startsWithUnits,
} from './header.js';
import type { Layout } from '../layout.js';
import { type SampleRecord, sampleRecords } from './sample.js';
import { type Sniffed, sniffDelimiter } from './sniff.js';
import { COMMA, CR, delimiterByte, isLineEnd, LF } from '../syntax.js';

export const SAMPLE_BYTES = 1 << 16;
/** Excel's way of naming the delimiter, on a line of its own above the header. */
const SEP_LINE = /^("?)sep=([\t,;|])\1(?:\r\n?|\n)/i;
const SEP_LINE_BYTES = '"sep=;"\r\n'.length;

export interface Head {
  /** It has no names if the file holds only blank lines. */
  readonly layout: Layout;
  readonly body: Span;
  /** Where the header starts, if a title stands above it. */
  readonly afterTitle?: number;
  /** An estimate. */
  readonly rows: number;
}

/** `header` is an index into `records`. */
type Table = Readonly<{ delimiter: number; records: readonly SampleRecord[]; header: number }>;

export function readHead(file: TextFile, options: CsvOptions, declared?: readonly Field[]): Head {
  const source = new TextSource(file);
  try {
    return headIn(
      new TextWindow(source, wholeText(file), SAMPLE_BYTES, HEAP),
      file,
      options,
      declared,
    );
  } finally {
    source.close();
  }
}

function headIn(
  text: TextWindow,
  file: TextFile,
  options: CsvOptions,
  declared?: readonly Field[],
): Head {
  const sepLine = SEP_LINE.exec(text.decode(0, Math.min(text.length, SEP_LINE_BYTES)));
  skipLines(text, Math.max(options.skipRows ?? 0, sepLine ? 1 : 0));
  const { delimiter, records, header } = findTable(
    text,
    file,
    options.delimiter ?? sepLine?.[2],
    options,
    declared,
  );
  const first: SampleRecord | undefined = records[header];
  if (first && !isUtf8(text.bytes.subarray(first.start, first.next))) {
    throw malformed(NOT_UTF8, file, text.position + first.start);
  }

  const headerRows = options.header === false ? 0 : (options.headerRows ?? 1);
  const rows = records.slice(header + headerRows);
  const mayHaveUnits =
    headerRows > 0 && options.headerRows === undefined && options.inferTypes !== false;
  if (mayHaveUnits && !declared && startsWithUnits(rows)) throw unitsError(file, text, rows[0]);

  const cells =
    headerRows > 0 ? fittedToRows(first?.cells ?? [], rows) : (first?.cells ?? []).map(() => '');
  // The writer gives a row of nulls as bare delimiters, and such a file must read back whole.
  const mayBeOurs =
    file.encoding === UTF8 &&
    text.position === 0 &&
    header === 0 &&
    !(first && endsInReturn(text, first));
  const mayBeNulls =
    mayBeOurs &&
    (declared?.every(({ nullable, type }) => nullable || type.kind === 'string') ?? true);
  const layout: Layout = {
    delimiter,
    names: columnNames(cells),
    named:
      headerRows > 0
        ? cells.findLastIndex((cell) => cell !== '') + 1 || cells.length
        : cells.length,
    skipsEmptyRows: options.emptyRows
      ? options.emptyRows === 'skip'
      : !mayBeNulls && cells.length > 1,
    quotesAll:
      (options.nullValues?.includes('') ?? true) &&
      quotesEverything(records.slice(header), delimiter),
    trims: options.trim ?? (headerRows > 0 && !!first?.isSpaced),
  };
  const lastHeader = records.slice(0, header + headerRows).at(-1);
  const start = text.position + (headerRows > 0 ? (lastHeader?.next ?? text.length) : 0);
  const end = text.final ? text.position + text.length : wholeText(file).end;
  const bytes = Number.isFinite(end)
    ? end - start
    : file.bytes * (file.codec ? USUAL_COMPRESSION : 1);
  return {
    layout,
    body: { start, end },
    afterTitle: header > 0 ? text.position + first.start : undefined,
    rows: Math.ceil(bytes * linesPerByte(text)),
  };
}

function findTable(
  text: TextWindow,
  file: TextFile,
  given: string | undefined,
  options: CsvOptions,
  declared?: readonly Field[],
): Table {
  const { delimiter, divides }: Sniffed =
    given === undefined ? sniffDelimiter(text, file.path) : { delimiter: delimiterByte(given) };
  const least = options.headerRows ?? 1;
  const records = sampleRecords(text, delimiter, file, least);
  const mayHaveTitle = options.header !== false && options.skipRows === undefined;
  const header = mayHaveTitle
    ? findHeader(
        records,
        delimiter,
        declared?.map(({ name }) => name),
      )
    : 0;
  if (divides === undefined || header > 0) return { delimiter, records, header };
  if (divides === 'some others')
    return { delimiter: COMMA, records: sampleRecords(text, COMMA, file, least), header };
  const problem =
    `Every line but the first is divided by ${describeValue(String.fromCharCode(delimiter))}. ` +
    'If the first is a title, set the option skipRows. If the file has one column, set the option delimiter.';
  throw errorIn(file, { code: 'AMBIGUOUS_FILE', problem, position: text.position });
}

function unitsError(file: TextFile, text: TextWindow, { start, cells }: SampleRecord): Error {
  const problem =
    `The row ${describeValue(cells)} looks like units, which would make its columns text. ` +
    'Set the option headerRows to 2 to skip it, or to 1 to read it as a row.';
  return errorIn(file, { code: 'AMBIGUOUS_FILE', problem, position: text.position + start });
}

/** Quotes mean nothing in these lines. */
function skipLines(text: TextWindow, count: number): void {
  let at = 0;
  for (let left = count; left > 0 && (at < text.length || !text.final);) {
    // A line's end is known only with the byte after it in view.
    if (at + 1 >= text.length && !text.final) {
      text.slide(at);
      at = 0;
    }
    const byte = text.bytes[at++];
    if (byte === CR && at < text.length && text.bytes[at] === LF) at++;
    if (isLineEnd(byte)) left--;
  }
  if (at > 0) text.slide(Math.min(at, text.length));
}

function endsInReturn({ bytes }: TextWindow, { next }: SampleRecord): boolean {
  return bytes[next - 1] === CR || bytes[next - 2] === CR;
}

function linesPerByte({ bytes, length }: TextWindow): number {
  let feeds = 1;
  let returns = 1;
  for (let i = 0; i < length; i++) {
    if (bytes[i] === LF) feeds++;
    else if (bytes[i] === CR) returns++;
  }
  return Math.max(feeds, returns) / (length + 1);
}
