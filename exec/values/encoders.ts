/** How a JS value is stored in each type of fixed width. Nothing is coerced or rounded to fit. */
import { isDate } from 'node:util/types';
import { type DataType, typeName } from '../../planner/types/data-type.js';
import type { Values } from '../columns/column.js';
import { fitsInt64, writeMultiplied, writeWide } from '../columns/wide.js';
import { parseDecimal } from './decimal.js';
import { MS_PER_DAY, TICKS_PER_MS } from './time/iso.js';

/** Returns false when the type cannot hold the value. */
export type Encoder = (values: Values, row: number, value: unknown) => boolean;

export function encoderFor(type: DataType): Encoder {
  switch (type.kind) {
    case 'boolean':
      return encodeBoolean;
    case 'int8':
    case 'int16':
    case 'int32':
      return encodeSmallInteger;
    case 'int64':
      return type.js === 'bigint' ? encodeBigInt : encodeSafeInteger;
    case 'float32':
    case 'float64':
      return type.finite ? encodeFinite : encodeFloat;
    case 'decimal':
      return (values, row, value) => {
        const numeric = typeof value === 'number' || typeof value === 'string';
        const unscaled = numeric ? parseDecimal(String(value), type, false) : null;
        if (unscaled !== null) writeWide(values as Int32Array, row, 4, unscaled);
        return unscaled !== null;
      };
    case 'date':
      return (values, row, value) => encodeSmallInteger(values, row, msOf(value) / MS_PER_DAY);
    case 'timestamp': {
      const ticks = TICKS_PER_MS[type.unit];
      return (values, row, value) => writeMultiplied(values as Int32Array, row, msOf(value), ticks);
    }
    default:
      return () => false;
  }
}

/** What a type takes, to follow "expected" in a message. */
export function expectation(type: DataType): string {
  switch (type.kind) {
    case 'int8':
    case 'int16':
    case 'int32':
      return `an integer of ${type.kind.slice(3)} bits`;
    case 'int64':
      return type.js === 'bigint' ? 'a bigint of 64 bits' : 'a safe integer';
    case 'float32':
    case 'float64':
      return type.finite ? 'a finite number' : 'a number';
    case 'decimal':
      return `a number that fits ${typeName(type)}`;
    case 'string':
      return 'a string of well-formed Unicode';
    case 'binary':
      return 'a Uint8Array';
    case 'date':
      return 'a Date at midnight UTC';
    case 'timestamp':
      return 'a valid Date';
    case 'list':
      return 'an array';
    case 'map':
      return 'a Map';
    case 'struct':
      return type.tuple ? `an array of ${type.fields.length} items` : 'an object';
    default:
      return type.kind === 'null' ? 'null' : `a ${type.kind}`;
  }
}

function msOf(value: unknown): number {
  return value instanceof Date || isDate(value) ? value.getTime() : NaN;
}

function encodeBoolean(values: Values, row: number, value: unknown): boolean {
  values[row] = value === true ? 1 : 0;
  return typeof value === 'boolean';
}

function encodeSmallInteger(values: Values, row: number, value: unknown): boolean {
  if (typeof value !== 'number') return false;
  values[row] = value;
  return values[row] === value;
}

function encodeSafeInteger(values: Values, row: number, value: unknown): boolean {
  if (!Number.isSafeInteger(value)) return false;
  writeWide(values as Int32Array, row, 2, value as number);
  return true;
}

function encodeBigInt(values: Values, row: number, value: unknown): boolean {
  if (typeof value !== 'bigint' || !fitsInt64(value)) return false;
  writeWide(values as Int32Array, row, 2, value);
  return true;
}

function encodeFloat(values: Values, row: number, value: unknown): boolean {
  if (typeof value !== 'number') return false;
  values[row] = value;
  return true;
}

function encodeFinite(values: Values, row: number, value: unknown): boolean {
  return encodeFloat(values, row, value) && Number.isFinite(values[row]);
}
