/** Tells what kind of value a cell holds. The usual kinds are told from bytes, with no string made. */
import { FLOAT64 } from '../../../planner/types/data-type.js';
import { parserFor } from '../../values/parse.js';
import { TimeZone } from '../../values/time/zone.js';
import { SECONDS_PER_DAY } from '../../values/time/calendar.js';
import { parseDate, parseTimestamp } from '../../values/time/iso.js';
import { digitsEnd } from '../csv/search.js';
import { COMMA, DOT, MINUS, trimmedEnd, trimmedStart, ZERO } from '../csv/syntax.js';
import { booleanWord, plainBoolean } from './booleans.js';
import { type Cells, isQuoted, RowsLeft } from './cells.js';
import * as Seen from './evidence.js';
import type { Evidence } from './evidence.js';
import { NullMarkers } from './nulls.js';
import { anyInt64, SAFE_DIGITS, shortInt64 } from './numbers.js';
import { numberReadings, splitCurrency } from './spelled-numbers.js';
import { type DatePattern, datePattern, timeReadings } from './spelled-times.js';
import type { Spelling } from './spelling.js';
import { isoDate, TimestampScanner } from './times.js';

// Constants of this module fold into the loops, which imported ones do not.
const { NOTHING, TEXT, INTEGER, FRACTION, DATE, TIMESTAMP } = Seen;
const { POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS } = Seen;
const POINT_FRACTION = FRACTION | Seen.POINT;
const COMMA_FRACTION = FRACTION | Seen.COMMA;

const UTC = TimeZone.named('UTC');
const parseFloatText = parserFor(FLOAT64, UTC, false);
/** 64 bits of nanoseconds, less two days for whatever the zone adds. */
const NANOSECOND_RANGE_DAYS = 106_749;

/** What a cell is taken from. */
export type CellText = Pick<Cells, 'text' | 'decode' | 'quotesAllText'>;

export class Classifier {
  private readonly nulls: NullMarkers;
  private readonly pattern: DatePattern | undefined;
  /** Whether no option can change what a plain number is. */
  private readonly isUsual: boolean;
  private readonly timestamps: TimestampScanner = new TimestampScanner(UTC);
  /** Where kernels put values of which only the kind matters. */
  private readonly scratch: Int32Array = new Int32Array(2);

  constructor({ nullValues, dateFormat }: Spelling) {
    this.nulls = new NullMarkers(nullValues);
    this.pattern = dateFormat === undefined ? undefined : datePattern(dateFormat, UTC);
    this.isUsual = !this.nulls.explicit && this.pattern === undefined;
  }

  /** Adds to `seen`, and stops at a cell of one of the kinds in `until`. */
  column(cells: Cells, cell: number, seen: Evidence, until: Evidence): Evidence {
    const { bounds, stride, rows } = cells;
    const { bytes, words } = cells.text;
    const { isUsual } = this;
    const plain = isUsual ? cells.plainNumbers?.(cell, 'kinds') : undefined;
    const left = new RowsLeft(plain);
    seen |= plain?.seen ?? NOTHING;
    for (let row = left.next(); row < rows; row = left.next()) {
      const slot = row * stride + cell * 2;
      const start = bounds[slot];
      const end = bounds[slot + 1];
      const kind = isUsual
        ? plainNumber(bytes, words, start, end) || this.otherCell(cells, start, end, seen)
        : this.cell(cells, start, end, seen);
      seen |= kind;
      if (kind & until) break;
    }
    return seen;
  }

  cell(cells: CellText, start: number, end: number, seen: Evidence): Evidence {
    const { bytes, words } = cells.text;
    const { nulls, pattern } = this;
    if (nulls.explicit && nulls.match(bytes, start, end)) return NOTHING;
    return (
      (pattern && patternKind(pattern, cells.decode(start, end, isQuoted(bytes, start)).trim())) ||
      plainNumber(bytes, words, start, end) ||
      this.otherCell(cells, start, end, seen)
    );
  }

  private otherCell(cells: CellText, from: number, to: number, seen: Evidence): Evidence {
    const { bytes, words } = cells.text;
    const { scratch, timestamps } = this;
    const start = trimmedStart(bytes, from, to);
    const end = trimmedEnd(bytes, start, to);
    if (start === end) return NOTHING;
    if (isoDate(bytes, start, end, scratch, 0)) return DATE | reach(scratch[0]);
    if (timestamps.scan(bytes, start, end)) {
      return timestampKind(timestamps.seconds, timestamps.fractionDigits);
    }
    if (plainBoolean(bytes, start, end, scratch, 0)) return Seen.BOOLEAN;
    const quoted = isQuoted(bytes, from);
    // Where they are optional, quotes are how a writer keeps the text NA from being a null.
    if ((!quoted || cells.quotesAllText) && this.nulls.match(bytes, start, end)) return NOTHING;
    return (
      plainNumber(bytes, words, start, end) ||
      this.longInteger(bytes, start, end, seen) ||
      kindOfText(cells.decode(start, end, quoted))
    );
  }

  /** Spares a column of long ids the making of a string for each. */
  private longInteger(bytes: Uint8Array, start: number, end: number, seen: Evidence): Evidence {
    if (bytes[bytes[start] === MINUS ? start + 1 : start] === ZERO) return NOTHING;
    if (shortInt64(bytes, start, end, this.scratch, 0)) return INTEGER;
    const nothingNew = seen & Seen.ROUNDS && anyInt64(bytes, start, end, this.scratch, 0);
    return nothingNew ? Seen.PAST_53_BITS : NOTHING;
  }
}

