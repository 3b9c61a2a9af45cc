import { ResourceError } from '../../../planner/errors.js';
import type { Call } from '../../../planner/expressions/expression.js';
import { formatExpression } from '../../../planner/expressions/format.js';
import type { DataType } from '../../../planner/types/data-type.js';
import { ByteBuffer } from '../../columns/byte-buffer.js';
import { type Column, makeColumn } from '../../columns/column.js';
import type { Span } from './span.js';

/** Just under V8's limit on strings, so that every result can also enter JS. */
const MAX_MEGABYTES = 500;
const MAX_BYTES = MAX_MEGABYTES * 1024 * 1024;

export function tooLarge(call: Call, cause?: unknown): ResourceError {
  const limit = `the limit is ${MAX_MEGABYTES} MB for one batch of rows`;
  const message = `${formatExpression(call, false)} is too large to compute: ${limit}.`;
  return new ResourceError('RESULT_TOO_LARGE', message, { cause });
}

/** Builds the strings or binaries of one call from pieces, and refuses to grow past a limit. */
export class SpanWriter {
  /** The number of values that have been closed. */
  count: number = 0;
  private readonly buffer: ByteBuffer = new ByteBuffer();
  private offsets: Int32Array = new Int32Array(64);

  constructor(private readonly call: Call) {}

  copy(span: Span, start: number = span.start, end: number = span.end): void {
    this.expect(end - start);
    this.buffer.append(span.bytes, start, end);
  }

  append(bytes: Uint8Array): void {
    this.expect(bytes.length);
    this.buffer.append(bytes);
  }

  text(text: string): void {
    this.expect(text.length);
    this.buffer.text(text);
  }

  repeat(span: Span, times: number): void {
    const total = span.size * times;
    if (total <= 0) return;
    const { buffer } = this;
    this.expect(total);
    buffer.reserve(total);
    const start = buffer.length;
    this.copy(span);
    for (let done = span.size; done < total; done *= 2) {
      buffer.bytes.copyWithin(start + done, start, start + Math.min(done, total - done));
    }
    buffer.length = start + total;
  }

  /** Ends the value of a row. Rows that were passed over are empty. */
  closeAs(row: number): void {
    this.expect(0);
    this.padTo(row);
    this.push(this.buffer.length);
  }

  padTo(count: number): void {
    while (this.count < count) this.push(this.offsets[this.count]);
  }

  /** Writes a whole element of a list. */
  element(text: string): void {
    this.text(text);
    this.closeAs(this.count);
  }

  /** Starts again, which ends the life of the last column. */
  reset(): void {
    this.count = 0;
    this.buffer.length = 0;
  }

  column(type: DataType, validity: Uint8Array | null): Column {
    const offsets = this.offsets.subarray(0, this.count + 1);
    return makeColumn(type, this.count, { validity, offsets, values: this.buffer.view() });
  }

  /** Throws unless there is room for this many more bytes. */
  private expect(bytes: number): void {
    const used = this.buffer.length + this.count * Int32Array.BYTES_PER_ELEMENT;
    if (used + bytes > MAX_BYTES) throw tooLarge(this.call);
  }

  private push(end: number): void {
    if (++this.count === this.offsets.length) {
      const larger = new Int32Array(this.count * 2);
      larger.set(this.offsets);
      this.offsets = larger;
    }
    this.offsets[this.count] = end;
  }
}
