/** Arrow's numbers and times. Each function returns nothing for a variant that we cannot hold. */
import type { Data, Date_, Decimal, Int, Timestamp } from 'apache-arrow';
import { DataError } from '../../../planner/errors.js';
import * as types from '../../../planner/types/data-type.js';
import type { Values } from '../../columns/column.js';
import { readWide, writeMultiplied, writeWide } from '../../columns/wide.js';
import { halfToFloat } from '../../values/half.js';
import { MS_PER_DAY } from '../../values/time.js';

export type Imported = Readonly<{ type: types.DataType; values: Values }> | undefined;

/** Arrow's units, by their numbers: seconds, milliseconds, microseconds and nanoseconds. */
const MICROS_PER_UNIT = [1e6, 1e3];
const [MICROSECONDS, DAYS] = [2, 0];

function wordsOf({ values, length }: Data, width: number): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, length * width);
}

function widened({ values, length }: Data, width: number): Int32Array {
  const words = new Int32Array(length * width);
  for (let row = 0; row < length; row++) writeWide(words, row, width, values[row]);
  return words;
}

/** An unsigned integer takes the next wider type. */
export function importInteger(data: Data, validity: Uint8Array | null): Imported {
  const { bitWidth, isSigned } = data.type as Int;
  const values = data.values.subarray(0, data.length);
  if (isSigned && bitWidth < 64) {
    return { type: { 8: types.INT8, 16: types.INT16, 32: types.INT32 }[bitWidth as 8], values };
  }
  if (bitWidth === 8) return { type: types.INT16, values: Int16Array.from(values) };
  if (bitWidth === 16) return { type: types.INT32, values: Int32Array.from(values) };
  if (bitWidth === 32) return { type: types.INT64, values: widened(data, 2) };
  if (!isSigned) return { type: types.decimal(20, 0), values: widened(data, 4) };

  const words = wordsOf(data, 2);
  for (let row = 0; row < data.length; row++) {
    const isUnsafe = validity?.[row] !== 0 && typeof readWide(words, row, 2) === 'bigint';
    if (isUnsafe) return { type: types.BIGINT, values: words };
  }
  return { type: types.INT64, values: words };
}

export function importFloat(data: Data): Imported {
  const values = data.values.subarray(0, data.length);
  if (values.BYTES_PER_ELEMENT === 8) return { type: types.FLOAT64, values };
  if (values.BYTES_PER_ELEMENT === 4) return { type: types.FLOAT32, values };
  return { type: types.FLOAT32, values: Float32Array.from(values, halfToFloat) };
}

export function importDecimal(data: Data): Imported {
  const { precision, scale, bitWidth } = data.type as Decimal;
  if (bitWidth !== 128 || scale < 0 || scale > precision) return undefined;
  return { type: types.decimal(precision, scale), values: wordsOf(data, 4) };
}

export function importDate(data: Data): Imported {
  if ((data.type as Date_).unit === DAYS) return { type: types.DATE, values: wordsOf(data, 1) };
  const milliseconds = wordsOf(data, 2);
  const values = Int32Array.from({ length: data.length }, (_, row) =>
    Math.floor(Number(readWide(milliseconds, row, 2)) / MS_PER_DAY),
  );
  return { type: types.DATE, values };
}

export function importTimestamp(data: Data, validity: Uint8Array | null, column: string): Imported {
  const unit: number = (data.type as Timestamp).unit;
  const words = wordsOf(data, 2);
  if (unit >= MICROSECONDS) {
    return { type: unit === MICROSECONDS ? types.TIMESTAMP : types.TIMESTAMP_NS, values: words };
  }
  const values = new Int32Array(words.length);
  for (let row = 0; row < data.length; row++) {
    const value = validity?.[row] === 0 ? 0 : readWide(words, row, 2);
    if (typeof value === 'number' && writeMultiplied(values, row, value, MICROS_PER_UNIT[unit]))
      continue;
    const problem = `The timestamp ${value} is too far from 1970 to count in microseconds.`;
    throw new DataError('VALUE_OUT_OF_RANGE', problem, { column, value });
  }
  return { type: types.TIMESTAMP, values };
}
