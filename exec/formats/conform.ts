/** Makes a column that came from outside fit a field, or says which value does not. */
import { isUtf8 } from 'node:buffer';
import {
  BIGINT,
  childFields,
  type DataType,
  decimal,
  type Field,
  INT64,
  isFloat,
  isNested,
  isNumeric,
  isTemporal,
  MAX_NUMBER_PRECISION,
  MAX_PRECISION,
  sameType,
  type StructType,
  TIMESTAMP,
  TIMESTAMP_NS,
  typeName,
} from '../../planner/types/data-type.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn, storageOf, type Values } from '../columns/column.js';
import { copyRows } from '../columns/concat.js';
import { bothValid, nullColumn } from '../columns/validity.js';
import { fitsInt64, narrowed, readWide, TWO_32, type Wide, writeWide } from '../columns/wide.js';
import { Misfit } from '../values/builder.js';
import { formatDecimal, parseDecimal, powerOfTen, rescale } from '../values/decimal.js';
import { describeValue } from '../values/describe.js';
import { expectation } from '../values/encoders.js';
import { SECONDS_PER_DAY } from '../values/time/calendar.js';
import { formatDate, formatTimestamp, joinSeconds, splitSeconds } from '../values/time/iso.js';
import { TimeZone } from '../values/time/zone.js';

/** 1e22 is the last power of ten that a double holds exactly. */
const MAX_EXACT_POWER = 22;
const QUICK_DECIMAL_LIMIT = 10 ** MAX_NUMBER_PRECISION;

/** `row` counts from 0 in the column that was given to `conform`. */
export class RowMisfit extends Misfit {
  constructor(
    problem: string,
    column: string,
    value: unknown,
    public row: number,
  ) {
    super(problem, column, value);
  }
}

/**
 * The column with exactly the field's type, sharing buffers where it can. No value changes, except
 * that nanoseconds are rounded down to microseconds. Struct fields are matched by name, and binary
 * is checked on becoming a string. Throws a `RowMisfit`, except where `reached` is 0.
 */
export function conform(
  column: Column,
  field: Field,
  allocator: Allocator,
  reached: Uint8Array | null = null,
): Column {
  return conformAt(column, field, { path: field.name, reached, allocator });
}

interface Scope {
  readonly path: string;
  /** 0 marks the rows under a null parent, whose values do not count. */
  readonly reached: Uint8Array | null;
  readonly allocator: Allocator;
}

function conformAt(column: Column, { type, nullable }: Field, scope: Scope): Column {
  const { allocator, path } = scope;
  const source = column.type.kind === 'null' ? nullColumn(type, column.length, allocator) : column;
  const nullRow = nullable || type.kind === 'null' ? -1 : firstNull(source.validity, scope.reached);
  if (nullRow >= 0) {
    throw new RowMisfit(`Expected ${expectation(type)}, but got null.`, path, null, nullRow);
  }
  if (source !== column) return source;

  const reached = bothValid(scope.reached, column.validity, allocator);
  if (type.kind === 'struct') return conformStruct(column, type, { ...scope, reached });
  if (isNested(type)) return conformList(column, type, { ...scope, reached });

  const refuse: Refuse = (row) => {
    if (reached !== null && reached[row] === 0) return;
    const value = shownValue(column, row);
    throw new RowMisfit(problemWith(value, type), path, value, row);
  };
  return conformScalars(column, type, refuse, allocator);
}

function firstNull(validity: Uint8Array | null, reached: Uint8Array | null): number {
  if (validity === null) return -1;
  if (reached === null) return validity.indexOf(0);
  return validity.findIndex((valid, row) => valid < reached[row]);
}

function conformStruct(column: Column, type: StructType, scope: Scope): Column {
  const { length, validity } = column;
  const names = childFields(column.type).map(({ name }) => name);
  const children = type.fields.map((child, i) => {
    const position = names[i] === child.name ? i : names.indexOf(child.name);
    const source = column.children[position] ?? nullColumn(child.type, length, scope.allocator);
    return conformAt(source, child, { ...scope, path: `${scope.path}.${child.name}` });
  });
  return makeColumn(type, length, { validity, children });
}

function conformList(column: Column, type: DataType, scope: Scope): Column {
  const { length, validity, offsets, children: sources } = compacted(column, scope.allocator);
  const reached = scope.reached && reachedElements(offsets, scope.reached, scope.allocator);
  try {
    const children = childFields(type).map((child, i) =>
      conformAt(sources[i], child, { ...scope, reached }),
    );
    return makeColumn(type, length, { validity, offsets, children });
  } catch (error) {
    if (error instanceof RowMisfit) error.row = offsets.findIndex((end) => end > error.row) - 1;
    throw error;
  }
}

