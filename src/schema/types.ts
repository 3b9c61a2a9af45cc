import { isDate, isUint8Array } from 'node:util/types';
import { z } from 'zod';
import { parseDecimal } from '../../exec/values/decimal.js';
import { MS_PER_DAY } from '../../exec/values/time/iso.js';
import { BINARY, type DataType, DATE, FLOAT64, typeName } from '../../planner/types/data-type.js';
import { checkedDecimal } from '../../planner/types/parse-type.js';

type NumberDigits = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13 | 14 | 15;
/** A decimal is a number in rows for up to 15 digits of precision, and else a string. */
export type DecimalValue<P extends number> = number extends P
  ? number | string
  : P extends NumberDigits
    ? number
    : string;

/** Keyed by the test, which survives `refine` and the other methods that copy a schema. */
const columnTypes = new WeakMap<object, DataType>();

function declare<T>(type: DataType, test: (value: unknown) => boolean): z.ZodType<T, T> {
  columnTypes.set(test, type);
  return z.custom<T>(test, `Expected a value of type ${typeName(type)}`);
}

/** @internal */
export function declaredType(test: object): DataType | undefined {
  return columnTypes.get(test);
}

/** Column types that zod has no word for. Use them in a schema like any other. */
export const types = {
  /** A double that may be NaN or infinite, which `z.number()` refuses. */
  double: (): z.ZodType<number, number> => declare(FLOAT64, (value) => typeof value === 'number'),

  /** A day: a `Date` at midnight UTC. */
  date: (): z.ZodType<Date, Date> =>
    declare(DATE, (value) => isDate(value) && value.getTime() % MS_PER_DAY === 0),

  /** An exact number of `precision` digits, `scale` of them after the point. */
  decimal<P extends number>(
    precision: P,
    scale: number = 0,
  ): z.ZodType<DecimalValue<P>, DecimalValue<P>> {
    const type = checkedDecimal(precision, scale);
    return declare(type, (value) => parseDecimal(String(value), type, false) !== null);
  },

  /** Bytes, as a `Uint8Array`. */
  binary: (): z.ZodType<Uint8Array, Uint8Array> => declare(BINARY, (value) => isUint8Array(value)),
};
