/** Writes a line of UTF-8 for each row. The text depends on the JS value, and never on its column. */
import { DataError } from '../../../planner/errors.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Batch } from '../../columns/column.js';
import { describeValue } from '../../values/describe.js';
import { type RowReader, rowReader } from '../../values/reader.js';
import { streamCompressor } from '../codecs/compress.js';
import type { WrittenCodec } from '../codecs/names.js';
import { LF } from '../csv/syntax.js';
import type { FormatEncoder, FormatWriter, Fragment, WriteRequest } from '../format.js';
import { copyLines } from './lines.js';
import { printValue, unprintable } from './print.js';

export interface TextOptions {
  readonly codec?: WrittenCodec;
  /** Whether rows must be pairs, which are written as key, tab, value. */
  readonly asPairs: boolean;
}

const TAB = 0x09;

export const writer: FormatWriter<TextOptions> = {
  demand: () => 'values',
  check: () => {},
  encoder: (request) => new LineEncoder(request),
  header: ({ options }) => streamCompressor(options.codec).header,
  footer: ({ options }, fragments) =>
    streamCompressor(options.codec).footer(fragments.map(({ meta }) => meta)),
};

class LineEncoder implements FormatEncoder<unknown> {
  private readonly out: ByteBuffer = new ByteBuffer();
  private readonly reader: RowReader;

  constructor(private readonly request: WriteRequest<TextOptions>) {
    this.reader = rowReader(request);
  }

  add(batch: Batch): Fragment<unknown> | undefined {
    const { form, options, settings } = this.request;
    const [first] = batch.columns;
    const areLines = form === 'scalar' && first.type.kind === 'string' && first.validity === null;
    if (areLines && !options.asPairs) copyLines(first, this.out);
    else this.printRows(batch);
    return this.out.length >= settings.batchBytes ? this.flush() : undefined;
  }

  flush(): Fragment<unknown> | undefined {
    if (this.out.length === 0) return undefined;
    return streamCompressor(this.request.options.codec).fragment(this.out.drain());
  }

  private printRows({ length, columns }: Batch): void {
    const reader = this.reader.bind(columns);
    for (let row = 0; row < length; row++) {
      const element = reader.read(row);
      if (this.request.options.asPairs) this.printPair(element);
      else this.print(element, LF);
    }
  }

  private printPair(pair: unknown): void {
    if (!Array.isArray(pair) || pair.length !== 2) {
      const problem = `${describeValue(pair)} is not a pair. saveAsTextFile writes other elements.`;
      throw new DataError('NOT_WRITABLE', problem, { value: pair });
    }
    this.print(pair[0], TAB);
    this.print(pair[1], LF);
  }

  private print(value: unknown, end: number): void {
    if (!this.out.text(printValue(value)))
      throw unprintable(value, 'it holds half of a surrogate pair');
    this.out.byte(end);
  }
}
