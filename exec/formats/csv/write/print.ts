/** Values to the text of cells. Integers and clocks go straight to bytes. */
import { ByteBuffer } from '../../../columns/byte-buffer.js';
import type { Column } from '../../../columns/column.js';
import { readWide, type Wide } from '../../../columns/wide.js';
import { textReader, type TextStyle } from '../../../values/text.js';
import { TimeZone } from '../../../values/time/zone.js';
import { SECONDS_PER_DAY } from '../../../values/time/calendar.js';
import { formatDate, splitSeconds, type TimeUnit } from '../../../values/time/iso.js';
import type { Quoter } from './quoting.js';
import { COLON, DOT, MINUS, ZERO } from '../syntax.js';

/** Appends the value of a row that is not null. */
export type Printer = (row: number, out: ByteBuffer) => void;

/** No type that takes this path has a use for the style. */
const PLAIN: TextStyle = { zone: TimeZone.named('UTC'), nullText: '', binary: () => '' };

export function printerFor(column: Column, quoter: Quoter): Printer {
  const { type, values, offsets } = column;
  if (type.kind !== 'string') return plainPrinter(column);
  return (row, out) => quoter.write(values as Uint8Array, offsets[row], offsets[row + 1], out);
}

/** For numbers, booleans, dates and timestamps, whose text is ASCII and needs no escapes. */
export function plainPrinter(column: Column): Printer {
  const { type, values } = column;
  const words = values as Int32Array;
  switch (type.kind) {
    case 'null':
      return () => {};
    case 'int8':
    case 'int16':
    case 'int32':
    case 'float64':
      return (row, out) => printNumber(values[row], out);
    case 'int64':
      return (row, out) => printNumber(readWide(words, row, 2), out);
    case 'date': {
      const printDate = datePrinter();
      return (row, out) => printDate(words[row], out);
    }
    case 'timestamp':
      return timestampPrinter(words, type.unit);
    default: {
      const read = textReader(column, PLAIN);
      return (row, out) => out.text(read(row));
    }
  }
}

/** For a delimiter such as a colon, which the text of a number or a time may hold. */
export function quoting(print: Printer, quoter: Quoter): Printer {
  const cell = new ByteBuffer();
  return (row, out) => {
    cell.length = 0;
    print(row, cell);
    quoter.write(cell.bytes, 0, cell.length, out);
  };
}

function printNumber(value: Wide, out: ByteBuffer): void {
  if (typeof value === 'bigint' || !Number.isSafeInteger(value)) {
    out.text(String(value));
    return;
  }
  if (value < 0) out.byte(MINUS);
  const size = Math.abs(value);
  const billions = Math.floor(size / 1e9);
  if (billions > 0) printDigits(billions, digitCount(billions), out);
  printDigits(size - billions * 1e9, billions > 0 ? 9 : digitCount(size), out);
}

function digitCount(value: number): number {
  let count = 1;
  for (let limit = 10; value >= limit; limit *= 10) count++;
  return count;
}

/** A value below a billion, with zeros in front to fill `count` places. */
function printDigits(value: number, count: number, out: ByteBuffer): void {
  out.reserve(count);
  const { bytes, length } = out;
  for (let at = length + count - 1, rest = value | 0; at >= length; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - tens * 10;
    rest = tens;
  }
  out.length += count;
}

/** Remembers the last day, as neighbouring rows tend to share it. */
function datePrinter(): (days: number, out: ByteBuffer) => void {
  let lastDays = NaN;
  let text = '';
  return (days, out) => {
    if (days !== lastDays) text = formatDate(days);
    lastDays = days;
    out.text(text);
  };
}

/** Always in UTC, so that a file means the same whatever zone wrote it or reads it. */
function timestampPrinter(words: Int32Array, unit: TimeUnit): Printer {
  const printDate = datePrinter();
  return (row, out) => {
    const [seconds, ticks] = splitSeconds(readWide(words, row, 2), unit);
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    printDate(days, out);
    out.text('T');
    printClock(seconds - days * SECONDS_PER_DAY, out);
    printFraction(unit === 'ns' ? ticks : ticks * 1000, out);
    out.text('Z');
  };
}

function printClock(seconds: number, out: ByteBuffer): void {
  printDigits(Math.floor(seconds / 3600), 2, out);
  out.byte(COLON);
  printDigits(Math.floor(seconds / 60) % 60, 2, out);
  out.byte(COLON);
  printDigits(seconds % 60, 2, out);
}

/** In as many groups of three digits as it needs. */
function printFraction(nanoseconds: number, out: ByteBuffer): void {
  if (nanoseconds === 0) return;
  out.byte(DOT);
  if (nanoseconds % 1e6 === 0) printDigits(nanoseconds / 1e6, 3, out);
  else if (nanoseconds % 1e3 === 0) printDigits(nanoseconds / 1e3, 6, out);
  else printDigits(nanoseconds, 9, out);
}
