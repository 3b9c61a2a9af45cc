/** Columns to JS values. What a reader returns shares no memory with the column. */
import { deserialize } from 'node:v8';
import { DataError } from '../../planner/errors.js';
import { type DecimalType, MAX_NUMBER_PRECISION } from '../../planner/types/data-type.js';
import type { RowType } from '../../planner/types/row-type.js';
import { rowReaderClass } from '../codegen.js';
import type { Column } from '../columns/column.js';
import { readBigInt, readDivided, readWide } from '../columns/wide.js';
import { readCanonical } from './canonical.js';
import { formatDecimal } from './decimal.js';
import { stringReader } from './strings.js';
import { MS_PER_DAY, TICKS_PER_MS } from './time/iso.js';

export type ValueReader = (row: number) => unknown;

export interface RowReader {
  bind(columns: readonly Column[]): this;
  read(row: number): unknown;
}

export function rowReader({ form, fields }: RowType): RowReader {
  const Reader = rowReaderClass<new () => RowReader>(form, fields, { valueReader });
  return new Reader();
}

/** `name` is for errors. */
export function valueReader(column: Column, name: string): ValueReader {
  const read = presentReader(column, name);
  const { validity } = column;
  return validity === null ? read : (row) => (validity[row] === 0 ? null : read(row));
}

export function valuesOf(column: Column, name: string): readonly unknown[] {
  if (column.type.kind === 'live') return column.objects;
  const read = valueReader(column, name);
  return Array.from({ length: column.length }, (_, row) => read(row));
}

function presentReader(column: Column, name: string): ValueReader {
  const { type, values, offsets, objects } = column;
  const words = values as Int32Array;
  switch (type.kind) {
    case 'null':
      return () => null;
    case 'boolean':
      return (row) => values[row] !== 0;
    case 'int64':
      return type.js === 'bigint' ? (row) => readBigInt(words, row, 2) : safeReader(words, name);
    case 'decimal':
      return decimalReader(words, type);
    case 'string':
      return stringReader(column);
    case 'binary':
      return (row) => values.slice(offsets[row], offsets[row + 1]);
    case 'serialized':
      // A copy, since deserialized typed arrays go on viewing the bytes they came from.
      return (row) => deserialize(values.slice(offsets[row], offsets[row + 1]));
    case 'canonical':
      return (row) => readCanonical(values as Uint8Array, offsets[row]);
    case 'date':
      return (row) => dateOf(words[row] * MS_PER_DAY, name);
    case 'timestamp': {
      const ticks = TICKS_PER_MS[type.unit];
      return (row) => dateOf(readDivided(words, row, ticks), name);
    }
    case 'list':
      return listReader(column, name);
    case 'map':
      return mapReader(column, name);
    case 'struct': {
      const form = type.tuple ? 'tuple' : 'object';
      const reader = rowReader({ form, fields: type.fields }).bind(column.children);
      return (row) => reader.read(row);
    }
    case 'live':
      return (row) => objects[row];
    default:
      return (row) => values[row];
  }
}

function safeReader(words: Int32Array, column: string): ValueReader {
  return (row) => {
    const value = readWide(words, row, 2);
    if (typeof value === 'number') return value;
    const problem =
      `${value} is too large for a JS number to hold exactly. ` +
      `Declare the column as z.bigint(), or use the read option int64: 'bigint'.`;
    throw new DataError('UNSAFE_INTEGER', problem, { column, value });
  };
}

const MAX_DATE_MS = 8.64e15;

function dateOf(ms: number, column: string): Date {
  if (Math.abs(ms) <= MAX_DATE_MS) return new Date(ms);
  const problem = `${ms} ms from 1970 is outside the range of a JS Date.`;
  throw new DataError('VALUE_OUT_OF_RANGE', problem, { column, value: ms });
}

function decimalReader(words: Int32Array, { precision, scale }: DecimalType): ValueReader {
  if (precision > MAX_NUMBER_PRECISION) {
    return (row) => formatDecimal(readWide(words, row, 4), scale);
  }
  const divisor = Number(`1e${scale}`);
  return (row) => Number(readWide(words, row, 4)) / divisor;
}

function listReader({ offsets, children }: Column, name: string): ValueReader {
  const element = valueReader(children[0], name);
  return (row) => {
    const list: unknown[] = [];
    for (let i = offsets[row]; i < offsets[row + 1]; i++) list.push(element(i));
    return list;
  };
}

function mapReader({ offsets, children }: Column, name: string): ValueReader {
  const [key, value] = children.map((child) => valueReader(child, name));
  return (row) => {
    const map = new Map<unknown, unknown>();
    for (let i = offsets[row]; i < offsets[row + 1]; i++) map.set(key(i), value(i));
    return map;
  };
}
