/** Arithmetic in ANSI mode: an overflow or a zero divisor is an error, never a wrapped value. */
import type { Call } from '../../../planner/expressions/expression.js';
import { type DecimalType, isFloat, typeName } from '../../../planner/types/data-type.js';
import { fitsInt64, narrowed, type Wide } from '../../columns/wide.js';
import { divideRounded, powerOfTen, rescale, toDecimal } from '../../values/decimal.js';
import { fitsInteger } from '../../values/parse.js';
import { failure, type KernelFactory, lift, type Scalar } from '../kernel.js';

interface Operator {
  readonly number: (a: number, b: number) => number;
  readonly bigint: (a: bigint, b: bigint) => bigint;
  /** The unscaled result and its scale, for operands of scales `s` and `t`. */
  readonly decimal: (
    a: bigint,
    s: number,
    b: bigint,
    t: number,
    wanted: number,
  ) => [bigint, number];
  readonly divides?: boolean;
}

function atCommonScale(operate: Operator['bigint']): Operator['decimal'] {
  return (a, s, b, t) => {
    const scale = Math.max(s, t);
    return [operate(rescale(a, s, scale), rescale(b, t, scale)), scale];
  };
}

const OPERATORS: Record<string, Operator> = {
  '+': {
    number: (a, b) => a + b,
    bigint: (a, b) => a + b,
    decimal: atCommonScale((a, b) => a + b),
  },
  '-': {
    number: (a, b) => a - b,
    bigint: (a, b) => a - b,
    decimal: atCommonScale((a, b) => a - b),
  },
  '*': {
    number: (a, b) => a * b,
    bigint: (a, b) => a * b,
    decimal: (a, s, b, t) => [a * b, s + t],
  },
  '/': {
    number: (a, b) => a / b,
    bigint: (a, b) => a / b,
    decimal: (a, s, b, t, wanted) => [
      divideRounded(a * powerOfTen(t + wanted), b * powerOfTen(s)),
      wanted,
    ],
    divides: true,
  },
  div: {
    number: (a, b) => (a - (a % b)) / b,
    bigint: (a, b) => a / b,
    decimal: (a, s, b, t) => [(a * powerOfTen(t)) / (b * powerOfTen(s)), 0],
    divides: true,
  },
  '%': {
    number: (a, b) => a % b,
    bigint: (a, b) => a % b,
    decimal: atCommonScale((a, b) => a % b),
    divides: true,
  },
};

function scalarFor(
  call: Call,
  { number, bigint, decimal }: Operator,
): (a: never, b: never) => Wide {
  const { type } = call;
  const overflow = (a: Wide, b: Wide): never => {
    const problem = `The result does not fit ${typeName(type)}. Cast an operand to a wider type.`;
    throw failure(call, 'ARITHMETIC_OVERFLOW', problem, [a, b]);
  };
  if (isFloat(type)) return number;
  if (type.kind === 'decimal') {
    const [s, t] = call.args.map((arg) => (arg.type as DecimalType).scale);
    return (a: Wide, b: Wide) =>
      toDecimal(...decimal(BigInt(a), s, BigInt(b), t, type.scale), type) ?? overflow(a, b);
  }
  if (type.kind !== 'int64') {
    return (a: number, b: number) => {
      const result = number(a, b);
      return fitsInteger(result, type) ? result : overflow(a, b);
    };
  }
  return (a: Wide, b: Wide) => {
    const quick = typeof a === 'number' && typeof b === 'number' ? number(a, b) : NaN;
    if (Number.isSafeInteger(quick)) return quick;
    const exact = narrowed(bigint(BigInt(a), BigInt(b)));
    return fitsInt64(exact) ? exact : overflow(a, b);
  };
}

const arithmetic: KernelFactory = (call) => {
  const operator = OPERATORS[call.name];
  const operate = scalarFor(call, operator);
  const guarded: Scalar = (a: never, b: never) => {
    if (b !== 0) return operate(a, b);
    throw failure(call, 'DIVIDE_BY_ZERO', 'Division by zero. Filter such rows out first.', a);
  };
  return lift(call.name, call.type, operator.divides ? guarded : operate);
};

export const arithmeticKernels: Record<string, KernelFactory> = Object.fromEntries(
  Object.keys(OPERATORS).map((name) => [name, arithmetic]),
);
