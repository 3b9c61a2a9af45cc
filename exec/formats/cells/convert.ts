/** Turns one cell of every row into a column of a type of fixed width. */
import {
  type DataType,
  type Field,
  isNumeric,
  isTemporal,
} from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, makeColumn, storageOf, type Values } from '../../columns/column.js';
import { writeWide } from '../../columns/wide.js';
import { describeValue } from '../../values/describe.js';
import { expectation } from '../../values/encoders.js';
import { TimeZone } from '../../values/time/zone.js';
import { trimmedEnd, trimmedStart } from '../csv/syntax.js';
import type { Flaw } from '../text/flaws.js';
import { plainBoolean } from './booleans.js';
import { type Cells, isQuoted, type NumberForm, RowsLeft } from './cells.js';
import { commaFloat, plainFloat } from './floats.js';
import { NullMarkers } from './nulls.js';
import { anyInt64, decimalKernel, type Kernel, shortInt64, smallInteger } from './numbers.js';
import { type CellParser, cellParser } from './parse.js';
import type { Notation, Spelling } from './spelling.js';
import { isoDate, timestampKernel } from './times.js';

const USE_BIGINT = ` Declare the column as z.bigint(), or use the read option int64: 'bigint'.`;
const FORMS: readonly NumberForm[] = ['float64', 'int64', 'int32'];
const DECLINE: Kernel = () => false;

/** `cell` is the field's position in a row. The field's name is what errors call it. */
export type Target = Readonly<{
  field: Field;
  cell: number;
  spelling: Spelling;
  notation: Notation;
}>;

export abstract class CellConverter<C extends Cells = Cells> {
  protected readonly field: Field;
  protected readonly cell: number;
  protected readonly nulls: NullMarkers;
  /** Of the column being made. It is allocated at the first null. */
  protected validity: Uint8Array | null = null;

  constructor({ field, cell, spelling }: Target) {
    this.field = field;
    this.cell = cell;
    this.nulls = new NullMarkers(spelling.nullValues);
  }

  abstract convert(cells: C, allocator: Allocator): Column;

  protected setNull(cells: Cells, row: number, allocator: Allocator): void {
    if (!this.field.nullable && cells.reached?.[row] !== 0) {
      this.mismatch(cells, row, ' Make the field nullable to read it as null.');
    }
    this.validity ??= allocator.array(Uint8Array, cells.rows).fill(1);
    this.validity[row] = 0;
  }

  protected mismatch(cells: Cells, row: number, advice: string = ''): void {
    const expected = expectedText(this.field.type, cells.hasLiterals);
    this.reject(
      cells,
      row,
      'SCHEMA_MISMATCH',
      (found) => `Expected ${expected}, but got ${found}.${advice}`,
    );
  }

  /** Returns only if bad rows are skipped. What is stored for the row then does not matter. */
  protected reject(
    cells: Cells,
    row: number,
    code: Flaw['code'],
    problemWith: (found: string) => string,
  ): void {
    const { text, bounds, stride, hasLiterals } = cells;
    const slot = row * stride + this.cell * 2;
    const quoted = isQuoted(text.bytes, bounds[slot]);
    const value = cells.decode(bounds[slot], bounds[slot + 1], quoted);
    const empty = !hasLiterals ? 'an empty cell' : quoted ? 'an empty string' : 'no value';
    const problem = problemWith(value === '' ? empty : describeValue(value));
    const position = text.position + bounds[slot];
    cells.flaws.addValue({ code, problem, position, column: this.field.name, value });
  }

  protected totalBytes({ bounds, stride, rows }: Cells): number {
    let total = 0;
    for (let slot = this.cell * 2; slot < rows * stride; slot += stride) {
      total += bounds[slot + 1] - bounds[slot];
    }
    return total;
  }
}

export class FixedConverter extends CellConverter {
  private readonly kernel: Kernel;
  private readonly parse: CellParser;
  private readonly parseLiteral: CellParser;
  private readonly advice: string;
  /** Set if plain numbers need no more than parsing. */
  private readonly form: NumberForm | undefined;

