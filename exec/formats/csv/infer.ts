/**
 * Infers column types from every cell. A column's evidence is the set of kinds of cell seen in it,
 * as bits, so the evidence of several parts merges by `|` in any order.
 */
import * as types from '../../../planner/types/data-type.js';
import { parserFor } from '../../values/parse.js';
import { TimeZone } from '../../values/time-zone.js';
import { parseDate, parseTimestamp, SECONDS_PER_DAY } from '../../values/time.js';
import type { ReadContext } from '../format.js';
import { plainBoolean } from './booleans.js';
import { NullMarkers } from './nulls.js';
import { anyInt64, SAFE_DIGITS, shortInt64 } from './numbers.js';
import { type Part, readRuns, type Run } from './records.js';
import { digitsEnd } from './search.js';
import { DOT, MINUS, trimmedEnd, trimmedStart, ZERO } from './syntax.js';
import { isoDate, TimestampScanner } from './times.js';
import { isQuoted } from './tokenizer.js';

export type Evidence = number;

const NOTHING = 0;
const TEXT = 1 << 0;
const BOOLEAN = 1 << 1;
const INTEGER = 1 << 2;
const PAST_53_BITS = 1 << 3;
const PAST_64_BITS = 1 << 4;
/** An integer that would print with other digits after a trip through a double. */
const ROUNDS = 1 << 5;
const FRACTION = 1 << 6;
const DATE = 1 << 7;
const TIMESTAMP = 1 << 8;
const NANOSECONDS = 1 << 9;
/** A time too far from 1970 to count in nanoseconds. */
const DISTANT = 1 << 10;
/** Text such as 1.234,5. */
const DECIMAL_COMMA = 1 << 11;

const NUMBERS = INTEGER | PAST_53_BITS | PAST_64_BITS | ROUNDS | FRACTION;
const TIMES = DATE | TIMESTAMP | NANOSECONDS | DISTANT;

export function typeFor(seen: Evidence, int64?: 'number' | 'bigint'): types.DataType {
  if (seen === NOTHING || isText(seen)) return types.STRING;
  if (seen === BOOLEAN) return types.BOOLEAN;
  if (seen & NANOSECONDS) return types.TIMESTAMP_NS;
  if (seen & TIMES) return seen & TIMESTAMP ? types.TIMESTAMP : types.DATE;
  if (seen & (FRACTION | PAST_64_BITS)) return types.FLOAT64;
  return { kind: 'int64', js: int64 ?? (seen & PAST_53_BITS ? 'bigint' : 'number') };
}

export function hasDecimalComma(seen: Evidence): boolean {
  return (seen & DECIMAL_COMMA) !== 0;
}

export function hasDecimalPoint(seen: Evidence): boolean {
  return (seen & FRACTION) !== 0 && !isText(seen);
}

/** Whether only a string can hold all these cells without loss. No later cell can change that. */
function isText(seen: Evidence): boolean {
  if ((seen & ~NUMBERS) === 0) return !!(seen & ROUNDS) && !!(seen & (FRACTION | PAST_64_BITS));
  if ((seen & ~TIMES) === 0) return !!(seen & NANOSECONDS) && !!(seen & DISTANT);
  return seen !== BOOLEAN;
}

export type SurveyItem = Readonly<{ part: Part; nullValues?: readonly string[] }>;

/** The evidence for each cell of the part's records. */
export function surveyPart({ part, nullValues }: SurveyItem, context: ReadContext): Evidence[] {
  const classifier = new Classifier(new NullMarkers(nullValues));
  const seen = part.layout.names.map(() => NOTHING);
  for (const run of readRuns(part, context.settings, context.arena())) {
    for (let cell = 0; cell < seen.length; cell++) {
      if (!isText(seen[cell])) seen[cell] = classifier.column(run, cell, seen[cell]);
    }
    if (seen.every(isText)) break;
  }
  return seen;
}

const UTC = TimeZone.named('UTC');
const parseFloatText = parserFor(types.FLOAT64, UTC, false);
/** 64 bits of nanoseconds, less two days for whatever the zone adds. */
const NANOSECOND_RANGE_DAYS = 106_749;

class Classifier {
  private readonly timestamps: TimestampScanner = new TimestampScanner(UTC);
  /** Where kernels put values of which only the kind matters. */
  private readonly scratch: Int32Array = new Int32Array(2);

  constructor(private readonly nulls: NullMarkers) {}