/** A slice of a list keeps the elements of other rows, which must not be judged. */
function compacted(list: Column, allocator: Allocator): Column {
  const { length, offsets, children } = list;
  if (offsets[0] === 0 && offsets[length] === children[0].length) return list;
  return copyRows({ length, columns: [list] }, allocator).columns[0];
}

function reachedElements(offsets: Int32Array, rows: Uint8Array, allocator: Allocator): Uint8Array {
  const elements = allocator.array(Uint8Array, offsets[rows.length]).fill(1);
  for (let row = 0; row < rows.length; row++) {
    if (rows[row] === 0) elements.fill(0, offsets[row], offsets[row + 1]);
  }
  return elements;
}

function conformScalars(
  column: Column,
  to: DataType,
  refuse: Refuse,
  allocator: Allocator,
): Column {
  const { type: from, length, validity, offsets } = column;
  if (from.kind === 'binary' && to.kind === 'string') checkUtf8(column, refuse);
  if (isFloat(from) && isFloat(to) && to.finite) checkFinite(column, refuse);
  const converts = isNumeric(to) || isTemporal(to);
  const values = converts ? convertValues(column, to, refuse, allocator) : column.values;
  return makeColumn(to, length, { validity, offsets, values });
}

function checkFinite({ values, length }: Column, refuse: Refuse): void {
  for (let row = 0; row < length; row++) if (!Number.isFinite(values[row])) refuse(row);
}

/** If the whole is valid and no string starts inside a character, every string is valid. */
function checkUtf8(column: Column, refuse: Refuse): void {
  const { values, offsets, length } = column;
  if (isUtf8(values.subarray(offsets[0], offsets[length])) && !splitsCharacter(column)) return;
  for (let row = 0; row < length; row++) {
    if (!isUtf8(values.subarray(offsets[row], offsets[row + 1]))) refuse(row);
  }
}

function splitsCharacter({ values, offsets, length }: Column): boolean {
  const end = offsets[length];
  for (let row = 1; offsets[row] < end; row++) {
    if ((values[offsets[row]] & 0xc0) === 0x80) return true;
  }
  return false;
}

/** Unlike a `ValueReader`, this neither rounds nor fails. */
function shownValue({ type, values, offsets }: Column, row: number): unknown {
  const words = values as Int32Array;
  switch (type.kind) {
    case 'int64':
      return readWide(words, row, 2);
    case 'decimal':
      return formatDecimal(readWide(words, row, 4), type.scale);
    case 'date':
      return formatDate(words[row]);
    case 'timestamp':
      return formatTimestamp(readWide(words, row, 2), type.unit, TimeZone.named('UTC'));
    case 'binary':
      return values.slice(offsets[row], offsets[row + 1]);
    default:
      return values[row];
  }
}

function problemWith(value: unknown, type: DataType): string {
  const shown = describeValue(value);
  if (type.kind === 'string') return `Expected text in UTF-8, but got the bytes ${shown}.`;
  if (type.kind === 'timestamp') return `${shown} is outside the range of this timestamp column.`;
  if (isFloat(type) && (typeof value !== 'number' || Number.isFinite(value))) {
    return `A ${typeName(type)} cannot hold ${shown} exactly.`;
  }
  return `Expected ${expectation(type)}, but got ${shown}.`;
}

/** Told of each row that cannot be converted. It returns only if the row does not count. */
type Refuse = (row: number) => void;

function convertValues(column: Column, to: DataType, refuse: Refuse, allocator: Allocator): Values {
  const { type: from, length, values } = column;
  if (storedAlike(from, to)) {
    checkRange(column, to, refuse);
    return values;
  }
  const { array, width } = storageOf(to);
  const target = allocator.array(array, length * width);
  if (isTemporal(to)) convertTimes(column, to, target as Int32Array, refuse);
  else if (width > 1) convertToWide(column, to, target as Int32Array, refuse);
  else if (storageOf(from).width === 1) convertNumbers(values, target, refuse);
  else if (target instanceof Float64Array) wideToDoubles(column, target, refuse);
  else {
    const doubles = allocator.array(Float64Array, length);
    wideToDoubles(column, doubles, refuse);
    convertNumbers(doubles, target, refuse);
  }
  return target;
}

function storedAlike(from: DataType, to: DataType): boolean {
  if (from.kind === 'decimal' && to.kind === 'decimal') return from.scale === to.scale;
  if (from.kind === 'timestamp' && to.kind === 'timestamp') return from.unit === to.unit;
  return from.kind === to.kind;
}

/** For types that are stored alike, of which the target may admit fewer values. */
function checkRange({ type: from, values, length }: Column, to: DataType, refuse: Refuse): void {
  const narrows =
    from.kind === 'decimal' && to.kind === 'decimal'
      ? to.precision < from.precision
      : sameType(from, BIGINT) && sameType(to, INT64);
  if (!narrows) return;
  const { width } = storageOf(to);
  const limit = limitOf(to);
  for (let row = 0; row < length; row++) {
    const value = readWide(values as Int32Array, row, width);
    // A number compares slowly with a bigint, and is below any limit that is one.
    if (typeof value === 'number' && typeof limit === 'bigint') continue;
    if (value > limit || value < -limit) refuse(row);
  }
}

