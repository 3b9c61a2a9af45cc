/** Reads one part of a file, and fills in the columns that its folders give. */
import { DataError } from '../../../planner/errors.js';
import { isFloat } from '../../../planner/types/data-type.js';
import { type Allocator, HEAP } from '../../columns/allocator.js';
import type { Batch, Column } from '../../columns/column.js';
import { take } from '../../columns/take.js';
import { isNull, nullColumn } from '../../columns/validity.js';
import type { ColumnSummary, FormatReader, ReadContext, RowsTest } from '../format.js';
import type { FieldSource } from './partition-columns.js';

export interface FolderScan {
  readonly reader: FormatReader;
  readonly shared: unknown;
  readonly parts: readonly unknown[];
  readonly sources: readonly FieldSource[];
  readonly positions: readonly number[];
  readonly mayMatch?: RowsTest;
}

const ANYTHING: ColumnSummary = { mayHaveNulls: true, mayHaveValues: true, mayHaveNaN: true };
const ONLY_NULLS: ColumnSummary = { mayHaveNulls: true, mayHaveValues: false, mayHaveNaN: false };

export function* readWithFolders(
  scan: FolderScan,
  part: number,
  context: ReadContext,
): Iterable<Batch> {
  const { reader, shared, parts, sources, mayMatch = () => true } = scan;
  const mayMatchFile: RowsTest = (summaryOf) =>
    mayMatch((position) => {
      const { named, stored } = sources[position];
      if (named?.applies[part]) return summaryOfRow(named.values, part);
      return stored === undefined ? ONLY_NULLS : summaryOf(stored);
    });
  if (!mayMatchFile(() => ANYTHING)) return;

  const wanted = scan.positions.map((position) => sources[position]);
  const fromFile = wanted.filter(
    ({ named, stored }) => stored !== undefined && !named?.applies[part],
  );
  const positions = fromFile.map(({ stored }) => stored!);
  const indices = wanted.map((source) => fromFile.indexOf(source));
  const arena = context.arena();
  for (const { length, columns } of reader.read(
    shared,
    parts[part],
    positions,
    context,
    mayMatchFile,
  )) {
    arena.reset();
    const filled = wanted.map(
      (source, i) => columns[indices[i]] ?? constant(source, part, length, arena),
    );
    // The format was told that a partition column may be null, since most files lack it.
    const lacking = wanted.find(
      ({ field }, i) => !field.nullable && filled[i].validity?.includes(0),
    );
    if (lacking) {
      const place = { file: reader.originOf(shared, parts[part]).path, column: lacking.field.name };
      throw new DataError(
        'SCHEMA_MISMATCH',
        'The column is null, but the schema does not allow that.',
        place,
      );
    }
    yield { length, columns: filled };
  }
}

function constant(
  { field, named }: FieldSource,
  part: number,
  length: number,
  allocator: Allocator,
): Column {
  if (!named || isNull(named.values, part)) return nullColumn(field.type, length, allocator);
  const rows = allocator.array(Int32Array, length).fill(part);
  return take({ ...named.values, validity: null }, rows, allocator);
}

function summaryOfRow(column: Column, row: number): ColumnSummary {
  if (isNull(column, row)) return ONLY_NULLS;
  const mayHaveNaN = isFloat(column.type) && Number.isNaN(column.values[row]);
  const bounds = mayHaveNaN ? undefined : take(column, Int32Array.of(row, row), HEAP);
  return { mayHaveNulls: false, mayHaveValues: true, mayHaveNaN, bounds };
}