  column(run: Run, cell: number, seen: Evidence): Evidence {
    const { bounds, stride, rows } = run;
    const { bytes, words } = run.text;
    const { nulls } = this;
    for (let slot = cell * 2; slot < rows * stride; slot += stride) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      if (nulls.explicit && nulls.match(bytes, start, end)) continue;
      const kind = plainNumber(bytes, words, start, end) || this.otherCell(run, start, end, seen);
      seen |= kind;
      if (kind & TEXT) break;
    }
    return seen;
  }

  private otherCell({ text }: Run, from: number, to: number, seen: Evidence): Evidence {
    const { bytes, words } = text;
    const { scratch, timestamps } = this;
    const start = trimmedStart(bytes, from, to);
    const end = trimmedEnd(bytes, start, to);
    if (start === end) return NOTHING;
    if (isoDate(bytes, start, end, scratch, 0)) return DATE | reach(scratch[0]);
    if (timestamps.scan(bytes, start, end)) {
      return timestampKind(timestamps.seconds, timestamps.fractionDigits);
    }
    if (plainBoolean(bytes, start, end, scratch, 0)) return BOOLEAN;
    if (!isQuoted(bytes, from) && this.nulls.match(bytes, start, end)) return NOTHING;
    return (
      plainNumber(bytes, words, start, end) ||
      this.longInteger(bytes, start, end, seen) ||
      rareKind(text.decode(start, end))
    );
  }

  /** Spares a column of long ids the making of a string for each. */
  private longInteger(bytes: Uint8Array, start: number, end: number, seen: Evidence): Evidence {
    if (bytes[bytes[start] === MINUS ? start + 1 : start] === ZERO) return NOTHING;
    if (shortInt64(bytes, start, end, this.scratch, 0)) return INTEGER;
    const nothingNew = seen & ROUNDS && anyInt64(bytes, start, end, this.scratch, 0);
    return nothingNew ? PAST_53_BITS : NOTHING;
  }
}

/** Short integers and decimal fractions, which are most cells. Anything else gives nothing. */
function plainNumber(bytes: Uint8Array, words: DataView, start: number, end: number): Evidence {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = digitsEnd(words, first, end);
  const digits = point - first;
  if (digits === 0 || digits > SAFE_DIGITS) return NOTHING;
  if (digits > 1 && bytes[first] === ZERO) return NOTHING;
  if (point === end) return INTEGER;
  return bytes[point] === DOT && digitsEnd(words, point + 1, end) === end ? FRACTION : NOTHING;
}

/** Postal codes and phone numbers look like numbers, but would lose their first character. */
const CODE = /^[+-]?0\d|^\+\d{8,}$/;
const WITH_COMMA = /^-?\d+(\.\d{3})*,\d+$/;

function rareKind(text: string): Evidence {
  if (WITH_COMMA.test(text)) return TEXT | DECIMAL_COMMA;
  const number = parseFloatText(text);
  if (number === null) return rareTimeKind(text);
  if (CODE.test(text)) return TEXT;
  if (/^[+-]?\d+$/.test(text)) return integerKind(text, Number(number));
  const overflows = !Number.isFinite(number) && /\d/.test(text);
  return overflows ? TEXT : FRACTION;
}

function integerKind(text: string, nearest: number): Evidence {
  if (Number.isSafeInteger(nearest)) return INTEGER;
  if (!Number.isFinite(nearest)) return TEXT;
  const exact = BigInt(text);
  const size = BigInt.asIntN(64, exact) === exact ? PAST_53_BITS : PAST_64_BITS;
  return String(nearest) === text ? size : size | ROUNDS;
}

function rareTimeKind(text: string): Evidence {
  const microseconds = parseTimestamp(text, 'us', UTC);
  if (microseconds === null) return TEXT;
  const days = parseDate(text);
  if (days !== null) return DATE | reach(days);
  return timestampKind(Number(microseconds) / 1e6, /\.(\d+)/.exec(text)?.[1].length ?? 0);
}

function timestampKind(seconds: number, fractionDigits: number): Evidence {
  return (
    TIMESTAMP | reach(seconds / SECONDS_PER_DAY) | (fractionDigits > 6 ? NANOSECONDS : NOTHING)
  );
}

function reach(days: number): Evidence {
  return Math.abs(days) > NANOSECOND_RANGE_DAYS ? DISTANT : NOTHING;
}
