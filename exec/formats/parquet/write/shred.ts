/** Flattens a column into its leaves, with the levels that record its nulls and nesting. */
import { DataError } from '../../../../planner/errors.js';
import { childFields, type Field, isNested } from '../../../../planner/types/data-type.js';
import type { Allocator } from '../../../columns/allocator.js';
import type { Column } from '../../../columns/column.js';
import { take } from '../../../columns/take.js';
import { isOptional } from './schema.js';

/** Some whole rows of one leaf. */
export interface Shred {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  /** Only the values that are present. */
  readonly values: Column;
}

/** A slot whose path ended above this column, at a null or an empty list. */
const ENDED = -1;

interface Slots {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  /** Each slot's row in the column at hand, or ENDED. */
  readonly rows: Int32Array;
  /** The number of lists above. */
  readonly depth: number;
}

/** Returns the leaves in the order of the schema. */
export function shred(field: Field, column: Column, allocator: Allocator): Shred[] {
  const { length } = column;
  const zeros = allocator.array(Uint8Array, length).fill(0);
  if (!isNested(field.type) && field.type.kind !== 'null' && column.validity === null) {
    const definitions = field.nullable ? allocator.array(Uint8Array, length).fill(1) : zeros;
    return [{ repetitions: zeros, definitions, values: column }];
  }
  const rows = allocator.array(Int32Array, length);
  for (let row = 0; row < length; row++) rows[row] = row;
  const slots = { repetitions: zeros, definitions: zeros, rows, depth: 0 };
  return descend(field, column, slots, allocator);
}

function descend(field: Field, column: Column, above: Slots, allocator: Allocator): Shred[] {
  const { type } = field;
  if (!isOptional(field)) refuseNulls(field, column, above);
  const slots = isOptional(field) ? endAtNulls(column, above, allocator) : above;
  if (!isNested(type)) {
    return [{ ...slots, values: take(column, presentRows(slots, allocator), allocator) }];
  }
  const inside = type.kind === 'struct' ? slots : enterLists(column, slots, allocator);
  return childFields(type).flatMap((child, i) =>
    descend(child, column.children[i], inside, allocator),
  );
}

/** A required column has no way to store a null, and would hold whatever lay under it. */
function refuseNulls({ name }: Field, { validity }: Column, { rows }: Slots): void {
  if (validity === null || rows.every((row) => row === ENDED || validity[row] !== 0)) return;
  const problem = 'A column that is not nullable holds a null.';
  throw new DataError('SCHEMA_MISMATCH', problem, { column: name, value: null });
}

function endAtNulls({ type, validity }: Column, slots: Slots, allocator: Allocator): Slots {
  const rows = allocator.array(Int32Array, slots.rows.length);
  const definitions = allocator.array(Uint8Array, rows.length);
  const canBeValid = type.kind !== 'null';
  for (let i = 0; i < rows.length; i++) {
    const row = slots.rows[i];
    const isValid = canBeValid && row !== ENDED && (validity === null || validity[row] !== 0);
    rows[i] = isValid ? row : ENDED;
    definitions[i] = slots.definitions[i] + Number(isValid);
  }
  return { ...slots, rows, definitions };
}

/** Gives each element a slot. An empty list keeps the one it has. */
function enterLists({ offsets }: Column, slots: Slots, allocator: Allocator): Slots {
  const sizeOf = (row: number): number => (row === ENDED ? 0 : offsets[row + 1] - offsets[row]);
  const count = slots.rows.reduce((sum, row) => sum + Math.max(1, sizeOf(row)), 0);
  const depth = slots.depth + 1;
  const rows = allocator.array(Int32Array, count).fill(ENDED);
  const repetitions = allocator.array(Uint8Array, count).fill(depth);
  const definitions = allocator.array(Uint8Array, count);
  for (let i = 0, at = 0; at < count; i++) {
    const row = slots.rows[i];
    const size = sizeOf(row);
    repetitions[at] = slots.repetitions[i];
    if (size === 0) definitions[at++] = slots.definitions[i];
    for (let element = 0; element < size; element++, at++) {
      rows[at] = offsets[row] + element;
      definitions[at] = slots.definitions[i] + 1;
    }
  }
  return { repetitions, definitions, rows, depth };
}

function presentRows({ rows }: Slots, allocator: Allocator): Int32Array {
  const present = allocator.array(Int32Array, rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (rows[i] !== ENDED) present[count++] = rows[i];
  return present.subarray(0, count);
}
