/** An Rdd's keys compare as JS values do. Most column types do too; the rest are re-encoded. */
import type { Attribute, Expression } from '../../expressions/expression.js';
import { withColumnsFor } from '../../logical/builders.js';
import type { Plan } from '../../logical/plan.js';
import {
  CANONICAL,
  childFields,
  type DataType,
  type Field,
  field,
  MAX_NUMBER_PRECISION,
  sameType,
  withChildFields,
} from '../../types/data-type.js';
import type { Resolved } from '../context.js';
import { isFromJs } from '../lambdas.js';
import { holdsValues } from '../stored.js';

/** Whether a column's values are equal, and ordered, exactly when their JS values are. */
export function comparesAsInJs(column: Attribute, plan: Plan): boolean {
  const isFaithful = (type: DataType): boolean => {
    if (type.kind === 'timestamp') return isFromJs(column, plan);
    if (type.kind === 'decimal') return type.precision <= MAX_NUMBER_PRECISION;
    if (type.kind === 'map' || holdsValues(type.kind)) return false;
    return childFields(type).every((child) => isFaithful(child.type));
  };
  return isFaithful(column.type);
}

export function canonical(column: Attribute): Expression {
  if (column.type.kind === 'canonical') return column;
  return { kind: 'call', name: 'canonical', args: [column], type: CANONICAL, nullable: false };
}

export function comparable(column: Attribute, plan: Plan): Expression {
  return comparesAsInJs(column, plan) ? column : canonical(column);
}

/** Gives pairs on every side one key type, under which equal JS values are equal. */
export function withSharedKeyType(sides: readonly Resolved[]): Resolved[] {
  const [shared] = sides[0].row.fields;
  const isShared = sides.every(
    ({ plan, row: { fields } }) =>
      sameType(fields[0].type, shared.type) && comparesAsInJs(fields[0], plan),
  );
  if (isShared) return [...sides];
  return sides.map(({ plan: input, row }) => {
    const [plan, [key]] = withColumnsFor(input, [canonical(row.fields[0])]);
    return { plan, row: { ...row, fields: [key, row.fields[1]] } };
  });
}

/** A field that takes the keys of any side, whichever of them allow nulls or check their values. */
export function sharedField(keys: readonly Field[]): Field {
  const [{ name, type }] = keys;
  const children = childFields(type).map((_, i) =>
    sharedField(keys.map((key) => childFields(key.type)[i])),
  );
  const unchecked = 'finite' in type ? { kind: type.kind } : withChildFields(type, children);
  const nullable = keys.some((key) => key.nullable);
  return field(name, unchecked, nullable);
}
