/** Text to the stored form of a value: what casts and text files share. */
import type { DataType } from '../../planner/types/data-type.js';
import { fitsInt64, narrowed, type Wide } from '../columns/wide.js';
import { parseDecimal } from './decimal.js';
import type { TimeZone } from './time/zone.js';
import { parseDate, parseTimestamp } from './time/iso.js';

/** Returns null for text that is not a value of the type. */
export type Parser = (text: string) => Wide | null;

const INTEGER = /^[+-]?\d+$/;
const FLOAT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
const TRUE = /^(true|t|yes|y|1)$/i;
const FALSE = /^(false|f|no|n|0)$/i;
const INTEGER_BITS: Record<string, number> = { int8: 8, int16: 16, int32: 32 };

export function fitsInteger(value: Wide, { kind }: DataType): boolean {
  if (kind === 'int64') return fitsInt64(value);
  const limit = 2 ** (INTEGER_BITS[kind] - 1);
  return value >= -limit && value < limit;
}

/** For types of fixed width. With `round`, a decimal may lose fraction digits, as in a cast. */
export function parserFor(type: DataType, zone: TimeZone, round: boolean): Parser {
  switch (type.kind) {
    case 'boolean':
      return (text) => (TRUE.test(text) ? 1 : FALSE.test(text) ? 0 : null);
    case 'int8':
    case 'int16':
    case 'int32':
    case 'int64':
      return (text) => {
        const value = INTEGER.test(text) ? narrowed(BigInt(text)) : null;
        return value !== null && fitsInteger(value, type) ? value : null;
      };
    case 'float32':
    case 'float64':
      return parseFloatText;
    case 'decimal':
      return (text) => parseDecimal(text, type, round);
    case 'date':
      return parseDate;
    case 'timestamp':
      return (text) => parseTimestamp(text, type.unit, zone);
    default:
      return () => null;
  }
}

function parseFloatText(text: string): number | null {
  if (FLOAT.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return text.toLowerCase() === 'nan' ? NaN : null;
}