/** The largest unscaled value of a decimal, or of an int64 that is a number in JS. */
function limitOf(type: DataType): Wide {
  if (type.kind !== 'decimal') return Number.MAX_SAFE_INTEGER;
  return narrowed(powerOfTen(type.precision) - 1n);
}

function convertNumbers(from: Values, to: Values, refuse: Refuse): void {
  to.set(from);
  if (to instanceof Float64Array) return;
  const holdsNaN = to instanceof Float32Array;
  for (let row = 0; row < to.length; row++) {
    if (to[row] !== from[row] && !(holdsNaN && Number.isNaN(from[row]))) refuse(row);
  }
}

/** A decimal becomes the double that prints as the same digits. */
function wideToDoubles({ type, values }: Column, to: Float64Array, refuse: Refuse): void {
  const { width } = storageOf(type);
  const scale = scaleOf(type);
  const divisor = Number(`1e${scale}`);
  const widest = decimal(MAX_PRECISION, scale);
  const quickLimit = scale === 0 ? Infinity : scale <= MAX_EXACT_POWER ? QUICK_DECIMAL_LIMIT : 0;
  for (let row = 0; row < to.length; row++) {
    const value = readWide(values as Int32Array, row, width);
    if (typeof value === 'number' && Math.abs(value) < quickLimit) {
      to[row] = value / divisor;
      continue;
    }
    to[row] = Number(formatDecimal(value, scale));
    const back = scale === 0 ? BigInt(to[row]) : parseDecimal(String(to[row]), widest, false);
    if (back !== value) refuse(row);
  }
}

function scaleOf(type: DataType): number {
  return type.kind === 'decimal' ? type.scale : 0;
}

function convertToWide(column: Column, to: DataType, words: Int32Array, refuse: Refuse): void {
  const { width } = storageOf(to);
  const read = unscaledReader(column, scaleOf(to));
  const isBigint = sameType(to, BIGINT);
  const limit = limitOf(to);
  for (let row = 0; row < column.length; row++) {
    const value = read(row);
    const fits =
      value !== null && (isBigint ? fitsInt64(value) : value <= limit && value >= -limit);
    if (fits) writeWide(words, row, width, value);
    else refuse(row);
  }
}

/** Reads a number with its point moved `scale` digits right, or null if a fraction remains. */
function unscaledReader({ type, values }: Column, scale: number): (row: number) => Wide | null {
  const { width } = storageOf(type);
  const ownScale = scaleOf(type);
  const widest = decimal(MAX_PRECISION, scale);
  return (row) => {
    const value = width > 1 ? readWide(values as Int32Array, row, width) : values[row];
    if (typeof value === 'number' && !Number.isInteger(value)) {
      return parseDecimal(String(value), widest, false);
    }
    if (scale === ownScale && Number.isSafeInteger(value)) return value;
    const moved = rescale(BigInt(value), ownScale, scale);
    return rescale(moved, scale, ownScale) === BigInt(value) ? narrowed(moved) : null;
  };
}

function convertTimes(column: Column, to: DataType, words: Int32Array, refuse: Refuse): void {
  const { type: from, length } = column;
  const source = column.values as Int32Array;
  if (sameType(from, TIMESTAMP_NS) && sameType(to, TIMESTAMP)) {
    nanosToMicros(source, words, length);
    return;
  }
  for (let row = 0; row < length; row++) {
    const [seconds, rest] = splitInstant(from, source, row);
    if (to.kind === 'timestamp') {
      // Only microseconds on their way to nanoseconds leave a rest here.
      const ticks = joinSeconds(seconds, rest * 1000, to.unit);
      if (ticks === null) refuse(row);
      else writeWide(words, row, 2, ticks);
    } else {
      words[row] = seconds / SECONDS_PER_DAY;
      if (rest !== 0 || seconds % SECONDS_PER_DAY !== 0) refuse(row);
    }
  }
}

/** Whole seconds since 1970, and the ticks that remain. */
function splitInstant(type: DataType, words: Int32Array, row: number): [number, number] {
  if (type.kind !== 'timestamp') return [words[row] * SECONDS_PER_DAY, 0];
  return splitSeconds(readWide(words, row, 2), type.unit);
}

/** Long division by words, as the quotient may be past what a double holds. */
function nanosToMicros(from: Int32Array, to: Int32Array, length: number): void {
  for (let at = 0; at < length * 2; at += 2) {
    const high = Math.floor(from[at + 1] / 1000);
    const rest = (from[at + 1] - high * 1000) * TWO_32 + (from[at] >>> 0);
    to[at] = Math.floor(rest / 1000);
    to[at + 1] = high;
  }
}
