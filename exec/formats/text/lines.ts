/** Lines end at LF, CRLF or CR. */
import { constants } from 'node:buffer';
import { BINARY } from '../../../planner/types/data-type.js';
import type { ByteBuffer } from '../../columns/byte-buffer.js';
import type { Column } from '../../columns/column.js';
import { CR, isLineEnd, LF } from '../csv/syntax.js';
import { Fault } from '../fault.js';
import type { FormatSettings } from '../format.js';
import { RawBuilder } from '../raw-builder.js';

/** Leaves room for the chunk that ends the line. */
const MAX_LINE_BYTES = constants.MAX_STRING_LENGTH - 2 ** 20;

/** Yields borrowed columns of bytes. The last line needs no end. */
export function* splitLines(
  chunks: Iterable<Uint8Array>,
  { batchRows, batchBytes }: FormatSettings,
): Iterable<Column> {
  const lines = new RawBuilder(BINARY);
  let followsCr = false;
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++) {
      const completesCrLf = followsCr && chunk[at] === LF;
      followsCr = false;
      if (completesCrLf) continue;
      at = copyLine(chunk, at, lines.out);
      if (at === chunk.length) break;
      followsCr = chunk[at] === CR;
      lines.endValue();
      if (lines.length >= batchRows || lines.out.length >= batchBytes) yield lines.finish();
    }
    if (lines.pendingBytes > MAX_LINE_BYTES) {
      throw new Fault('VALUE_OUT_OF_RANGE', 'A line is longer than a JS string can be.');
    }
  }
  if (lines.pendingBytes > 0) lines.endValue();
  if (lines.length > 0) yield lines.finish();
}

/** Returns the position of the line's end, or of the chunk's. */
function copyLine(chunk: Uint8Array, start: number, out: ByteBuffer): number {
  let end = start;
  while (end < chunk.length && (chunk[end] > CR || !isLineEnd(chunk[end]))) end++;
  out.append(chunk, start, end);
  return end;
}

/** Where the first line that surely starts within some bytes does so, or -1. */
export function nextLineStart(bytes: Uint8Array): number {
  for (let at = 1; at < bytes.length; at++) {
    if (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at] !== LF)) return at;
  }
  return -1;
}

/** Appends each string of a column with no nulls, and a line feed after it. */
export function copyLines({ values, offsets, length }: Column, out: ByteBuffer): void {
  for (let row = 0; row < length; row++) {
    out.append(values as Uint8Array, offsets[row], offsets[row + 1]);
    out.byte(LF);
  }
}
