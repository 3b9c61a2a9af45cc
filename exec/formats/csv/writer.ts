/** Writes CSV: UTF-8 with line feeds, a null as an empty cell and an empty string as `""`. */
import { AnalysisError } from '../../../planner/errors.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Batch, Column } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import type { FormatEncoder, FormatWriter, Fragment, WriteRequest } from '../format.js';
import { type Printer, printerFor, quoting } from './print.js';
import { Quoter } from './quoting.js';
import { requireFlatFields } from './schema.js';
import { delimiterByte, LF, USUAL_DELIMITERS } from './syntax.js';

export type CsvWriteOptions = Readonly<{ delimiter?: string; header?: boolean }>;

type Request = WriteRequest<CsvWriteOptions>;

/** The characters of numbers, booleans and times. */
const IN_VALUES = /[\w+\-.:]/;

export const writer: FormatWriter<CsvWriteOptions, null> = {
  check,
  encoder: (request) => new CsvEncoder(request),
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
  if (request.options.header === false) return out.view();
  const delimiter = delimiterOf(request);
  // With the other delimiters in quotes, the header leaves a reader no doubt about this one.
  const quoter = new Quoter([delimiter, ...USUAL_DELIMITERS]);
  for (const [position, { name }] of request.fields.entries()) {
    const bytes = new TextEncoder().encode(name);
    quoter.write(bytes, 0, bytes.length, out);
    out.byte(position < request.fields.length - 1 ? delimiter : LF);
  }
  return out.view();
}

class CsvEncoder implements FormatEncoder<null> {
  private readonly out: ByteBuffer = new ByteBuffer();
  private readonly delimiter: number;
  private readonly quoter: Quoter;
  private readonly fragmentBytes: number;

  constructor(request: Request) {
    this.delimiter = delimiterOf(request);
    this.fragmentBytes = request.settings.batchBytes;
    // Where no header shows the delimiter, the rows must not suggest another.
    const shown = request.options.header !== false && request.fields.length > 1;
    this.quoter = new Quoter([this.delimiter, ...(shown ? [] : USUAL_DELIMITERS)]);
  }

  add({ length, columns }: Batch): Fragment<null> | undefined {
    const { out, delimiter } = this;
    const printers = columns.map((column) => this.printer(column));
    const last = columns.length - 1;
    for (let row = 0; row < length; row++) {
      for (let cell = 0; cell <= last; cell++) {
        if (!isNull(columns[cell], row)) printers[cell](row, out);
        out.byte(cell < last ? delimiter : LF);
      }
    }
    return out.length >= this.fragmentBytes ? this.flush() : undefined;
  }

  flush(): Fragment<null> | undefined {
    if (this.out.length === 0) return undefined;
    const bytes = this.out.view();
    this.out.length = 0;
    return { bytes, meta: null };
  }

  private printer(column: Column): Printer {
    const print = printerFor(column, this.quoter);
    const clashes = IN_VALUES.test(String.fromCharCode(this.delimiter));
    return clashes && column.type.kind !== 'string' ? quoting(print, this.quoter) : print;
  }
}
