import type { Expression } from '../expressions/expression.js';
import { widerType } from '../types/coercion.js';
import {
  BOOLEAN,
  type DataType,
  decimal,
  type DecimalType,
  FLOAT32,
  FLOAT64,
  INT64,
  isInteger,
  isOrderable,
  MAX_PRECISION,
  NULL,
} from '../types/data-type.js';
import { arithmeticSignatures } from './arithmetic.js';
import { double, integer, number, sharedBy, taking, withNullable } from './scalar-parameters.js';
import type { Signature } from './signature.js';

const UNARY = 'sign sqrt cbrt exp sin cos tan asin acos atan degrees radians';
const LOGARITHMS = 'ln log10 log2 log1p';
const BINARY = 'pow atan2 hypot';

const ofDouble = taking('one number', [double], FLOAT64);
const ofDoubles = taking('two numbers', [double, double], FLOAT64);

/** Rounding may carry into one more digit before the point, as 9.9 does into 10. */
function roundedDecimal({ precision, scale }: DecimalType, places: number): DecimalType {
  const whole = Math.max(precision - scale, -places) + 1;
  const kept = Math.max(0, Math.min(scale, places));
  return decimal(Math.min(whole + kept, MAX_PRECISION), kept);
}

function wholeType(type: DataType): DataType {
  if (type.kind === 'decimal') return type.scale === 0 ? type : roundedDecimal(type, 0);
  return type.kind === 'int64' ? type : INT64;
}

function constantInteger(expression: Expression): number | undefined {
  if (expression.kind === 'literal' && expression.value === null) return 0;
  if (!isInteger(expression.type)) return undefined;
  if (expression.kind === 'literal') return Number(expression.value);
  if (expression.kind !== 'call' || expression.name !== 'negative') return undefined;
  const magnitude = constantInteger(expression.args[0]);
  return magnitude === undefined ? undefined : -magnitude;
}

const roundable = taking(
  'a number and an optional count of places',
  [number, integer],
  (t) => t,
  1,
);

const round: Signature = (args) => {
  const typing = roundable(args);
  if (typeof typing === 'string' || typing.returns.kind !== 'decimal') return typing;
  const places = args.length === 1 ? 0 : constantInteger(args[1]);
  if (places === undefined) return 'a constant whole number of places to round a decimal';
  return { ...typing, returns: roundedDecimal(typing.returns, places) };
};

const pmod: Signature = (args) =>
  args.length === 2 ? arithmeticSignatures['%'](args) : 'two numbers';

const nanvl: Signature = (args) => {
  if (args.length !== 2 || args.some(({ type }) => type.kind !== 'float32')) return ofDoubles(args);
  return { args: [FLOAT32, FLOAT32], returns: FLOAT32 };
};

const extreme: Signature = (args) => {
  const common = args.reduce<DataType | undefined>(
    (wider, { type }) => wider && widerType(wider, type),
    NULL,
  );
  if (args.length < 2 || common === undefined || !isOrderable(common)) {
    return 'two or more values of comparable types';
  }
  // One argument's promise to be finite does not hold for the others.
  const returns = common.kind === 'float64' ? FLOAT64 : common;
  return { args: args.map(() => returns), returns, nullable: args.every((arg) => arg.nullable) };
};

export const mathSignatures: Record<string, Signature> = {
  ...sharedBy(UNARY, ofDouble),
  ...sharedBy(LOGARITHMS, withNullable(ofDouble, true)),
  ...sharedBy(BINARY, ofDoubles),
  ...sharedBy(
    'abs negative',
    taking('one number', [number], (type) => type),
  ),
  ...sharedBy('floor ceil', taking('one number', [number], wholeType)),
  ...sharedBy('round bround', round),
  ...sharedBy('greatest least', extreme),
  pmod,
  isnan: withNullable(taking('one number', [double], BOOLEAN), false),
  nanvl,
};

/** The functions that raise no error, whatever a row holds. */
export const totalMathFunctions: readonly string[] =
  `${UNARY} ${LOGARITHMS} ${BINARY} isnan nanvl greatest least`.split(' ');
