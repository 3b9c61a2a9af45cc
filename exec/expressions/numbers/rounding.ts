/** Rounding goes by decimal digits, so 1.005 rounds as it is written and not as it is stored. */
import type { Call } from '../../../planner/expressions/expression.js';
import { isFloat, typeName } from '../../../planner/types/data-type.js';
import { narrowed, type Wide } from '../../columns/wide.js';
import { divideRounded, fitsPrecision, powerOfTen } from '../../values/decimal.js';
import { fitsInteger } from '../../values/parse.js';
import { failure, type KernelFactory, lift, type Scalar } from '../kernel.js';

/** Divides by a positive divisor, and settles the remainder in its own way. */
type Division = (dividend: bigint, divisor: bigint) => bigint;

const divideToEven: Division = (dividend, divisor) => {
  const away = divideRounded(dividend, divisor);
  const isTie = dividend % divisor !== 0n && (2n * dividend) % divisor === 0n;
  return isTie && away % 2n !== 0n ? dividend / divisor : away;
};

const divideDown: Division = (dividend, divisor) =>
  dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);

const divideUp: Division = (dividend, divisor) => -divideDown(-dividend, divisor);

/** Dropping more digits than this leaves zero of any number. */
const MAX_DROPPED = 40;
/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Several times the relative error of a scaled double. */
const TIE_MARGIN = 2 ** -50;

/** The result, if it fits the integer or decimal type of the call. */
export function fitted(call: Call, result: Wide, operand: unknown): Wide {
  const { type } = call;
  const fits =
    type.kind === 'decimal' ? fitsPrecision(result, type.precision) : fitsInteger(result, type);
  if (fits) return result;
  const problem = `The result does not fit ${typeName(type)}.`;
  throw failure(call, 'ARITHMETIC_OVERFLOW', problem, operand);
}

function roundDouble(value: number, places: number, divide: Division): number {
  if (!Number.isFinite(value)) return value;
  if (places >= 0 && places < EXACT_POWERS.length) {
    const scaled = value * EXACT_POWERS[places];
    const nearest = Math.round(scaled);
    const clearOfTie = 0.5 - Math.abs(scaled - nearest) > Math.abs(scaled) * TIE_MARGIN;
    // Adding zero turns -0 into 0, which is what Spark gives.
    if (clearOfTie) return nearest / EXACT_POWERS[places] + 0;
  }
  const [mantissa, exponent] = value.toExponential().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const dropped = fraction.length - Number(exponent) - places;
  if (dropped <= 0) return value;
  const kept = divide(BigInt(whole + fraction), powerOfTen(Math.min(dropped, MAX_DROPPED)));
  return Number(`${kept}e${-places}`);
}

/** For integers and decimals. */
function exactRounder(call: Call, divide: Division): Scalar {
  const { type } = call.args[0];
  const scale = type.kind === 'decimal' ? type.scale : 0;
  return (value: Wide, places: number = 0) => {
    const dropped = Math.min(scale - places, MAX_DROPPED);
    if (dropped <= 0) return value;
    const kept = divide(BigInt(value), powerOfTen(dropped));
    const zeros = powerOfTen(Math.max(0, dropped - scale));
    return fitted(call, narrowed(kept * zeros), value);
  };
}

function toPlaces(divide: Division): KernelFactory {
  const ofDouble = (value: number, places: number = 0): number =>
    roundDouble(value, places, divide);
  return (call) =>
    lift(call.name, call.type, isFloat(call.type) ? ofDouble : exactRounder(call, divide));
}

function toWhole(round: (value: number) => number, divide: Division): KernelFactory {
  return (call) => {
    const ofDouble = (value: number): Wide => {
      const whole = round(value);
      if (Number.isSafeInteger(whole)) return whole;
      if (Number.isFinite(whole)) return fitted(call, BigInt(whole), value);
      throw failure(call, 'ARITHMETIC_OVERFLOW', `${value} does not fit bigint.`, value);
    };
    const scalar = isFloat(call.args[0].type) ? ofDouble : exactRounder(call, divide);
    return lift(call.name, call.type, scalar);
  };
}

export const roundingKernels: Record<string, KernelFactory> = {
  round: toPlaces(divideRounded),
  bround: toPlaces(divideToEven),
  floor: toWhole(Math.floor, divideDown),
  ceil: toWhole(Math.ceil, divideUp),
};
