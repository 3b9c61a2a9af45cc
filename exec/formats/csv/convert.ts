/** Turns one cell of every record of a run into a column. */
import { DataError } from '../../../planner/errors.js';
import { type DataType, type Field, isFloat } from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf, type Values } from '../../columns/column.js';
import { copyBytes } from '../../columns/concat.js';
import { type Wide, writeWide } from '../../columns/wide.js';
import { describeValue } from '../../values/describe.js';
import { expectation } from '../../values/encoders.js';
import { type Parser, parserFor } from '../../values/parse.js';
import type { TimeZone } from '../../values/time-zone.js';
import { plainBoolean } from './booleans.js';
import { plainFloat } from './floats.js';
import type { NullMarkers } from './nulls.js';
import { anyInt64, decimalKernel, type Kernel, shortInt64, smallInteger } from './numbers.js';
import type { Run } from './records.js';
import { QUOTE, trimmedEnd, trimmedStart } from './syntax.js';
import { isoDate, timestampKernel } from './times.js';
import { isQuoted } from './tokenizer.js';

const USE_BIGINT = ` Declare the column as z.bigint(), or use the read option int64: 'bigint'.`;

export interface Converter {
  convert(run: Run, allocator: Allocator): Column;
}

/** `cell` is the field's position in a record. */
export function converterFor(
  field: Field,
  cell: number,
  nulls: NullMarkers,
  zone: TimeZone,
): Converter {
  if (field.type.kind === 'string') return new StringConverter(field, cell, nulls);
  return new FixedConverter(field, cell, nulls, zone);
}

abstract class CellConverter implements Converter {
  /** Of the column being made. It is allocated at the first null. */
  protected validity: Uint8Array | null = null;

  constructor(
    protected readonly field: Field,
    protected readonly cell: number,
    protected readonly nulls: NullMarkers,
  ) {}

  abstract convert(run: Run, allocator: Allocator): Column;

  protected setNull(run: Run, row: number, allocator: Allocator): void {
    if (!this.field.nullable) {
      throw this.mismatch(run, row, ' Make the field nullable to read it as null.');
    }
    this.validity ??= allocator.array(Uint8Array, run.rows).fill(1);
    this.validity[row] = 0;
  }

  protected mismatch(run: Run, row: number, advice: string = ''): DataError {
    const value = run.textOf(row, this.cell);
    const found = value === '' ? 'an empty cell' : describeValue(value);
    const problem = `Expected ${expectedText(this.field.type)}, but got ${found}.${advice}`;
    const place = { ...run.placeOf(row, this.cell), column: this.field.name, value };
    return new DataError('SCHEMA_MISMATCH', problem, place);
  }
}

class StringConverter extends CellConverter {
  convert(run: Run, allocator: Allocator): Column {
    const { bounds, stride, rows } = run;
    const { bytes } = run.text;
    const values = allocator.array(Uint8Array, this.totalBytes(run));
    const offsets = allocator.array(Int32Array, rows + 1);
    let length = 0;
    offsets[0] = 0;
    this.validity = null;
    for (let row = 0, slot = this.cell * 2; row < rows; row++, slot += stride) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      if (isQuoted(bytes, start)) length = copyUnescaped(bytes, start, end, values, length);
      else if (this.isNull(bytes, start, end)) this.setNull(run, row, allocator);
      else length = copyBytes(bytes, start, end, values, length);
      offsets[row + 1] = length;
    }
    const buffers = { validity: this.validity, offsets, values: values.subarray(0, length) };
    return makeColumn(this.field.type, rows, buffers);
  }

  private isNull(bytes: Uint8Array, start: number, end: number): boolean {
    if (start === end) return this.field.nullable;
    return this.nulls.explicit && this.nulls.match(bytes, start, end);
  }

  private totalBytes({ bounds, stride, rows }: Run): number {
    let total = 0;
    for (let slot = this.cell * 2; slot < rows * stride; slot += stride) {
      total += bounds[slot + 1] - bounds[slot];
    }
    return total;
  }
}

