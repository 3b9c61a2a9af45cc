/** What is wrong with a row. It becomes an error only when needed, as that means counting lines. */
import { DataError, type DataPlace } from '../../../planner/errors.js';
import { placeAt } from './places.js';
import type { TextFile } from './source.js';

export const NOT_UTF8 =
  "The text is not valid UTF-8. If it is in another encoding, such as 'windows-1251' or " +
  "'shift_jis', set the option encoding.";

export interface Flaw extends Pick<DataPlace, 'column' | 'value'> {
  readonly code: 'MALFORMED_FILE' | 'SCHEMA_MISMATCH' | 'AMBIGUOUS_FILE';
  readonly problem: string;
  readonly position: number;
}

export function errorOf({ code, problem, column, value }: Flaw, place: DataPlace): DataError {
  const cell = { ...(column !== undefined && { column }), ...(value !== undefined && { value }) };
  return new DataError(code, problem, { ...place, ...cell });
}

export function errorIn(file: TextFile, flaw: Flaw): DataError {
  return errorOf(flaw, placeAt(file, flaw.position));
}

export function malformed(problem: string, file: TextFile, position: number): DataError {
  return errorIn(file, { code: 'MALFORMED_FILE', problem, position });
}

/** Throws the first flaw, unless bad rows are to be skipped. Then it gathers those of one run. */
export class Flaws {
  /** Of records that did not become rows. */
  readonly ofRecords: Flaw[] = [];
  /** Of values, whose rows have yet to be dropped. */
  readonly ofValues: Flaw[] = [];

  constructor(
    private readonly file: TextFile,
    private readonly isLenient: boolean,
  ) {}

  addRecord(flaw: Flaw): void {
    if (!this.isLenient) throw errorIn(this.file, flaw);
    this.ofRecords.push(flaw);
  }

  /** A value that could be read in two ways is not bad, and to skip it would lose good rows. */
  addValue(flaw: Flaw): void {
    if (!this.isLenient || flaw.code === 'AMBIGUOUS_FILE') throw errorIn(this.file, flaw);
    this.ofValues.push(flaw);
  }

  clear(): void {
    this.ofRecords.length = this.ofValues.length = 0;
  }
}
