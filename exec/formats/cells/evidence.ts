/**
 * A column's evidence is the set of kinds of cell seen in it, as bits, so the evidence of several
 * parts merges by `|` in any order.
 */
import * as types from '../../../planner/types/data-type.js';

export type Evidence = number;

export const NOTHING = 0;
export const TEXT = 1 << 0;

export const BOOLEAN = 1 << 1;
/** Words such as `t` or `no`, which are booleans only beside their opposite: NO is Norway. */
export const YES = 1 << 2;
export const NO = 1 << 3;

export const INTEGER = 1 << 4;
export const PAST_53_BITS = 1 << 5;
export const PAST_64_BITS = 1 << 6;
/** An integer that would print with other digits after a trip through a double. */
export const ROUNDS = 1 << 7;
export const FRACTION = 1 << 8;
/** Proof of the decimal mark, as in 1.5 or 1,234,567. */
export const POINT = 1 << 9;
export const COMMA = 1 << 10;
/** 1.234 */
export const POINT_OR_THOUSANDS = 1 << 11;
/** 1,234 */
export const COMMA_OR_THOUSANDS = 1 << 12;
/** 1.234.567, which may be a version. */
export const DOTTED = 1 << 13;
/** 123 456 or (1), which are integers only among other numbers. */
export const DOUBTFUL = 1 << 14;
/** Each sign has a bit. Amounts in one currency are numbers, and in several are text. */
const CURRENCY_SIGNS = '$€£¥';
const FIRST_CURRENCY = 15;
const CURRENCIES = 0b1111 << FIRST_CURRENCY;

export const DATE = 1 << 19;
export const TIMESTAMP = 1 << 20;
export const NANOSECONDS = 1 << 21;
/** A time too far from 1970 to count in nanoseconds. */
export const DISTANT = 1 << 22;
/** Proof of the order, as in 31/01/2024. */
export const DAY_FIRST = 1 << 23;
export const MONTH_FIRST = 1 << 24;
/** 03/04/2024 */
export const EITHER_FIRST = 1 << 25;

/** Digits that fit the option `dateFormat`. Among other numbers they are an integer. */
export const DIGIT_DATE = 1 << 26;

const BOOLEANS = BOOLEAN | YES | NO;
export const NUMBERS = DATE - INTEGER;
export const TIMES = DIGIT_DATE - DATE;

/** The notation has been settled, so that no cell is left that could be integer or fraction. */
export function typeFor(given: Evidence, int64?: 'number' | 'bigint'): types.DataType {
  const seen =
    given & DIGIT_DATE ? (given & ~DIGIT_DATE) | (given & NUMBERS ? INTEGER : DATE) : given;
  if (isText(seen) || [NOTHING, YES, NO, DOUBTFUL].includes(seen)) return types.STRING;
  if (seen & BOOLEANS) return types.BOOLEAN;
  if (seen & NANOSECONDS) return types.TIMESTAMP_NS;
  if (seen & TIMES) return seen & TIMESTAMP ? types.TIMESTAMP : types.DATE;
  if (seen & (FRACTION | PAST_64_BITS)) return types.FLOAT64;
  return { kind: 'int64', js: int64 ?? (seen & PAST_53_BITS ? 'bigint' : 'number') };
}

/** Whether only a string can hold all these cells without loss. No later cell can change that. */
export function isText(given: Evidence): boolean {
  const seen = given & ~DIGIT_DATE;
  if (seen & CURRENCIES && currencyIn(seen) === undefined) return true;
  if ((seen & ~NUMBERS) === 0) return !!(seen & ROUNDS) && !!(seen & (FRACTION | PAST_64_BITS));
  if ((seen & ~TIMES) === 0) return !!(seen & NANOSECONDS) && !!(seen & DISTANT);
  return (seen & ~BOOLEANS) !== 0;
}

export function currencyKind(sign: string): Evidence {
  return 1 << (FIRST_CURRENCY + CURRENCY_SIGNS.indexOf(sign));
}

/** The sign, if there is just one. */
export function currencyIn(seen: Evidence): string | undefined {
  const signs = seen & CURRENCIES;
  return signs === NOTHING
    ? undefined
    : [...CURRENCY_SIGNS].find((sign) => currencyKind(sign) === signs);
}