  constructor(target: Target, hasLiterals: boolean) {
    super(target);
    const { field, spelling, notation } = target;
    const isUnusual = notation.decimal === ',' || notation.decimal === 'unclear';
    const isMixed = hasLiterals && isUnusual && isNumeric(field.type);
    // A pattern may give ISO's form another meaning.
    const hasPattern = spelling.dateFormat !== undefined && isTemporal(field.type);
    this.kernel = isMixed || hasPattern ? DECLINE : kernelFor(target);
    this.form =
      this.nulls.explicit || isUnusual ? undefined : FORMS.find((form) => form === field.type.kind);
    this.advice = isTemporal(field.type) ? adviceOnDates(spelling) : '';
    this.parse = cellParser(field.type, spelling, notation);
    this.parseLiteral = isMixed ? cellParser(field.type, spelling, {}) : this.parse;
  }

  convert(cells: Cells, allocator: Allocator): Column {
    const { bounds, stride, rows } = cells;
    const { bytes } = cells.text;
    const { kernel, nulls } = this;
    const { array, width } = storageOf(this.field.type);
    const values = allocator.array(array, rows * width);
    this.validity = null;
    const plain = this.form && cells.plainNumbers?.(this.cell, this.form);
    if (plain) values.set(plain.values);
    const left = new RowsLeft(plain);
    for (let row = left.next(); row < rows; row = left.next()) {
      const slot = row * stride + this.cell * 2;
      const start = bounds[slot];
      const end = bounds[slot + 1];
      // The user's markers come first, since one such as -999 is also a value.
      if (nulls.explicit && nulls.match(bytes, start, end)) this.setNull(cells, row, allocator);
      else if (kernel(bytes, start, end, values, row)) continue;
      else if (!this.storeUnusual(cells, row, values)) this.setNull(cells, row, allocator);
    }
    return makeColumn(this.field.type, rows, { validity: this.validity, values });
  }

  /** For a cell that the kernel declined. Returns false if it is a null. */
  private storeUnusual(cells: Cells, row: number, values: Values): boolean {
    const { bounds, text } = cells;
    const slot = row * cells.stride + this.cell * 2;
    const start = trimmedStart(text.bytes, bounds[slot], bounds[slot + 1]);
    const end = trimmedEnd(text.bytes, start, bounds[slot + 1]);
    if (start === end || this.nulls.match(text.bytes, start, end)) return false;
    if (this.kernel(text.bytes, start, end, values, row)) return true;

    const { type } = this.field;
    const { width } = storageOf(type);
    const quoted = isQuoted(text.bytes, bounds[slot]);
    const value = (quoted ? this.parse : this.parseLiteral)(cells.decode(start, end, quoted));
    const isUnsafe = typeof value === 'bigint' && type.kind === 'int64' && type.js === 'number';
    if (value === null || isUnsafe) this.mismatch(cells, row, isUnsafe ? USE_BIGINT : this.advice);
    else if (typeof value === 'object') {
      this.reject(cells, row, 'AMBIGUOUS_FILE', (found) => `${found} ${value.doubt}`);
    } else if (width === 1) values[row] = Number(value);
    else writeWide(values as Int32Array, row, width, value);
    return true;
  }
}

function kernelFor({ field: { type }, spelling, notation: { decimal = '.' } }: Target): Kernel {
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
      return decimal === 'unclear' ? DECLINE : decimal === '.' ? plainFloat : commaFloat;
    case 'decimal':
      return decimal === '.' ? decimalKernel(type) : DECLINE;
    case 'date':
      return isoDate;
    case 'timestamp':
      return timestampKernel(type.unit, TimeZone.named(spelling.timeZone));
    default:
      return DECLINE;
  }
}

function adviceOnDates({ dateFormat }: Spelling): string {
  if (dateFormat === undefined) return ' For another form, set the option dateFormat.';
  return ` Nor does it fit the option dateFormat, ${describeValue(dateFormat)}.`;
}

function expectedText(type: DataType, isJson: boolean): string {
  switch (type.kind) {
    case 'boolean':
      return 'true or false';
    case 'int64':
      return type.js === 'bigint' ? 'an integer of 64 bits' : expectation(type);
    case 'string':
      return isJson ? expectation(type) : 'a string';
    case 'binary':
      return 'a string in Base64';
    case 'map':
      return 'an object';
    case 'date':
      return 'a date such as 2024-01-31';
    case 'timestamp':
      return 'a timestamp such as 2024-01-31T23:59:59Z';
    default:
      return expectation(type);
  }
}
