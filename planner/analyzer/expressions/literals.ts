import { AnalysisError } from '../../errors.js';
import { type Expression, literal, type Literal } from '../../expressions/expression.js';
import { widerType } from '../../types/coercion.js';
import * as types from '../../types/data-type.js';
import type { DataType } from '../../types/data-type.js';

/** Gives a JS value its type. As in Spark, `1` is an int and `1.5` a double. */
export function resolveLiteral(value: unknown): Literal {
  const type = literalType(value);
  return literal(conform(value, type), type);
}

function literalType(value: unknown): DataType {
  if (value === null) return types.NULL;
  if (typeof value === 'boolean') return types.BOOLEAN;
  if (typeof value === 'string') return types.STRING;
  if (typeof value === 'number') return numberType(value);
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return types.BIGINT;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return types.TIMESTAMP;
  if (value instanceof Uint8Array) return types.BINARY;
  if (Array.isArray(value)) return types.listOf(elementType(value));
  const shown = typeof value === 'function' ? 'A function' : String(value);
  throw new AnalysisError('INVALID_LITERAL', `${shown} cannot be a literal.`);
}

function numberType(value: number): DataType {
  if (Object.is(value, value | 0)) return types.INT32;
  return Number.isSafeInteger(value) && value !== 0 ? types.INT64 : types.FLOAT64;
}

function elementType(items: readonly unknown[]): DataType {
  let type = types.NULL;
  for (const item of items) {
    const wider = widerType(type, literalType(item));
    if (wider === undefined) {
      const mix = `${types.typeName(type)} and ${types.typeName(literalType(item))}`;
      throw new AnalysisError('INVALID_LITERAL', `A list of values cannot mix ${mix}.`);
    }
    type = wider;
  }
  return type;
}

/** In a list, numbers and bigints take the JS type of the widest among them. */
function conform(value: unknown, type: DataType): unknown {
  if (type.kind === 'list' && Array.isArray(value)) {
    return value.map((item) => conform(item, type.element.type));
  }
  if (typeof value === 'number' && types.sameType(type, types.BIGINT)) return BigInt(value);
  return typeof value === 'bigint' && type.kind === 'float64' ? Number(value) : value;
}

const MS_PER_DAY = 86_400_000;

/** Beside a date column, a `Date` at midnight UTC is that day, whatever the session's time zone. */
export function withDateLiterals(args: readonly Expression[]): readonly Expression[] {
  if (!args.some(({ type }) => type.kind === 'date')) return args;
  const isDay = (value: unknown): boolean =>
    value === null || (value as Date).getTime() % MS_PER_DAY === 0;
  return args.map((arg) => {
    if (arg.kind !== 'literal') return arg;
    const { type, value } = arg;
    if (type.kind === 'timestamp' && isDay(value)) return literal(value, types.DATE);
    const areTimes = type.kind === 'list' && type.element.type.kind === 'timestamp';
    return areTimes && (value as unknown[]).every(isDay)
      ? literal(value, types.listOf(types.DATE))
      : arg;
  });
}
