/** Spark's implicit conversions, in ANSI mode. */
import {
  BIGINT,
  childFields,
  type DataType,
  decimal,
  type DecimalType,
  FLOAT64,
  INT64,
  isFloat,
  isInteger,
  isNested,
  isNumeric,
  isTemporal,
  MAX_PRECISION,
  NULL,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NS,
  withChildFields,
} from './data-type.js';

const INTEGER_DIGITS: Record<string, number> = { int8: 3, int16: 5, int32: 10, int64: 20 };

/** The decimal that holds every value of an integer or decimal type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === 'decimal' ? type : decimal(INTEGER_DIGITS[type.kind], 0);
}

/** The narrowest type that both widen to, if there is one. */
export function widerType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === 'null') return b;
  if (b.kind === 'null') return a;
  if (isNested(a)) return widerNested(a, b);
  if (sameType(a, b)) return a;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (isTemporal(a) && isTemporal(b)) {
    return sameType(a, TIMESTAMP_NS) || sameType(b, TIMESTAMP_NS) ? TIMESTAMP_NS : TIMESTAMP;
  }
  return undefined;
}

/** The narrowest type that all widen to, if there is one. */
export function commonType(types: readonly (DataType | undefined)[]): DataType | undefined {
  return types.reduce((a, b) => a && b && widerType(a, b), NULL);
}

/** As `widerType`, but a string is also parsed as the type of the other operand. */
export function operandType(a: DataType, b: DataType): DataType | undefined {
  const wider = widerType(a, b);
  if (wider !== undefined || (a.kind !== 'string' && b.kind !== 'string')) return wider;
  const other = a.kind === 'string' ? b : a;
  if (isInteger(other)) return other.kind === 'int64' ? other : INT64;
  if (isNumeric(other)) return FLOAT64;
  return isNested(other) ? undefined : other;
}

/** Whether an explicit cast exists. It may still fail on a value. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === 'null' || to.kind === 'string') return true;
  if (isNested(from) || isNested(to)) {
    const [sources, targets] = [childFields(from), childFields(to)];
    return (
      from.kind === to.kind &&
      sources.length === targets.length &&
      sources.every((source, i) => canCast(source.type, targets[i].type))
    );
  }
  if (from.kind === to.kind || from.kind === 'string') return to.kind !== 'null';
  if (isNumeric(from)) return isNumeric(to) || to.kind === 'boolean' || to.kind === 'timestamp';
  if (from.kind === 'boolean') return isNumeric(to);
  if (from.kind === 'timestamp') return isNumeric(to) || to.kind === 'date';
  return from.kind === 'date' && to.kind === 'timestamp';
}

function widerNumber(a: DataType, b: DataType): DataType {
  if (isFloat(a) || isFloat(b)) return FLOAT64;
  if (a.kind === 'int64' && b.kind === 'int64') return BIGINT;
  if (isInteger(a) && isInteger(b)) return INTEGER_DIGITS[a.kind] > INTEGER_DIGITS[b.kind] ? a : b;
  const [x, y] = [asDecimal(a), asDecimal(b)];
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return decimal(whole + scale, scale);
}

function widerNested(a: DataType, b: DataType): DataType | undefined {
  const [left, right] = [childFields(a), childFields(b)];
  if (a.kind !== b.kind || left.length !== right.length) return undefined;
  const children = [];
  for (const [i, child] of left.entries()) {
    const type = widerType(child.type, right[i].type);
    if (type === undefined || child.name !== right[i].name) return undefined;
    children.push({ name: child.name, type, nullable: child.nullable || right[i].nullable });
  }
  return withChildFields(a, children);
}