/** Returns the position in `to` after the copy. */
function copyUnescaped(
  from: Uint8Array,
  start: number,
  end: number,
  to: Uint8Array,
  at: number,
): number {
  for (let i = start; i < end; i++) {
    to[at++] = from[i];
    if (from[i] === QUOTE) i++;
  }
  return at;
}

class FixedConverter extends CellConverter {
  private readonly kernel: Kernel;
  private readonly parse: Parser;

  constructor(field: Field, cell: number, nulls: NullMarkers, zone: TimeZone) {
    super(field, cell, nulls);
    this.kernel = kernelFor(field.type, zone);
    this.parse = parserFor(field.type, zone, false);
  }

  convert(run: Run, allocator: Allocator): Column {
    const { bounds, stride, rows } = run;
    const { bytes } = run.text;
    const { kernel, nulls } = this;
    const { array, width } = storageOf(this.field.type);
    const values = allocator.array(array, rows * width);
    this.validity = null;
    for (let row = 0, slot = this.cell * 2; row < rows; row++, slot += stride) {
      const start = bounds[slot];
      const end = bounds[slot + 1];
      // The user's markers come first, since one such as -999 is also a value.
      if (nulls.explicit && nulls.match(bytes, start, end)) this.setNull(run, row, allocator);
      else if (kernel(bytes, start, end, values, row)) continue;
      else if (!this.storeUnusual(run, row, values)) this.setNull(run, row, allocator);
    }
    return makeColumn(this.field.type, rows, { validity: this.validity, values });
  }

  /** For a cell that the kernel declined. Returns false if it is a null. */
  private storeUnusual(run: Run, row: number, values: Values): boolean {
    const { bounds, text } = run;
    const slot = row * run.stride + this.cell * 2;
    const start = trimmedStart(text.bytes, bounds[slot], bounds[slot + 1]);
    const end = trimmedEnd(text.bytes, start, bounds[slot + 1]);
    if (start === end || this.nulls.match(text.bytes, start, end)) return false;
    if (this.kernel(text.bytes, start, end, values, row)) return true;

    const { type } = this.field;
    const spelling = text.decode(start, end);
    const value = this.parse(spelling);
    if (value === null || !admits(type, value, spelling)) {
      throw this.mismatch(run, row, typeof value === 'bigint' ? USE_BIGINT : '');
    }
    const { width } = storageOf(type);
    if (width === 1) values[row] = Number(value);
    else writeWide(values as Int32Array, row, width, value);
    return true;
  }
}

function kernelFor(type: DataType, zone: TimeZone): Kernel {
  switch (type.kind) {
    case 'boolean':
      return plainBoolean;
    case 'int8':
    case 'int16':
    case 'int32':
      return smallInteger;
    case 'int64':
      return type.js === 'bigint' ? anyInt64 : shortInt64;
    case 'float32':
    case 'float64':
      return plainFloat;
    case 'decimal':
      return decimalKernel(type);
    case 'date':
      return isoDate;
    case 'timestamp':
      return timestampKernel(type.unit, zone);
    default:
      return () => false;
  }
}

/** What a type asks of a value beyond parsing. */
function admits(type: DataType, value: Wide, spelling: string): boolean {
  if (type.kind === 'int64') return type.js === 'bigint' || typeof value === 'number';
  if (!isFloat(type)) return true;
  const stored = type.kind === 'float32' ? Math.fround(Number(value)) : value;
  // Digits that give an infinity have overflowed.
  return Number.isFinite(stored) || (!type.finite && !/\d/.test(spelling));
}

function expectedText(type: DataType): string {
  switch (type.kind) {
    case 'boolean':
      return 'true or false';
    case 'int64':
      return type.js === 'bigint' ? 'an integer of 64 bits' : expectation(type);
    case 'string':
      return 'a string';
    case 'date':
      return 'a date such as 2024-01-31';
    case 'timestamp':
      return 'a timestamp such as 2024-01-31T23:59:59Z';
    default:
      return expectation(type);
  }
}
