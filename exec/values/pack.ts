/** Live JS values cannot be stored or cross threads, so they are packed into real columns first. */
import { type DataType, field, SERIALIZED } from '../../planner/types/data-type.js';
import type { Batch, Column } from '../columns/column.js';
import { buildColumn } from './builder.js';
import { infer } from './infer.js';
import { type Shape, shapeOfValues } from './shape.js';

/** The type that gives back exactly these values. */
export function exactType(shape: Shape): DataType {
  const inferred = infer(shape, '');
  return 'field' in inferred && inferred.exact ? inferred.field.type : SERIALIZED;
}

export function packValues(values: readonly unknown[], shape: Shape): Column {
  return buildColumn(field('', exactType(shape)), values);
}

/** Whoever reads a live column goes by the type that the column itself carries. */
export function pack(batch: Batch): Batch {
  const columns = batch.columns.map((column) =>
    column.type.kind === 'live'
      ? packValues(column.objects, shapeOfValues(column.objects))
      : column,
  );
  return { length: batch.length, columns };
}
