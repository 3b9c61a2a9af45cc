/** Functions of numbers. As with arithmetic, an exact result that does not fit is an error. */
import type { Call } from '../../../planner/expressions/expression.js';
import { type DecimalType, isFloat, isInteger } from '../../../planner/types/data-type.js';
import { makeColumn } from '../../columns/column.js';
import { isNull } from '../../columns/validity.js';
import { narrowed, type Wide } from '../../columns/wide.js';
import { rescale } from '../../values/decimal.js';
import { extremeKernels } from '../extremes.js';
import { failure, type KernelFactory, lift, type Scalar } from '../kernel.js';
import { fitted, roundingKernels } from './rounding.js';

function plain(scalar: Scalar): KernelFactory {
  return ({ name, type }) => lift(name, type, scalar);
}

/** Null at and below `bound`. */
function logarithm(log: (value: number) => number, bound: number = 0): KernelFactory {
  const scalar = (value: number): number | null => (value <= bound ? null : log(value));
  return ({ name, type }) => lift(name, type, scalar, true);
}

/** The lowest integer of a type has no opposite in it. */
function signChange(change: (value: Wide) => Wide): KernelFactory {
  return (call) => {
    const checked = (value: Wide): Wide => fitted(call, change(value), value);
    return lift(call.name, call.type, isInteger(call.type) ? checked : change);
  };
}

function magnitude(value: Wide): Wide {
  if (typeof value === 'number') return Math.abs(value);
  return value < 0n ? -value : value;
}

function floatModulo(a: number, b: number): number {
  const rest = a % b;
  return rest < 0 ? (rest + b) % b : rest;
}

function exactModulo(a: Wide, b: Wide): Wide {
  if (typeof a === 'number' && typeof b === 'number') {
    const rest = a % b;
    return rest < 0 && b > 0 ? rest + b : rest;
  }
  const rest = BigInt(a) % BigInt(b);
  return narrowed(rest < 0n && b > 0 ? rest + BigInt(b) : rest);
}

function moduloFor(call: Call): (a: never, b: never) => Wide {
  const { type } = call;
  if (type.kind !== 'decimal') return isFloat(type) ? floatModulo : exactModulo;
  const [s, t] = call.args.map((arg) => (arg.type as DecimalType).scale);
  return (a: Wide, b: Wide) => {
    const rest = exactModulo(rescale(BigInt(a), s, type.scale), rescale(BigInt(b), t, type.scale));
    return fitted(call, rest, [a, b]);
  };
}

const pmod: KernelFactory = (call) => {
  const modulo = moduloFor(call);
  return lift(call.name, call.type, (a: never, b: never) => {
    if (b === 0) throw failure(call, 'DIVIDE_BY_ZERO', 'The divisor of pmod is zero.', a);
    return modulo(a, b);
  });
};

const isnan: KernelFactory =
  ({ type }) =>
  ([column], length, allocator) => {
    const values = allocator.array(Uint8Array, length);
    for (let row = 0; row < length; row++) {
      values[row] = Number(Number.isNaN(column.values[row]) && !isNull(column, row));
    }
    return makeColumn(type, length, { values });
  };

export const mathKernels: Record<string, KernelFactory> = {
  ...roundingKernels,
  ...extremeKernels,
  abs: signChange(magnitude),
  negative: signChange((value) => -value),
  sign: plain(Math.sign),
  sqrt: plain(Math.sqrt),
  cbrt: plain(Math.cbrt),
  exp: plain(Math.exp),
  ln: logarithm(Math.log),
  log10: logarithm(Math.log10),
  log2: logarithm(Math.log2),
  log1p: logarithm(Math.log1p, -1),
  pow: plain(Math.pow),
  sin: plain(Math.sin),
  cos: plain(Math.cos),
  tan: plain(Math.tan),
  asin: plain(Math.asin),
  acos: plain(Math.acos),
  atan: plain(Math.atan),
  // -0 equals 0, so it must give the same angle.
  atan2: plain((y: number, x: number) => Math.atan2(y + 0, x + 0)),
  degrees: plain((radians: number) => radians * (180 / Math.PI)),
  radians: plain((degrees: number) => degrees * (Math.PI / 180)),
  hypot: plain(Math.hypot),
  pmod,
  isnan,
};
