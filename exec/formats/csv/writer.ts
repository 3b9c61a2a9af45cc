/** Writes CSV: UTF-8 with line feeds, a null as an empty cell and an empty string as `""`. */
import { AnalysisError } from '../../../planner/errors.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Batch, Column } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import type { FormatEncoder, FormatWriter, WriteRequest } from '../format.js';
import { textEncoder } from '../text-encoder.js';
import { type Printer, printerFor, quoting } from './write/print.js';
import { Quoter } from './write/quoting.js';
import { requireFlatFields } from './schema.js';
import { delimiterByte, LF, USUAL_DELIMITERS } from './syntax.js';

export type CsvWriteOptions = Readonly<{
  delimiter?: string;
  header?: boolean;
  forSpreadsheet?: boolean;
}>;

type Request = WriteRequest<CsvWriteOptions>;

/** The characters of numbers, booleans and times. */
const IN_VALUES = /[\w+\-.:]/;

export const writer: FormatWriter<CsvWriteOptions, null> = {
  check,
  encoder,
  header,
  footer: () => new Uint8Array(0),
};

function check(request: Request): void {
  delimiterOf(request);
  if (request.fields.length === 0) {
    throw new AnalysisError('INVALID_ARGUMENT', 'A CSV file needs at least one column.');
  }
  requireFlatFields(request.fields, 'Convert it to a string, drop it, or write Parquet.');
}

function delimiterOf({ options }: Request): number {
  return delimiterByte(options.delimiter ?? ',');
}

function header(request: Request): Uint8Array {
  const out = new ByteBuffer();
  const { forSpreadsheet } = request.options;
  // Without the mark, Excel takes the text for the system's legacy encoding.
  if (forSpreadsheet) out.text('\uFEFF');
  if (request.options.header === false) return out.view();
  const delimiter = delimiterOf(request);
  // With the other delimiters in quotes, the header leaves a reader no doubt about this one.
  const quoter = new Quoter([delimiter, ...USUAL_DELIMITERS], forSpreadsheet);
  for (const [position, { name }] of request.fields.entries()) {
    const bytes = new TextEncoder().encode(name);
    quoter.write(bytes, 0, bytes.length, out);
    out.byte(position < request.fields.length - 1 ? delimiter : LF);
  }
  return out.view();
}

function encoder(request: Request): FormatEncoder<null> {
  const delimiter = delimiterOf(request);
  const { header, forSpreadsheet } = request.options;
  // Unless a header shows the delimiter, and the reader heeds it, the rows must not suggest another.
  const shown = header !== false && request.fields.length > 1 && !forSpreadsheet;
  const quoter = new Quoter([delimiter, ...(shown ? [] : USUAL_DELIMITERS)], forSpreadsheet);
  const clashes = IN_VALUES.test(String.fromCharCode(delimiter));
  const printerOf = (column: Column): Printer => {
    const print = printerFor(column, quoter);
    return clashes && column.type.kind !== 'string'
      ? quoting(print, new Quoter([delimiter]))
      : print;
  };
  return textEncoder(request.settings, (batch, out) =>
    printRows(batch, batch.columns.map(printerOf), delimiter, out),
  );
}

function printRows(
  { length, columns }: Batch,
  printers: readonly Printer[],
  delimiter: number,
  out: ByteBuffer,
): void {
  const last = columns.length - 1;
  for (let row = 0; row < length; row++) {
    for (let cell = 0; cell <= last; cell++) {
      if (!isNull(columns[cell], row)) printers[cell](row, out);
      out.byte(cell < last ? delimiter : LF);
    }
  }
}
