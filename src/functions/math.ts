/** Functions of numbers. Where one takes two, a string names a column and a number is a literal. */
import type { ColumnLike, NullIn, Numeric, Operand, ValueOf } from '../column/typing.js';
import { apply, type From, type Strict } from './apply.js';
import {
  type ColumnOrNumber,
  type Given,
  type IntOperand,
  named,
  type Named,
  optional,
} from './scalar-operands.js';

/** The kind of number that the columns `C` hold. */
type SameNumber<C> = From<Numeric<ValueOf<C>>, C>;

/** The absolute value. That of the lowest integer of a type is an error. */
export function abs<C extends ColumnLike>(column: C): SameNumber<C> {
  return apply('abs', [column]);
}

/** The value with the opposite sign. */
export function negate<C extends ColumnLike>(column: C): SameNumber<C> {
  return apply('negative', [column]);
}

/** -1, 0 or 1, as a double. */
export function sign<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('sign', [column]);
}

/** The square root, which is NaN for a negative number. */
export function sqrt<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('sqrt', [column]);
}

/** The cube root. */
export function cbrt<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('cbrt', [column]);
}

/** e to the power of the value. */
export function exp<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('exp', [column]);
}

/** The natural logarithm. Null for zero and below. */
export function log<C extends ColumnLike>(column: C): From<number | null, C> {
  return apply('ln', [column]);
}

/** The logarithm to base 10. Null for zero and below. */
export function log10<C extends ColumnLike>(column: C): From<number | null, C> {
  return apply('log10', [column]);
}

/** The logarithm to base 2. Null for zero and below. */
export function log2<C extends ColumnLike>(column: C): From<number | null, C> {
  return apply('log2', [column]);
}

/** The natural logarithm of 1 plus the value. Null for -1 and below. */
export function log1p<C extends ColumnLike>(column: C): From<number | null, C> {
  return apply('log1p', [column]);
}

/** `base` to the power of `exponent`, as a double. */
export function pow<A extends ColumnOrNumber, B extends ColumnOrNumber>(
  base: A,
  exponent: B,
): Strict<number, Named<A | B>> {
  return apply('pow', [named(base), named(exponent)]);
}

/** The nearest whole number at or below: an int64, or a decimal for a decimal. */
export function floor<C extends ColumnLike>(column: C): SameNumber<C> {
  return apply('floor', [column]);
}

/** The nearest whole number at or above: an int64, or a decimal for a decimal. */
export function ceil<C extends ColumnLike>(column: C): SameNumber<C> {
  return apply('ceil', [column]);
}

/** Rounds to `places` after the point, 0 by default. Halves go away from zero. */
export function round<C extends ColumnLike, P extends IntOperand = never>(
  column: C,
  places?: P,
): From<NullIn<Numeric<ValueOf<C>>, ValueOf<Given<P>>>, C | Given<P>> {
  return apply('round', [column], ...optional(places));
}

/** As `round`, but halves go to the even neighbour. */
export function bround<C extends ColumnLike, P extends IntOperand = never>(
  column: C,
  places?: P,
): From<NullIn<Numeric<ValueOf<C>>, ValueOf<Given<P>>>, C | Given<P>> {
  return apply('bround', [column], ...optional(places));
}

/** The remainder, which is never negative for a positive divisor. */
export function pmod<A extends ColumnOrNumber, B extends ColumnOrNumber>(
  dividend: A,
  divisor: B,
): SameNumber<Named<A | B>> {
  return apply('pmod', [named(dividend), named(divisor)]);
}

/** The sine of an angle in radians. */
export function sin<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('sin', [column]);
}

/** The cosine of an angle in radians. */
export function cos<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('cos', [column]);
}

/** The tangent of an angle in radians. */
export function tan<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('tan', [column]);
}

/** The inverse sine, in radians. NaN outside -1 to 1. */
export function asin<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('asin', [column]);
}

/** The inverse cosine, in radians. NaN outside -1 to 1. */
export function acos<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('acos', [column]);
}

/** The inverse tangent, in radians. */
export function atan<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('atan', [column]);
}

/** The angle of the point (x, y), in radians. */
export function atan2<A extends ColumnOrNumber, B extends ColumnOrNumber>(
  y: A,
  x: B,
): Strict<number, Named<A | B>> {
  return apply('atan2', [named(y), named(x)]);
}

/** Converts radians to degrees. */
export function degrees<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('degrees', [column]);
}

/** Converts degrees to radians. */
export function radians<C extends ColumnLike>(column: C): Strict<number, C> {
  return apply('radians', [column]);
}

/** The distance of the point (x, y) from the origin. */
export function hypot<A extends ColumnOrNumber, B extends ColumnOrNumber>(
  x: A,
  y: B,
): Strict<number, Named<A | B>> {
  return apply('hypot', [named(x), named(y)]);
}

/** Whether the value is NaN. False for null. */
export function isNaN<C extends ColumnLike>(column: C): From<boolean, C> {
  return apply('isnan', [column]);
}

/** The value, or `fallback` where it is NaN. */
export function nanvl<A extends ColumnOrNumber, B extends ColumnOrNumber>(
  value: A,
  fallback: B,
): Strict<number, Named<A | B>> {
  return apply('nanvl', [named(value), named(fallback)]);
}

/** The highest of the values that are not null. */
export function greatest<Cs extends [Operand, Operand, ...Operand[]]>(
  ...columns: Cs
): From<ValueOf<Named<Cs[number]>>, Named<Cs[number]>> {
  return apply('greatest', columns.map(named));
}

/** The lowest of the values that are not null. */
export function least<Cs extends [Operand, Operand, ...Operand[]]>(
  ...columns: Cs
): From<ValueOf<Named<Cs[number]>>, Named<Cs[number]>> {
  return apply('least', columns.map(named));
}
