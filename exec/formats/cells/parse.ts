/** The slow way from a cell's text to its value, for all that the kernels decline. */
import {
  type DataType,
  isFloat,
  isInteger,
  isNumeric,
  isTemporal,
} from '../../../planner/types/data-type.js';
import type { Wide } from '../../columns/wide.js';
import { type Parser, parserFor } from '../../values/parse.js';
import { TimeZone } from '../../values/time/zone.js';
import { SECONDS_PER_DAY } from '../../values/time/calendar.js';
import { joinSeconds } from '../../values/time/iso.js';
import { booleanWord } from './booleans.js';
import { NOTHING, YES } from './evidence.js';
import { numberReadings, splitCurrency } from './spelled-numbers.js';
import { datePattern, timeReadings } from './spelled-times.js';
import type { Notation, Spelling } from './spelling.js';

/** Says why a cell could be read in two ways, to follow the cell in a message. */
export type Doubt = Readonly<{ doubt: string }>;
export type CellParser = (text: string) => Wide | Doubt | null;

const WHICH_MARK = "Set the option decimal to '.' or ','.";
const WHICH_ORDER: Doubt = {
  doubt:
    "may have its day or its month first. Set the option dateFormat to 'd/M/yyyy' or 'M/d/yyyy'.",
};
/** Three zeros could be a thousand. */
const NO_FRACTION = /\.00?$/;

export function cellParser(type: DataType, spelling: Spelling, notation: Notation): CellParser {
  const zone = TimeZone.named(spelling.timeZone);
  const parse = parserFor(type, zone, false);
  if (isNumeric(type)) return numberParser(type, parse, notation);
  if (isTemporal(type)) {
    const spelled = timeParser(parse, notation);
    if (spelling.dateFormat === undefined) return spelled;
    const byPattern = patternParser(type, spelling.dateFormat, zone);
    return (text) => byPattern(text) ?? spelled(text);
  }
  if (type.kind !== 'boolean') return parse;
  return (text) => {
    const word = booleanWord(text);
    return word === NOTHING ? parse(text) : Number(word === YES);
  };
}

function numberParser(type: DataType, parse: Parser, { decimal, currency }: Notation): CellParser {
  const read = (digits: string | undefined): Wide | null => {
    if (digits === undefined) return null;
    const value = parse(isInteger(type) ? digits.replace(NO_FRACTION, '') : digits);
    return value !== null && fits(type, value, digits) ? value : null;
  };
  return (given) => {
    const amount = splitCurrency(given);
    const text = amount.currency === currency ? amount.number : given;
    const { point, comma } = numberReadings(text);
    if (point === comma) return read(point ?? text);
    if (decimal === '.' || decimal === ',') return read(decimal === '.' ? point : comma);
    if (decimal === undefined && (comma === undefined || !text.includes(','))) return read(point);
    const [withPoint, withComma] = [read(point), read(comma)];
    // Where no comma was expected, earlier points may have been taken wrongly.
    if (withComma === null || (withPoint === null && decimal)) return withPoint ?? withComma;
    if (withPoint === null)
      return { doubt: `has a decimal comma, unlike the first rows. ${WHICH_MARK}` };
    return { doubt: `may be ${point} or ${comma}. ${WHICH_MARK}` };
  };
}

/** Digits that give an infinity have overflowed. */
function fits(type: DataType, value: Wide, digits: string): boolean {
  if (!isFloat(type)) return true;
  const stored = type.kind === 'float32' ? Math.fround(Number(value)) : value;
  return Number.isFinite(stored) || (!type.finite && !/\d/.test(digits));
}

function timeParser(parse: Parser, { dateOrder }: Notation): CellParser {
  return (text) => {
    const iso = parse(text);
    if (iso !== null) return iso;
    const readings = timeReadings(text);
    const { dayFirst, monthFirst, isDotted } = readings;
    if (dateOrder === 'dayFirst' || dateOrder === 'monthFirst')
      return parse(readings[dateOrder] ?? '');
    const isAmbiguous = dayFirst && monthFirst && dayFirst !== monthFirst;
    return isAmbiguous && (dateOrder || !isDotted)
      ? WHICH_ORDER
      : parse(dayFirst ?? monthFirst ?? '');
  };
}

function patternParser(type: DataType, pattern: string, zone: TimeZone): Parser {
  const isTimestamp = type.kind === 'timestamp';
  const { parse } = datePattern(pattern, isTimestamp ? zone : TimeZone.named('UTC'));
  return (text) => {
    const instant = parse(text);
    if (instant === null) return null;
    const { seconds, nanos } = instant;
    if (isTimestamp) {
      return joinSeconds(seconds, type.unit === 'ns' ? nanos : Math.floor(nanos / 1000), type.unit);
    }
    const days = seconds / SECONDS_PER_DAY;
    return days === (days | 0) && nanos === 0 ? days : null;
  };
}
