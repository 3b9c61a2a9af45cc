import { DataError, type DataPlace } from '../../planner/errors.js';
import { elementOf, type RowType } from '../../planner/types/row-type.js';
import type { Batch } from '../columns/column.js';
import { type Builder, builderFor, Misfit } from './builder.js';

/** Builds batches from whole JS rows. */
export class RowBuilder {
  private readonly builder: Builder;

  constructor(private readonly row: RowType) {
    this.builder = builderFor(elementOf(row));
  }

  get length(): number {
    return this.builder.length;
  }

  get bytes(): number {
    return this.builder.bytes;
  }

  /** Throws a `Misfit` for a row that is not of the type. */
  append(row: unknown): void {
    this.builder.append(row);
  }

  /** The batch is good until the next row is appended. */
  finish(): Batch {
    const column = this.builder.finish();
    const columns = this.row.form === 'scalar' ? [column] : column.children;
    return { length: column.length, columns };
  }
}

/** Gives a `Misfit` its place, and lets any other error through. */
export function placed(error: unknown, what: string, place: DataPlace = {}): unknown {
  if (!(error instanceof Misfit)) return error;
  const { message, column, value } = error;
  const problem = `${what} does not fit its schema. ${message}`;
  return new DataError('SCHEMA_MISMATCH', problem, { ...place, column, value });
}
