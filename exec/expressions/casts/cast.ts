/** Casts in ANSI mode. A value that does not convert is an error, or null for `tryCast`. */
import { DataError } from '../../../planner/errors.js';
import {
  childFields,
  type DataType,
  field,
  isNested,
  typeName,
} from '../../../planner/types/data-type.js';
import type { Allocator } from '../../columns/allocator.js';
import { type Column, storageOf } from '../../columns/column.js';
import { compact } from '../../columns/compact.js';
import { isNull, masked, nullColumn } from '../../columns/validity.js';
import { builderFor } from '../../values/builder.js';
import { describeValue } from '../../values/describe.js';
import { bufferOf } from '../../values/strings.js';
import { textReader, type TextStyle } from '../../values/text.js';
import { scalarCast } from './scalars.js';
import { type Environment, lift } from '../kernel.js';

export type Converter = (column: Column, allocator: Allocator) => Column;

/** `name` is what errors call the operand. */
export function castKernel(
  from: DataType,
  to: DataType,
  orNull: boolean,
  name: string,
  environment: Environment,
): Converter {
  if (from.kind === 'null') return ({ length }, allocator) => nullColumn(to, length, allocator);
  if (isStoredAlike(from, to)) return (column) => ({ ...column, type: to });
  const style = { zone: environment.zone, nullText: 'null', binary: decodeText };
  if (to.kind === 'string') return toText(to, style);
  if (isNested(to)) {
    const targets = childFields(to);
    const inner = childFields(from).map((child, i) =>
      castKernel(child.type, targets[i].type, orNull, name, environment),
    );
    return (column, allocator) => castChildren(column, to, inner, allocator);
  }

  const { convert, total } = scalarCast(from, to, environment.zone);
  const kernel = lift('cast', to, convert, !total);
  return (column, allocator) => {
    const result = kernel([column], column.length, allocator);
    const row = total || orNull ? -1 : firstLost(column, result);
    if (row < 0) return result;
    const value = textReader(column, style)(row);
    const shown = from.kind === 'string' ? describeValue(value) : value;
    const problem = `Cannot cast ${shown} to ${typeName(to)}. Use tryCast to get null instead.`;
    throw new DataError('INVALID_CAST', problem, { column: name, value });
  };
}

function isStoredAlike(from: DataType, to: DataType): boolean {
  if (from.kind === 'string' && to.kind === 'binary') return true;
  if (from.kind !== to.kind || isNested(to)) return false;
  if (from.kind === 'timestamp' && to.kind === 'timestamp') return from.unit === to.unit;
  return to.kind !== 'decimal';
}

function decodeText(bytes: Uint8Array): string {
  return bufferOf(bytes).toString();
}

function toText(to: DataType, style: TextStyle): Converter {
  const builder = builderFor(field('', to));
  return (column) => {
    const text = textReader(column, style);
    for (let row = 0; row < column.length; row++) {
      builder.append(isNull(column, row) ? null : text(row));
    }
    return builder.finish();
  };
}

/** What lies under a null, or outside the column's rows, must not be able to fail the cast. */
function castChildren(
  column: Column,
  type: DataType,
  inner: readonly Converter[],
  allocator: Allocator,
): Column {
  const isStruct = storageOf(type).kind === 'struct';
  const source = isStruct ? column : compact(column, allocator);
  const children = source.children.map((child, i) =>
    inner[i](isStruct ? masked(child, column.validity, allocator) : child, allocator),
  );
  return { ...source, type, children };
}

function firstLost(before: Column, after: Column): number {
  if (!after.validity?.includes(0)) return -1;
  for (let row = 0; row < before.length; row++) {
    if (isNull(after, row) && !isNull(before, row)) return row;
  }
  return -1;
}