/** Short integers and decimal fractions, which are most cells. Anything else gives nothing. */
function plainNumber(bytes: Uint8Array, words: DataView, start: number, end: number): Evidence {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = digitsEnd(words, first, end);
  const digits = point - first;
  if (digits <= 0 || digits > SAFE_DIGITS) return NOTHING;
  const startsWithZero = bytes[first] === ZERO;
  if (digits > 1 && startsWithZero) return NOTHING;
  if (point === end) return INTEGER;
  const mark = bytes[point];
  if ((mark !== DOT && mark !== COMMA) || digitsEnd(words, point + 1, end) !== end) return NOTHING;
  const mayBeThousands = end - point === 4 && digits <= 3 && !startsWithZero;
  if (mark === DOT) return mayBeThousands ? POINT_OR_THOUSANDS : POINT_FRACTION;
  return mayBeThousands ? COMMA_OR_THOUSANDS : point + 1 < end ? COMMA_FRACTION : NOTHING;
}

/** For a cell that is not empty, and is neither a null nor `true` or `false`. */
export function kindOfText(text: string): Evidence {
  return amountKind(text) || timeKind(text) || booleanWord(text) || TEXT;
}

function amountKind(text: string): Evidence {
  const { number, currency } = splitCurrency(text);
  const kind = numberKind(number);
  if (currency === undefined || kind === NOTHING) return kind;
  return /\d/.test(number)
    ? (kind === Seen.DOUBTFUL ? INTEGER : kind) | Seen.currencyKind(currency)
    : TEXT;
}

function numberKind(text: string): Evidence {
  const { point, comma } = numberReadings(text);
  if (point === undefined && comma === undefined) {
    const kind = plainKind(text);
    return kind === FRACTION && text.includes('.') ? POINT_FRACTION : kind;
  }
  const kind = plainKind(point ?? comma!);
  if (point === comma) return kind === INTEGER && /[ (]|-$/.test(text) ? Seen.DOUBTFUL : kind;
  if (comma === undefined) return kind | Seen.POINT;
  if (point !== undefined) return text.includes(',') ? COMMA_OR_THOUSANDS : POINT_OR_THOUSANDS;
  if (text.includes(',')) return kind | Seen.COMMA;
  return kind === INTEGER ? Seen.DOTTED : TEXT;
}

/** Postal codes and phone numbers look like numbers, but would lose their first character. */
const CODE = /^[+-]?0\d|^\+\d{8,}$/;

function plainKind(text: string): Evidence {
  const number = parseFloatText(text);
  if (number === null) return NOTHING;
  if (CODE.test(text)) return TEXT;
  if (/^[+-]?\d+$/.test(text)) return integerKind(text, Number(number));
  const overflows = !Number.isFinite(number) && /\d/.test(text);
  return overflows ? TEXT : FRACTION;
}

function integerKind(text: string, nearest: number): Evidence {
  if (Number.isSafeInteger(nearest)) return INTEGER;
  if (!Number.isFinite(nearest)) return TEXT;
  const exact = BigInt(text);
  const size = BigInt.asIntN(64, exact) === exact ? Seen.PAST_53_BITS : Seen.PAST_64_BITS;
  return String(nearest) === text ? size : size | Seen.ROUNDS;
}

function timeKind(text: string): Evidence {
  const iso = isoKind(text);
  if (iso !== NOTHING) return iso;
  const { dayFirst, monthFirst, isDotted } = timeReadings(text);
  const kind = isoKind(dayFirst ?? monthFirst ?? '');
  if (kind === NOTHING || dayFirst === monthFirst) return kind;
  if (dayFirst === undefined) return kind | Seen.MONTH_FIRST;
  // No country writes the month first between dots.
  return kind | (monthFirst === undefined || isDotted ? Seen.DAY_FIRST : Seen.EITHER_FIRST);
}

function isoKind(text: string): Evidence {
  const microseconds = parseTimestamp(text, 'us', UTC);
  if (microseconds === null) return NOTHING;
  const days = parseDate(text);
  if (days !== null) return DATE | reach(days);
  return timestampKind(Number(microseconds) / 1e6, /\.(\d+)/.exec(text)?.[1].length ?? 0);
}

function patternKind({ parse, hasClock }: DatePattern, text: string): Evidence {
  const instant = parse(text);
  if (instant === null) return NOTHING;
  if (hasClock) return timestampKind(instant.seconds, instant.nanos % 1000 === 0 ? 0 : 9);
  if (/^[1-9]\d{0,14}$/.test(text)) return Seen.DIGIT_DATE;
  return DATE | reach(instant.seconds / SECONDS_PER_DAY);
}

function timestampKind(seconds: number, fractionDigits: number): Evidence {
  const unit = fractionDigits > 6 ? Seen.NANOSECONDS : NOTHING;
  return TIMESTAMP | reach(seconds / SECONDS_PER_DAY) | unit;
}

function reach(days: number): Evidence {
  return Math.abs(days) > NANOSECOND_RANGE_DAYS ? Seen.DISTANT : NOTHING;
}
