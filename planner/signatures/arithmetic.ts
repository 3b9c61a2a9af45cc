import type { Expression } from '../expressions/expression.js';
import { asDecimal, operandType } from '../types/coercion.js';
import {
  type DataType,
  decimal,
  type DecimalType,
  FLOAT64,
  INT64,
  isInteger,
  isNumeric,
  MAX_PRECISION,
} from '../types/data-type.js';
import type { Signature } from './signature.js';

type DecimalRule = (a: DecimalType, b: DecimalType) => DecimalType;

/** When a result would pass 38 digits, Spark gives up fraction digits, down to this many. */
const MIN_ADJUSTED_SCALE = 6;

function bounded(whole: number, scale: number): DecimalType {
  if (whole + scale <= MAX_PRECISION) return decimal(whole + scale, scale);
  const leastScale = Math.min(scale, MIN_ADJUSTED_SCALE);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - whole, leastScale));
}

const wholeDigits = (type: DecimalType): number => type.precision - type.scale;

const sum: DecimalRule = (a, b) =>
  bounded(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));
const product: DecimalRule = (a, b) =>
  bounded(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale);
const quotient: DecimalRule = (a, b) =>
  bounded(wholeDigits(a) + b.scale, Math.max(MIN_ADJUSTED_SCALE, a.scale + b.precision + 1));
const remainder: DecimalRule = (a, b) =>
  bounded(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale));

/** A whole-number literal counts for its own digits only, so `price * 2` stays narrow. */
function decimalOperand(operand: Expression, common: DataType): DecimalType {
  if (operand.kind === 'literal' && isInteger(operand.type)) {
    return decimal(String(operand.value).replace('-', '').length, 0);
  }
  return asDecimal(operand.type.kind === 'null' ? common : operand.type);
}

function arithmetic(decimalRule: DecimalRule, otherwise?: DataType): Signature {
  return ([left, right]) => {
    const common = operandType(left.type, right.type);
    if (common === undefined || !(isNumeric(common) || common.kind === 'null')) return 'numbers';
    if (common.kind === 'decimal') {
      const [a, b] = [decimalOperand(left, common), decimalOperand(right, common)];
      return { args: [a, b], returns: decimalRule(a, b) };
    }
    const type = otherwise ?? (common.kind === 'null' ? FLOAT64 : common);
    return { args: [type, type], returns: type };
  };
}

/** Division that drops the fraction. */
const div: Signature = (args) => {
  const typing = arithmetic((a, b) => bounded(Math.max(wholeDigits(a) + b.scale, 1), 0))(args);
  if (typeof typing !== 'string' && ['decimal', 'int64'].includes(typing.returns.kind))
    return typing;
  const areWhole = args.every(({ type }) => isInteger(type) || type.kind === 'null');
  return areWhole ? { args: [INT64, INT64], returns: INT64 } : 'integers or decimals';
};

export const arithmeticSignatures: Record<string, Signature> = {
  '+': arithmetic(sum),
  '-': arithmetic(sum),
  '*': arithmetic(product),
  '/': arithmetic(quotient, FLOAT64),
  '%': arithmetic(remainder),
  div,
};
